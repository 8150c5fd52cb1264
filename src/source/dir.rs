//! One folder in SOURCE.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;

use super::{
    FileKind, Handle, Source, SourceFile, Status, Watch, descriptor_path, gone_is_changed,
};
use crate::base::error::{Error, Result};
use crate::base::fingerprint::Fingerprint;

/// The file systems, by `statfs` type, on which inotify sees every change.
const LOCAL_FILE_SYSTEMS: [u32; 20] = [
    0x0000_EF53, // ext2, ext3, ext4
    0x5846_5342, // XFS
    0x9123_683E, // Btrfs
    0x0102_1994, // tmpfs
    0x8584_58F6, // ramfs
    0x794C_7630, // overlayfs
    0xF2F5_2010, // F2FS
    0x2FC1_2FC1, // ZFS
    0xCA45_1A4E, // bcachefs
    0x3153_464A, // JFS
    0x5265_4973, // ReiserFS
    0x0000_4D44, // FAT
    0x2011_BAB0, // exFAT
    0x7366_746E, // ntfs3
    0x0000_4244, // HFS
    0x0000_482B, // HFS+
    0x0000_9660, // ISO 9660
    0x1501_3346, // UDF
    0x7371_7368, // SquashFS
    0xE0F5_E1E2, // EROFS
];

pub struct SourceDir {
    source: Arc<Source>,
    /// Relative to SOURCE.
    path: PathBuf,
    status: Status,
    is_local: bool,
    watch: Option<Arc<Watch>>,
}

/// What a name in a folder stands for.
pub enum Found {
    File(SourceFile, Status),
    Folder(SourceDir),
    Link(Vec<u8>, Status),
    /// A FIFO, a socket or a device.
    Special(Status),
    /// The mount that shows this very source, or another like it.
    ApplefsMount,
}

impl SourceDir {
    pub fn root(source: &Arc<Source>) -> Result<Self> {
        let status = Status::of(&source.root, OsStr::new(""))?;
        Self::new(source, PathBuf::new(), status, None)
    }

    fn new(
        source: &Arc<Source>,
        path: PathBuf,
        status: Status,
        parent: Option<&Self>,
    ) -> Result<Self> {
        let mut folder =
            Self { source: source.clone(), path, status, is_local: false, watch: None };
        let handle = folder.handle()?;
        folder.is_local = match parent {
            Some(parent) if parent.status.device == status.device => parent.is_local,
            _ => rustix::fs::fstatfs(&handle.file)
                .is_ok_and(|figures| LOCAL_FILE_SYSTEMS.contains(&(figures.f_type as u32))),
        };
        // Below a folder that is not watched, this one could be replaced unseen.
        if let Some(watcher) = source.watcher()
            && folder.is_local
            && parent.is_none_or(|parent| parent.watch.is_some())
        {
            folder.watch = watcher.watch(&descriptor_path(&handle.file), &folder.path);
            // Whatever happened before the watch began has to be in the status.
            folder.status = Status::cached(&handle.file, OsStr::new(""))?;
        }
        folder.status = folder.with_acl(folder.status, &handle, OsStr::new("."));
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn status(&self) -> &Status {
        &self.status
    }

    /// Present if every change in this folder will be reported.
    pub fn watch(&self) -> Option<&Arc<Watch>> {
        self.watch.as_ref()
    }

    /// Whether what was seen here can be believed until a change is reported.
    pub fn is_followed(&self) -> bool {
        self.watch.is_some() || !self.source.is_live()
    }

    /// Names this folder at this path, whatever is in it.
    pub fn fingerprint(&self) -> Fingerprint {
        Source::origin(&self.path).with_number(self.status.identity.0)
    }

    fn handle(&self) -> Result<Arc<Handle>> {
        self.source.handle(self.fingerprint(), || {
            let folder = self.source.open_folder(&self.path)?;
            let is_this_folder =
                Status::of(&folder, OsStr::new(""))?.identity == self.status.identity;
            if is_this_folder { Ok(Handle::new(folder)) } else { Err(Error::Changed) }
        })
    }

    fn open_for_reading(&self) -> Result<std::os::fd::OwnedFd> {
        let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
        let handle = self.handle()?;
        let open = |flags| rustix::fs::openat(&handle.file, ".", flags, Mode::empty());
        open(flags | OFlags::NOATIME).or_else(|_| open(flags)).map_err(gone_is_changed)
    }

    /// Calls `each` with every name in the folder.
    pub fn for_each_name(&self, mut each: impl FnMut(&[u8])) -> Result<()> {
        for entry in rustix::fs::Dir::new(self.open_for_reading()?)? {
            match entry.map_err(gone_is_changed)?.file_name().to_bytes() {
                b"." | b".." => {}
                name => each(name),
            }
        }
        Ok(())
    }

    pub fn user_xattrs(&self) -> Vec<(Vec<u8>, Vec<u8>)> {
        self.open_for_reading().map(|folder| Handle::new(folder).user_xattrs()).unwrap_or_default()
    }

    pub fn find(&self, name: &[u8]) -> Result<Option<Found>> {
        if matches!(name, b"" | b"." | b"..") || memchr::memchr2(b'/', 0, name).is_some() {
            return Ok(None);
        }
        match self.examine(OsStr::from_bytes(name)) {
            Err(Error::Io(error))
                if matches!(
                    Errno::from_io_error(&error),
                    Some(Errno::NOENT | Errno::NAMETOOLONG)
                ) =>
            {
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    fn examine(&self, name: &OsStr) -> Result<Found> {
        let handle = self.handle()?;
        let mut status = Status::cached(&handle.file, name)?;
        if self.source.is_applefs_mount(&status, self.status.device) {
            return Ok(Found::ApplefsMount);
        }
        let is_local = self.is_local && status.device == self.status.device;
        if !is_local {
            status = Status::of(&handle.file, name)?;
        }
        let path = self.path.join(name);
        Ok(match status.kind {
            FileKind::RegularFile => {
                let file = SourceFile::new(self.source.clone(), path, &status, is_local);
                Found::File(file, self.with_acl(status, &handle, name))
            }
            FileKind::Directory => {
                Found::Folder(Self::new(&self.source, path, status, Some(self))?)
            }
            FileKind::Symlink => Found::Link(
                rustix::fs::readlinkat(&handle.file, name, Vec::new())?.into_bytes(),
                status,
            ),
            _ => Found::Special(status),
        })
    }

    fn with_acl(&self, mut status: Status, folder: &Handle, name: &OsStr) -> Status {
        let path = || descriptor_path(&folder.file).join(name);
        let user = self.source.user;
        if self.source.is_shared() {
            status.access = status.access.within_acl(&path());
        } else if !status.access.lets_read(user, |_| false) {
            status.access = status.access.granted_by_acl(&path(), user);
        }
        status
    }
}
