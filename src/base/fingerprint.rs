//! Identities that are the same in every run, so that inode numbers survive a remount.

use std::path::Path;

use xxhash_rust::xxh3::xxh3_64_with_seed;

/// A 64-bit hash, built up part by part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fingerprint(pub u64);

impl Fingerprint {
    pub fn of(bytes: impl AsRef<[u8]>) -> Self {
        Self::default().with(bytes)
    }

    pub fn of_path(path: &Path) -> Self {
        Self::of(path.as_os_str().as_encoded_bytes())
    }

    #[must_use]
    pub fn with(self, bytes: impl AsRef<[u8]>) -> Self {
        Self(xxh3_64_with_seed(bytes.as_ref(), self.0))
    }

    #[must_use]
    pub fn with_number(self, number: u64) -> Self {
        // Short inputs are only XORed with the seed, so hash both as data.
        Self::of([self.0.to_le_bytes(), number.to_le_bytes()].as_flattened())
    }
}
