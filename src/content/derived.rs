//! Bytes that are worked out from other content, all at once, and kept in the cache.

use std::sync::Arc;

use super::bytes::{Bytes, Content, Via};
use super::store::Store;
use crate::base::cache::{Cached, Key};
use crate::base::error::{Problem, Result, problem, split_damage};
use crate::base::fingerprint::Fingerprint;

/// How some bytes are made.
pub struct Recipe {
    /// What they are mainly made from.
    pub from: Content,
    /// All else that they depend on, for the cache and for [`Bytes::version`].
    pub key: Key,
    pub version: Fingerprint,
    /// What the log adds to the name of `from`.
    pub suffix: &'static str,
    pub make: Box<dyn Fn() -> Result<Vec<u8>> + Send + Sync>,
}

/// The `len` bytes that `recipe` makes, which it is not asked for until they are read.
pub fn derived(store: &Arc<Store>, recipe: Recipe, len: u64) -> Content {
    Content::new(Derived { store: store.clone(), recipe, len })
}

struct Derived {
    store: Arc<Store>,
    recipe: Recipe,
    len: u64,
}

struct Outcome(Result<Vec<u8>, Problem>);

impl Cached for Outcome {
    fn weight(&self) -> usize {
        self.0.as_ref().map_or_else(|problem| problem.as_str().len(), Vec::capacity)
    }
}

impl Derived {
    fn outcome(&self) -> Result<Arc<Outcome>> {
        self.store.cache.get_or_load(self.key(), || {
            let made = split_damage((self.recipe.make)())?.and_then(|bytes| match bytes.len() {
                len if len as u64 == self.len => Ok(bytes),
                len => Err(problem!("It converts to {len} bytes, and not {}.", self.len)),
            });
            self.recipe.from.check_unchanged()?;
            if let Err(problem) = &made {
                self.store.journal.log_once(self.key(), problem, || self.describe());
            }
            Ok(Outcome(made))
        })
    }
}

impl Bytes for Derived {
    fn key(&self) -> Key {
        self.recipe.key
    }

    fn version(&self) -> Fingerprint {
        self.recipe.version
    }

    fn len(&self) -> Result<u64> {
        Ok(self.len)
    }

    fn fill(&self, offset: u64, buffer: &mut [u8], _: Via) -> Result<()> {
        let outcome = self.outcome()?;
        let bytes = outcome.0.as_ref().map_err(Problem::clone)?;
        buffer.copy_from_slice(&bytes[offset as usize..][..buffer.len()]);
        Ok(())
    }

    fn describe(&self) -> String {
        self.recipe.from.describe() + self.recipe.suffix
    }

    fn parent(&self) -> Option<&Content> {
        Some(&self.recipe.from)
    }

    fn problem(&self, effort: u64) -> Result<Option<Problem>> {
        let is_due = (1..=effort).contains(&self.len);
        let outcome = if is_due { Some(self.outcome()?) } else { self.store.cache.get(self.key()) };
        Ok(outcome.and_then(|outcome| outcome.0.as_ref().err().cloned()))
    }
}
