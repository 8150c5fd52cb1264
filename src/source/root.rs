//! The top of SOURCE, and what all its files and folders share.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::num::NonZeroUsize;
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use lru::LruCache;
use parking_lot::Mutex;
use rustix::fs::{Mode, OFlags, ResolveFlags};

use super::access::Access;
use super::file_system::FileSystem;
use super::freshness::{Freshness, Moment};
use super::handle::gone_is_changed;
use super::handles::Handles;
use super::mount_table;
use super::status::{FileKind, Status};
use super::version::Witnesses;
use super::watcher::Watcher;
use crate::base::error::{Error, Result};
use crate::base::fingerprint::Fingerprint;

const FOLDER_FLAGS: OFlags =
    OFlags::PATH.union(OFlags::DIRECTORY).union(OFlags::NOFOLLOW).union(OFlags::CLOEXEC);
const REMEMBERED_ANSWERS: NonZeroUsize = NonZeroUsize::new(8192).unwrap();

/// How changes to SOURCE are learnt of.
pub enum Following {
    /// They are not: a command takes SOURCE as it finds it.
    Not,
    /// By looking again, since inotify is not to be had.
    ByRevalidation,
    ByWatching(Arc<Watcher>),
}

/// What a server said of a name, and when.
pub(super) type Answer = (Option<Status>, Instant);

pub struct Source {
    /// Opened before mounting, so that the mount may cover it.
    pub(super) root: OwnedFd,
    pub(super) file_system: FileSystem,
    pub(super) witnesses: Witnesses,
    /// By path, for remote files alone.
    pub(super) answers: Mutex<LruCache<Fingerprint, Answer>>,
    /// The devices that a question has been waiting on for too long.
    pub(super) stalled: Mutex<HashSet<u64>>,
    /// When each remote device last showed that it lists and looks up.
    pub(super) sounded: Mutex<HashMap<u64, Instant>>,
    pub(super) user: u32,
    pub(super) groups: Vec<u32>,
    path: PathBuf,
    device: u64,
    own_device: OnceLock<u64>,
    handles: Handles,
    following: Following,
    /// The changes that were found without a watch.
    finds: AtomicU64,
    /// What the folders above SOURCE allow, where other users can enter the mount.
    gates: Option<Vec<Access>>,
}

