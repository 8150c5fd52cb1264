//! What all content shares.

use std::sync::Arc;

use super::begun::Begun;
use super::journal::Journal;
use super::scratch::Scratch;
use crate::base::cache::Cache;
use crate::base::fingerprint::Fingerprint;

pub struct Store {
    pub cache: Cache,
    pub(super) journal: Journal,
    pub(super) begun: Begun,
    pub scratch: Scratch,
    /// Whether a damaged fork gives what can be recovered, rather than an error.
    pub salvage: bool,
}

impl Store {
    pub fn new(cache_size: u64, salvage: bool) -> Arc<Self> {
        let (journal, begun, scratch) = Default::default();
        Arc::new(Self { cache: Cache::new(cache_size), journal, begun, scratch, salvage })
    }

    /// Drops all that was learnt from one path in SOURCE.
    pub fn forget(&self, origin: Fingerprint) {
        self.cache.forget(origin);
        self.journal.forget(origin);
        self.scratch.forget(origin);
    }
}
