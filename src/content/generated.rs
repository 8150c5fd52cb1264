//! Bytes that applefs makes up, alone or in front of other content.

use super::bytes::{Bytes, Content, Via};
use crate::base::cache::Key;
use crate::base::error::{Error, Problem, Result};
use crate::base::fingerprint::Fingerprint;

/// `head`, and then all of `tail`.
pub fn generated(head: Vec<u8>, tail: Option<Content>) -> Content {
    Content::new(Generated { hash: Fingerprint::of(&head), head, tail })
}

struct Generated {
    head: Vec<u8>,
    hash: Fingerprint,
    tail: Option<Content>,
}

impl Bytes for Generated {
    fn key(&self) -> Key {
        self.tail.as_ref().map(|tail| tail.key()).unwrap_or_default().with_number(self.hash.0)
    }

    fn version(&self) -> Fingerprint {
        self.tail.as_ref().map(|tail| tail.version()).unwrap_or_default().with_number(self.hash.0)
    }

    fn len(&self) -> Result<u64> {
        Ok(self.head.len() as u64 + self.tail.as_ref().map_or(Ok(0), |tail| tail.len())?)
    }

    fn fill(&self, offset: u64, buffer: &mut [u8], via: Via) -> Result<()> {
        let own = usize::try_from(offset).ok().and_then(|offset| self.head.get(offset..));
        let own = own.unwrap_or_default();
        let (front, back) = buffer.split_at_mut(own.len().min(buffer.len()));
        front.copy_from_slice(&own[..front.len()]);
        match &self.tail {
            _ if back.is_empty() => Ok(()),
            Some(tail) => tail.fill(offset.saturating_sub(self.head.len() as u64), back, via),
            None => Err(Error::Changed),
        }
    }

    fn describe(&self) -> String {
        "SOURCE".to_owned()
    }

    fn parent(&self) -> Option<&Content> {
        self.tail.as_ref()
    }

    fn problem(&self, effort: u64) -> Result<Option<Problem>> {
        self.tail.as_ref().map_or(Ok(None), |tail| tail.problem(effort))
    }
}
