//! The files that are known to have no xattr that a convention reads.
//!
//! That is nearly all of them, and an entry in the cache for each would slow every first listing.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::fingerprint::Fingerprint;

const SLOTS: usize = 1 << 16;
const FREE: u64 = 0;

/// Each is known by a fingerprint that includes its ctime, and has one slot that it can be in.
#[derive(Default)]
pub struct BareFiles(OnceLock<Box<[AtomicU64]>>);

impl BareFiles {
    pub fn contains(&self, file: Fingerprint) -> bool {
        let has_it = |slots: &[AtomicU64]| slots[file.0 as usize % SLOTS].load(Relaxed) == file.0;
        file.0 != FREE && self.0.get().is_some_and(|slots| has_it(slots))
    }

    /// Tells whether there was room.
    pub fn insert(&self, file: Fingerprint) -> bool {
        let slots = self.0.get_or_init(|| (0..SLOTS).map(|_| AtomicU64::new(FREE)).collect());
        slots[file.0 as usize % SLOTS].compare_exchange(FREE, file.0, Relaxed, Relaxed).is_ok()
    }
}
