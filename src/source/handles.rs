//! The files and folders of SOURCE that are kept open, since descriptors and maps are scarce.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lru::LruCache;
use parking_lot::Mutex;

use super::handle::Handle;
use super::status::FileId;
use crate::base::error::Result;
use crate::base::fingerprint::Fingerprint;
use crate::base::limits::RECENT_HANDLES;

pub struct Kept {
    pub handle: Arc<Handle>,
    /// Relative to SOURCE.
    pub path: PathBuf,
    pub id: FileId,
    may_linger: bool,
}

pub struct Handles(Mutex<LruCache<Fingerprint, Kept>>);

impl Handles {
    pub(super) fn new() -> Self {
        Self(Mutex::new(LruCache::new(const { NonZeroUsize::new(RECENT_HANDLES).unwrap() })))
    }

    /// The handle filed under `key`. One that `may_linger` stays open in an idle mount.
    pub(super) fn get_or_open(
        &self,
        key: Fingerprint,
        (path, id, may_linger): (&Path, FileId, bool),
        open: impl FnOnce() -> Result<Handle>,
    ) -> Result<Arc<Handle>> {
        if let Some(kept) = self.0.lock().get(&key) {
            return Ok(kept.handle.clone());
        }
        let handle = Arc::new(open()?);
        let kept = Kept { handle: handle.clone(), path: path.to_owned(), id, may_linger };
        // Bound to a name, so that it is closed after the lock is released.
        let _displaced = self.0.lock().push(key, kept);
        Ok(handle)
    }

    /// Gives up all that is at or below `path`, so that a deleted file gives back its space.
    pub fn release(&self, path: &Path) -> Vec<Kept> {
        self.take(|kept| kept.path.starts_with(path))
    }

    /// Closes those that would keep a file system busy, or whose deletion would go unreported.
    pub fn release_for_idling(&self) {
        self.take(|kept| !kept.may_linger);
    }

    fn take(&self, is_unwanted: impl Fn(&Kept) -> bool) -> Vec<Kept> {
        let mut all = self.0.lock();
        let keys: Vec<_> =
            all.iter().filter(|(_, kept)| is_unwanted(kept)).map(|(key, _)| *key).collect();
        keys.iter().filter_map(|key| all.pop(key)).collect()
    }
}
