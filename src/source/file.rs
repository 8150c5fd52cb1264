//! One version of one regular file in SOURCE.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustix::fs::{Mode, OFlags};

use super::file_system::FileSystem;
use super::handle::{Handle, gone_is_changed};
use super::root::Source;
use super::status::{FileId, FileKind, Status};
use super::version::Sighting;
use super::watcher::Watcher;
use super::xattrs::{self, Wanted, XattrList};
use crate::base::cache::Key;
use crate::base::error::{Error, Result};
use crate::base::fingerprint::Fingerprint;

/// It holds no descriptor, so any number of them can be kept.
pub struct SourceFile {
    source: Arc<Source>,
    /// Relative to SOURCE.
    path: PathBuf,
    id: FileId,
    sighting: Sighting,
    key: Key,
    version: Fingerprint,
    len: u64,
    file_system: FileSystem,
    is_watched: bool,
    is_owned: bool,
}

impl SourceFile {
    pub(super) fn new(
        source: &Arc<Source>,
        path: PathBuf,
        status: &Status,
        file_system: FileSystem,
        is_watched: bool,
    ) -> Self {
        let origin = Fingerprint::of_path(&path);
        let watcher = source.watcher().map(Arc::as_ref).filter(|_| is_watched);
        let sighting = Sighting::new(status, watcher.map(Watcher::moment).unwrap_or_default());
        Self {
            key: Key { origin, item: origin.with_number(sighting.strict().0) }
                .with_number(status.id.serial.0),
            version: source.witnesses.version(origin, &sighting, watcher),
            id: status.id,
            len: status.size,
            is_owned: source.user == 0 || source.user == status.access.uid,
            source: source.clone(),
            path,
            sighting,
            file_system,
            is_watched,
        }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// For caching what is worked out from its bytes. It errs towards changing.
    pub fn key(&self) -> Key {
        self.key
    }

    /// For telling whether a reader may go on. Renaming, a new link and `chmod` leave it alone.
    pub fn version(&self) -> Fingerprint {
        self.version
    }

    pub fn full_path(&self) -> PathBuf {
        self.source.path().join(&self.path)
    }

    pub fn is_local(&self) -> bool {
        self.file_system.is_local
    }

    /// Whether an idle mount may keep it open: that keeps no other file system busy, and its
    /// deletion would be reported.
    pub fn may_stay_open(&self) -> bool {
        self.is_watched && self.source.device() == self.id.device
    }

    pub fn handle(&self) -> Result<Arc<Handle>> {
        let place = (&*self.path, self.id, self.may_stay_open());
        self.noting_change(self.source.handles().get_or_open(self.key.item, place, || self.open()))
    }

    fn open(&self) -> Result<Handle> {
        let folder = self.source.open_folder(self.path.parent().unwrap_or(Path::new("")))?;
        let name = self.path.file_name().unwrap_or_default();
        let must_be_this_file = |status: Status| match status.kind {
            FileKind::RegularFile if status.on(self.file_system).id.lasting == self.id.lasting => {
                Ok(())
            }
            _ => Err(Error::Changed),
        };
        // Looking first spares a device or a FIFO that has taken its place from being opened.
        must_be_this_file(Status::cached(&folder, name).map_err(gone_is_changed)?)?;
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
        must_be_this_file(Status::cached(&descriptor, OsStr::new(""))?)?;
        Ok(Handle::new(descriptor, self.file_system.is_local))
    }

    /// Reads bytes that count only once [`Self::check_unchanged`] has passed after them.
    pub fn fill(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.noting_change(self.handle()?.fill(offset, buffer, self.len))
    }

    /// The same, out of a memory map.
    pub fn fill_from_map(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.noting_change(self.handle()?.fill_from_map(offset, buffer, self.len))
    }

    pub fn check_unchanged(&self) -> Result<()> {
        let status = self.noting_change(self.handle()?.status())?.on(self.file_system);
        let watcher = self.source.watcher().map(Arc::as_ref).filter(|_| self.is_watched);
        let (origin, now) = (self.key.origin, Sighting::new(&status, Default::default()));
        if !self.sighting.has_bytes_of(&now, origin, watcher) {
            return self.noting_change(Err(Error::Changed));
        }
        self.source.witnesses.note_read(origin, &now, self.version, watcher);
        Ok(())
    }

    fn noting_change<T>(&self, outcome: Result<T>) -> Result<T> {
        if let Err(Error::Changed) = outcome {
            self.source.note_change(Some(&self.path));
        }
        outcome
    }

    /// The `user.` xattrs. A file system without them has none.
    pub fn user_xattrs(&self) -> XattrList {
        self.xattrs(&xattrs::is_users).unwrap_or_default()
    }

    pub fn xattrs(&self, wanted: Wanted<'_>) -> Result<XattrList> {
        Ok(xattrs::of_open(self.handle()?.file(), wanted)?)
    }
}
