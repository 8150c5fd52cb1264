//! One version of one regular file in SOURCE.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustix::fs::{Mode, OFlags};

use super::{FileKind, Handle, Source, Status, gone_is_changed};
use crate::base::cache::Key;
use crate::base::error::{Error, Result};
use crate::base::fingerprint::Fingerprint;

/// It holds no descriptor, so any number of them can wait in the cache.
pub struct SourceFile {
    source: Arc<Source>,
    /// Relative to SOURCE.
    path: PathBuf,
    identity: Fingerprint,
    version: Fingerprint,
    key: Key,
    len: u64,
    is_local: bool,
    is_owned: bool,
}

impl SourceFile {
    pub(super) fn new(source: Arc<Source>, path: PathBuf, status: &Status, is_local: bool) -> Self {
        let origin = Source::origin(&path);
        Self {
            key: Key { origin, item: origin.with_number(status.version.0) },
            identity: status.identity,
            version: status.version,
            len: status.size,
            is_owned: source.user == 0 || source.user == status.access.uid,
            source,
            path,
            is_local,
        }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// Names this version of the file at this path.
    pub fn key(&self) -> Key {
        self.key
    }

    pub fn full_path(&self) -> PathBuf {
        self.source.path.join(&self.path)
    }

    pub fn heap_size(&self) -> usize {
        self.path.as_os_str().len()
    }

    fn handle(&self) -> Result<Arc<Handle>> {
        self.source.handle(self.key.item, || self.open())
    }

    fn open(&self) -> Result<Handle> {
        let folder = self.source.open_folder(self.path.parent().unwrap_or(Path::new("")))?;
        let name = self.path.file_name().unwrap_or_default();
        let must_be_this_file = |status: Status| match status.kind {
            FileKind::RegularFile if status.identity == self.identity => Ok(()),
            _ => Err(Error::Changed),
        };
        // Looking first spares a device or a FIFO that has taken its place from being opened.
        must_be_this_file(Status::of(&folder, name).map_err(gone_is_changed)?)?;
        let mut flags =
            OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
        flags.set(OFlags::NOATIME, self.is_owned);
        let descriptor = match rustix::fs::openat(&folder, name, flags, Mode::empty()) {
            // Root is not the owner in every user namespace.
            Err(rustix::io::Errno::PERM) => {
                rustix::fs::openat(&folder, name, flags - OFlags::NOATIME, Mode::empty())
            }
            // Another program holds a lease, which a blocking open waits for it to give up.
            Err(rustix::io::Errno::AGAIN) => {
                rustix::fs::openat(&folder, name, flags - OFlags::NONBLOCK, Mode::empty())
            }
            outcome => outcome,
        };
        let descriptor = descriptor.map_err(gone_is_changed)?;
        must_be_this_file(Status::of(&descriptor, OsStr::new(""))?)?;
        Ok(Handle::new(descriptor))
    }

    /// Reads bytes that count only once [`Self::check_unchanged`] has passed after them.
    pub fn fill(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.handle()?.fill(offset, buffer)
    }

    /// The same, out of a memory map. A map of a remote file could be stale, or stall.
    pub fn fill_from_map(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        let handle = self.handle()?;
        if self.is_local {
            handle.fill_from_map(offset, buffer)
        } else {
            handle.fill(offset, buffer)
        }
    }

    pub fn check_unchanged(&self) -> Result<()> {
        let now = Status::of(&self.handle()?.file, OsStr::new("")).map_err(gone_is_changed)?;
        if now.version == self.version { Ok(()) } else { Err(Error::Changed) }
    }

    /// Reads the file as it is now, as any program would, and gives the length read.
    pub fn read_current(&self, offset: u64, buffer: &mut [u8]) -> Result<usize> {
        Ok(self.handle()?.fill_to_end(offset, buffer)?)
    }

    pub fn user_xattrs(&self) -> Vec<(Vec<u8>, Vec<u8>)> {
        self.handle().map(|handle| handle.user_xattrs()).unwrap_or_default()
    }
}
