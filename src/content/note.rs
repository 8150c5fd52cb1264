//! What has been found out about the forks of one archive, in one word each.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const IS_SOUND: u64 = 1 << 63;
const IS_PLAIN: u64 = 1 << 62;
const LEN: u64 = IS_PLAIN - 1;

#[derive(Clone)]
pub struct Notes(Arc<[AtomicU64]>);

impl Notes {
    pub fn new(fork_count: usize) -> Self {
        Self((0..fork_count).map(|_| AtomicU64::new(0)).collect())
    }

    pub fn of_fork(&self, number: usize) -> Note {
        Note { all: self.clone(), number }
    }
}

/// That of one fork. It outlives the content that finds it out, and a cache entry would cost more.
pub struct Note {
    all: Notes,
    pub(super) number: usize,
}

impl Note {
    fn word(&self) -> &AtomicU64 {
        &self.all.0[self.number]
    }

    /// The fork's length, once it has been expanded and verified.
    pub(super) fn sound_len(&self) -> Option<u64> {
        let word = self.word().load(Ordering::Relaxed);
        (word & IS_SOUND != 0).then_some(word & LEN)
    }

    pub(super) fn set_sound(&self, len: u64) {
        self.word().fetch_or(IS_SOUND | len & LEN, Ordering::Relaxed);
    }

    /// Whether the fork, under its own name, has been found to be no archive.
    pub fn is_plain(&self) -> bool {
        self.word().load(Ordering::Relaxed) & IS_PLAIN != 0
    }

    pub fn set_plain(&self) {
        self.word().fetch_or(IS_PLAIN, Ordering::Relaxed);
    }
}
