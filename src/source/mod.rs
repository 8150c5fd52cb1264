//! SOURCE: its folders and files, reached without ever following a symbolic link or entering
//! an applefs mount.

mod access;
mod dir;
mod file;
mod handle;
pub mod mount_table;
mod status;
mod watch;

use std::ffi::OsStr;
use std::num::NonZeroUsize;
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use lru::LruCache;
use parking_lot::Mutex;
use rustix::fs::{Mode, OFlags, ResolveFlags};
use rustix::io::Errno;

pub use access::Access;
pub use dir::{Found, SourceDir};
pub use file::SourceFile;
pub use status::{FileKind, Status};
pub use watch::{Change, Event, Watch, Watcher};

use crate::base::error::{Error, Result};
use crate::base::fingerprint::Fingerprint;
use handle::Handle;

/// Descriptors and maps are scarce, so only those in recent use are kept.
const OPEN_HANDLES: NonZeroUsize = NonZeroUsize::new(48).unwrap();
const FOLDER_FLAGS: OFlags =
    OFlags::PATH.union(OFlags::DIRECTORY).union(OFlags::NOFOLLOW).union(OFlags::CLOEXEC);

/// How changes to SOURCE are learnt of.
pub enum Following {
    /// They are not: a command takes SOURCE as it finds it.
    Not,
    /// By looking again, since inotify is not to be had.
    ByRevalidation,
    ByWatching(Arc<Watcher>),
}

pub struct Source {
    /// Opened before mounting, so that the mount may cover it.
    root: OwnedFd,
    path: PathBuf,
    own_device: OnceLock<u64>,
    handles: Mutex<LruCache<Fingerprint, Arc<Handle>>>,
    following: Following,
    /// What the folders above SOURCE allow, where other users can enter the mount.
    gates: Option<Vec<Access>>,
    user: u32,
}

impl Source {
    /// Opens the folder at `path`, which is absolute and free of symbolic links.
    pub fn open(path: &Path, following: Following, is_shared: bool) -> Result<Arc<Self>> {
        let gate = |folder: &Path| {
            Ok(Status::of(rustix::fs::CWD, folder.as_os_str())?.access.within_acl(folder))
        };
        Ok(Arc::new(Self {
            root: rustix::fs::open(path, FOLDER_FLAGS, Mode::empty())?,
            path: path.to_owned(),
            own_device: OnceLock::new(),
            handles: Mutex::new(LruCache::new(OPEN_HANDLES)),
            following,
            gates: is_shared
                .then(|| path.ancestors().skip(1).map(gate).collect::<Result<_>>())
                .transpose()?,
            user: rustix::process::geteuid().as_raw(),
        }))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_live(&self) -> bool {
        !matches!(self.following, Following::Not)
    }

    pub fn watcher(&self) -> Option<&Arc<Watcher>> {
        match &self.following {
            Following::ByWatching(watcher) => Some(watcher),
            _ => None,
        }
    }

    pub fn is_shared(&self) -> bool {
        self.gates.is_some()
    }

    /// The folders that another user has to pass to reach SOURCE.
    pub fn gates(&self) -> &[Access] {
        self.gates.as_deref().unwrap_or_default()
    }

    /// Names the device of the mount that shows this source.
    pub fn set_own_device(&self, device: u64) {
        self.own_device.get_or_init(|| device);
    }

    pub fn file_system_figures(&self) -> Result<rustix::fs::StatVfs> {
        Ok(rustix::fs::fstatvfs(&self.root)?)
    }

    /// Lets go of every file, so that a deleted one gives back its space.
    pub fn close_handles(&self) {
        self.handles.lock().clear();
    }

    /// Whether `name` in `folder` is a file with more names than that one.
    pub fn is_hard_linked(&self, folder: &Path, name: &OsStr) -> bool {
        let status = self.open_folder(folder).and_then(|folder| Ok(Status::cached(folder, name)?));
        status.is_ok_and(|status| status.kind == FileKind::RegularFile && status.links > 1)
    }

    /// The cache's name for what came from `path`, which is relative to SOURCE.
    pub fn origin(path: &Path) -> Fingerprint {
        Fingerprint::of(path.as_os_str().as_encoded_bytes())
    }

    fn handle(
        &self,
        key: Fingerprint,
        open: impl FnOnce() -> Result<Handle>,
    ) -> Result<Arc<Handle>> {
        if let Some(handle) = self.handles.lock().get(&key) {
            return Ok(handle.clone());
        }
        let handle = Arc::new(open()?);
        // Bound to a name, so that it is closed after the lock is released.
        let _displaced = self.handles.lock().push(key, handle.clone());
        Ok(handle)
    }

    /// Whether this, in a folder on `outer_device`, is the root of an applefs mount that a daemon
    /// must not enter. It would wait for itself, or for another that is waiting for it.
    fn is_applefs_mount(&self, cached: &Status, outer_device: u64) -> bool {
        let is_listed = || {
            let mounts = mount_table::read().unwrap_or_default();
            mounts.iter().any(|mount| mount.device == cached.device && mount.is_applefs())
        };
        let is_other_root = cached.kind == FileKind::Directory
            && cached.device != outer_device
            && rustix::fs::major(cached.device) == 0;
        self.own_device.get() == Some(&cached.device)
            || (self.is_live() && is_other_root && is_listed())
    }

    fn open_folder(&self, path: &Path) -> Result<OwnedFd> {
        if path.as_os_str().is_empty() {
            return Ok(self.root.try_clone()?);
        }
        let confined = ResolveFlags::BENEATH | ResolveFlags::NO_SYMLINKS | ResolveFlags::NO_XDEV;
        // Another file system on the way, a very long path or an old kernel all take the slow way.
        rustix::fs::openat2(&self.root, path, FOLDER_FLAGS, Mode::empty(), confined).or_else(|_| {
            path.iter()
                .try_fold(self.root.try_clone()?, |parent, name| self.open_subfolder(&parent, name))
        })
    }

    fn open_subfolder(&self, parent: &OwnedFd, name: &OsStr) -> Result<OwnedFd> {
        let folder = rustix::fs::openat(parent, name, FOLDER_FLAGS, Mode::empty())
            .map_err(gone_is_changed)?;
        let [own, outer] = [&folder, parent].map(|folder| Status::cached(folder, OsStr::new("")));
        if self.is_applefs_mount(&own?, outer?.device) {
            return Err(Error::Changed);
        }
        Ok(folder)
    }
}

/// For a path that was there a moment ago.
fn gone_is_changed(errno: Errno) -> Error {
    match errno {
        Errno::NOENT | Errno::NOTDIR | Errno::LOOP | Errno::STALE => Error::Changed,
        other => other.into(),
    }
}

/// A path to an open file, for the system calls that take no descriptor.
fn descriptor_path(descriptor: impl AsFd) -> PathBuf {
    format!("/proc/self/fd/{}", descriptor.as_fd().as_raw_fd()).into()
}
