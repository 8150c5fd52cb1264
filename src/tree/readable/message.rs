//! `message.txt`.

use std::sync::Arc;

use super::convertible::{Convertible, offers};
use super::kind::Kind;
use crate::base::cache::Key;
use crate::base::error::{Result, problem};
use crate::base::fingerprint::Fingerprint;
use crate::catalogue::{Catalogue, Words};
use crate::content::{Content, Store};
use crate::convert::{self, Size};

/// The words that came with the files in `folder`, if there are any.
pub fn message_in(store: &Arc<Store>, folder: &dyn Catalogue) -> Result<Option<Content>> {
    let Some(words) = folder.words()?.map(Arc::new) else { return Ok(None) };
    let offers = store.cache.get_or_load(words.key(), || offers(&*words))?;
    Ok(offers.first().map(|offer| offer.content(store, &words)))
}

impl Convertible for Words {
    fn bytes(&self) -> &Content {
        &self.content
    }

    fn key(&self) -> Key {
        self.content.key().with("words").with_number(self.number as u64)
    }

    fn version(&self) -> Fingerprint {
        self.content.version().with("words").with_number(self.number as u64)
    }

    fn applicable(&self) -> Result<Vec<(usize, &'static str, Size)>> {
        Ok(vec![(0, Kind::TEXT.suffix(), Size::Unknown)])
    }

    fn convert(&self, _: usize) -> Result<Vec<u8>> {
        match self.read()?.as_str() {
            "" => Err(problem!("It has no words.").into()),
            words => Ok(convert::safe(words).into_bytes()),
        }
    }
}
