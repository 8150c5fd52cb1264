//! What has been found out about the forks of one archive, in one word each.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::base::fingerprint::Fingerprint;

const IS_SOUND: u64 = 1 << 63;
const IS_PLAIN: u64 = 1 << 62;
const IS_CONTAINER: u64 = 1 << 61;
const LEN: u64 = IS_CONTAINER - 1;

#[derive(Clone)]
pub struct Notes {
    words: Arc<[AtomicU64]>,
    reading: Fingerprint,
}

impl Notes {
    /// `reading` differs where the same bytes could be read as another archive.
    pub fn new(fork_count: usize, reading: Fingerprint) -> Self {
        Self { words: (0..fork_count).map(|_| AtomicU64::new(0)).collect(), reading }
    }

    pub fn of_fork(&self, number: usize) -> Note {
        Note { all: self.clone(), number }
    }
}

/// That of one fork. It outlives the content that finds it out, and a cache entry would cost more.
pub struct Note {
    all: Notes,
    number: usize,
}

impl Note {
    /// Makes the fork's own key or version from that of what it lies in.
    pub(super) fn mark(&self, around: Fingerprint) -> Fingerprint {
        around.with_number(self.all.reading.0.wrapping_add(self.number as u64))
    }

    fn word(&self) -> &AtomicU64 {
        &self.all.words[self.number]
    }

    /// The fork's length, once it has been expanded and verified.
    pub(super) fn sound_len(&self) -> Option<u64> {
        let word = self.word().load(Ordering::Relaxed);
        (word & IS_SOUND != 0).then_some(word & LEN)
    }

    pub(super) fn set_sound(&self, len: u64) {
        self.word().fetch_or(IS_SOUND | len & LEN, Ordering::Relaxed);
    }

    /// Whether the fork is an archive, or seems so and has not been found plain.
    pub(super) fn is_container(&self) -> bool {
        self.word().load(Ordering::Relaxed) & (IS_CONTAINER | IS_PLAIN) == IS_CONTAINER
    }

    pub(super) fn set_container(&self) {
        self.word().fetch_or(IS_CONTAINER, Ordering::Relaxed);
    }

    /// Whether the fork, under its own name, has been found to be no archive.
    pub fn is_plain(&self) -> bool {
        self.word().load(Ordering::Relaxed) & IS_PLAIN != 0
    }

    pub fn set_plain(&self) {
        self.word().fetch_or(IS_PLAIN, Ordering::Relaxed);
    }
}