impl Source {
    /// Opens the folder at `path`, which is absolute and free of symbolic links.
    pub fn open(path: &Path, following: Following, is_shared: bool) -> Result<Arc<Self>> {
        let gate = |folder: &Path| {
            Ok(Status::of(rustix::fs::CWD, folder.as_os_str())?.access.within_acl(folder))
        };
        let root = rustix::fs::open(path, FOLDER_FLAGS, Mode::empty())?;
        let groups = rustix::process::getgroups()?.into_iter().chain([rustix::process::getegid()]);
        Ok(Arc::new(Self {
            file_system: FileSystem::of(&root),
            witnesses: Witnesses::new(),
            answers: Mutex::new(LruCache::sparse(REMEMBERED_ANSWERS)),
            user: rustix::process::geteuid().as_raw(),
            groups: groups.map(|group| group.as_raw()).collect(),
            path: path.to_owned(),
            device: Status::cached(&root, OsStr::new(""))?.id.device,
            root,
            own_device: OnceLock::new(),
            stalled: Mutex::default(),
            sounded: Mutex::default(),
            handles: Handles::new(),
            following,
            finds: AtomicU64::new(0),
            gates: is_shared
                .then(|| path.ancestors().skip(1).map(gate).collect::<Result<_>>())
                .transpose()?,
        }))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn watcher(&self) -> Option<&Arc<Watcher>> {
        match &self.following {
            Following::ByWatching(watcher) => Some(watcher),
            _ => None,
        }
    }

    pub(super) fn is_live(&self) -> bool {
        !matches!(self.following, Following::Not)
    }

    /// `freshness`, where time passes. A command believes whatever it has seen.
    pub(super) fn limited(&self, freshness: Freshness) -> Freshness {
        if self.is_live() { freshness } else { Freshness::UntilChanged }
    }

    pub fn moment(&self) -> Moment {
        let reported = self.watcher().map_or(0, |watcher| watcher.moment().0);
        Moment(reported + self.finds.load(Ordering::SeqCst))
    }

    /// Notes that something has turned out not to be as it was seen, at `path` if that is known.
    pub fn note_change(&self, path: Option<&Path>) {
        if let Some(path) = path {
            self.answers.lock().pop(&Fingerprint::of_path(path));
        }
        self.finds.fetch_add(1, Ordering::SeqCst);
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

    /// Where the mount that shows this source is now.
    pub fn own_mount_point(&self) -> Option<PathBuf> {
        let mut mounts = mount_table::read().ok()?.into_iter();
        mounts.find(|mount| self.own_device.get() == Some(&mount.device)).map(|mount| mount.point)
    }

    pub fn file_system_figures(&self) -> Result<rustix::fs::StatVfs> {
        Ok(rustix::fs::fstatvfs(&self.root)?)
    }

    pub fn handles(&self) -> &Handles {
        &self.handles
    }

    /// That of SOURCE's top, which is kept busy in any case.
    pub fn device(&self) -> u64 {
        self.device
    }

    pub fn is_remote(&self) -> bool {
        !self.file_system.is_local
    }

    /// Whether this, in a folder on `outer_device`, is the root of an applefs mount that a daemon
    /// must not enter. It would wait for itself, or for another that is waiting for it.
    pub(super) fn is_applefs_mount(&self, cached: &Status, outer_device: u64) -> bool {
        let device = cached.id.device;
        let is_listed = || {
            let mounts = mount_table::read().unwrap_or_default();
            mounts.iter().any(|mount| mount.device == device && mount.is_applefs())
        };
        let is_other_root = cached.kind == FileKind::Directory
            && device != outer_device
            && rustix::fs::major(device) == 0;
        self.own_device.get() == Some(&device) || (self.is_live() && is_other_root && is_listed())
    }

    /// Opens a folder, if no other file system is on the way to it.
    pub(super) fn open_near_folder(&self, path: &Path) -> Result<OwnedFd> {
        if path.as_os_str().is_empty() {
            return Ok(self.root.try_clone()?);
        }
        let confined = ResolveFlags::BENEATH | ResolveFlags::NO_SYMLINKS | ResolveFlags::NO_XDEV;
        Ok(rustix::fs::openat2(&self.root, path, FOLDER_FLAGS, Mode::empty(), confined)?)
    }

    pub(super) fn open_folder(&self, path: &Path) -> Result<OwnedFd> {
        // Another file system on the way, a very long path or an old kernel all take the slow way.
        self.open_near_folder(path).or_else(|_| {
            path.iter()
                .try_fold(self.root.try_clone()?, |parent, name| self.open_subfolder(&parent, name))
        })
    }

    pub(super) fn open_subfolder(&self, parent: impl AsFd, name: &OsStr) -> Result<OwnedFd> {
        let folder = rustix::fs::openat(&parent, name, FOLDER_FLAGS, Mode::empty())
            .map_err(gone_is_changed)?;
        let [own, outer] =
            [folder.as_fd(), parent.as_fd()].map(|folder| Status::cached(folder, OsStr::new("")));
        if self.is_applefs_mount(&own?, outer?.id.device) {
            return Err(Error::Changed);
        }
        Ok(folder)
    }
}

/// Opens for listing a folder that is open only as a path.
pub(super) fn open_for_reading(folder: impl AsFd) -> Result<OwnedFd> {
    let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
    let open = |flags| rustix::fs::openat(&folder, ".", flags, Mode::empty());
    open(flags | OFlags::NOATIME).or_else(|_| open(flags)).map_err(gone_is_changed)
}

/// A path to an open file, for the system calls that take no descriptor.
pub(super) fn descriptor_path(descriptor: impl AsFd) -> PathBuf {
    format!("/proc/self/fd/{}", descriptor.as_fd().as_raw_fd()).into()
}
