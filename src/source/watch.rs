//! Changes in SOURCE, from inotify.

use std::collections::HashMap;
use std::ffi::OsString;
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Once, Weak};

use parking_lot::Mutex;
use rustix::fs::inotify::{self, CreateFlags, ReadFlags, WatchFlags};
use rustix::io::Errno;

/// Events read in one go, so that a busy writer cannot keep the first from being acted on.
const BATCH_LEN: usize = 8192;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// Something happened to `name`, in a folder whose path is relative to SOURCE.
    Entry { folder: PathBuf, name: OsString, event: Event },
    /// A folder's own mode, times or xattrs changed.
    Folder(PathBuf),
    /// Events were lost.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    Created,
    MovedHere,
    Removed,
    Modified,
}

impl From<ReadFlags> for Event {
    fn from(flags: ReadFlags) -> Self {
        match flags {
            _ if flags.contains(ReadFlags::CREATE) => Self::Created,
            _ if flags.contains(ReadFlags::MOVED_TO) => Self::MovedHere,
            _ if flags.intersects(ReadFlags::DELETE | ReadFlags::MOVED_FROM) => Self::Removed,
            _ => Self::Modified,
        }
    }
}

pub struct Watcher {
    inotify: OwnedFd,
    /// One watch descriptor serves every path that leads to its folder.
    watches: Mutex<HashMap<i32, Vec<Weak<Watch>>>>,
    clock: AtomicU64,
    out_of_watches: Once,
}

/// Keeps a folder watched for as long as it lives.
pub struct Watch {
    watcher: Arc<Watcher>,
    descriptor: i32,
    path: Box<Path>,
    names_changed: AtomicU64,
    anything_changed: AtomicU64,
}

impl Watch {
    /// Moves on when a name comes or goes. No two watches ever give the same value.
    pub fn names_stamp(&self) -> u64 {
        self.names_changed.load(Ordering::Acquire)
    }

    /// Moves on at any change in the folder.
    pub fn stamp(&self) -> u64 {
        self.anything_changed.load(Ordering::Acquire)
    }

    fn touch(&self, names_too: bool) {
        let now = self.watcher.tick();
        self.anything_changed.store(now, Ordering::Release);
        if names_too {
            self.names_changed.store(now, Ordering::Release);
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let mut watches = self.watcher.watches.lock();
        let Some(sharers) = watches.get_mut(&self.descriptor) else {
            return;
        };
        sharers.retain(|watch| watch.strong_count() > 0);
        if sharers.is_empty() {
            watches.remove(&self.descriptor);
            // It fails only if the folder is gone, and the watch with it.
            let _ = inotify::remove_watch(&self.watcher.inotify, self.descriptor);
        }
    }
}

impl Watcher {
    pub fn new() -> io::Result<Arc<Self>> {
        Ok(Arc::new(Self {
            inotify: inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?,
            watches: Mutex::default(),
            clock: AtomicU64::new(1),
            out_of_watches: Once::new(),
        }))
    }

    fn tick(&self) -> u64 {
        self.clock.fetch_add(1, Ordering::Relaxed)
    }

    /// Watches the folder that `location` opens, and reports its changes under `path`.
    pub(super) fn watch(self: &Arc<Self>, location: &Path, path: &Path) -> Option<Arc<Watch>> {
        let events = WatchFlags::CREATE
            | WatchFlags::DELETE
            | WatchFlags::MOVE
            | WatchFlags::MODIFY
            | WatchFlags::ATTRIB
            | WatchFlags::CLOSE_WRITE
            | WatchFlags::EXCL_UNLINK
            | WatchFlags::ONLYDIR;
        // Declared before the lock, since dropping the last reference to a watch takes it.
        let existing: Vec<Arc<Watch>>;
        let mut watches = self.watches.lock();
        let descriptor = inotify::add_watch(&self.inotify, location, events)
            .inspect_err(|&errno| self.explain(errno))
            .ok()?;
        let sharers = watches.entry(descriptor).or_insert_with(|| Vec::with_capacity(1));
        existing = sharers.iter().filter_map(Weak::upgrade).collect();
        if let Some(watch) = existing.iter().find(|watch| *watch.path == *path) {
            return Some(watch.clone());
        }
        let watch = Arc::new(Watch {
            watcher: self.clone(),
            descriptor,
            path: path.into(),
            names_changed: self.tick().into(),
            anything_changed: self.tick().into(),
        });
        sharers.push(Arc::downgrade(&watch));
        Some(watch)
    }

    fn explain(&self, errno: Errno) {
        if errno == Errno::NOSPC {
            self.out_of_watches.call_once(|| {
                log::warn!("out of inotify watches, so some changes take seconds to show; raise fs.inotify.max_user_watches");
            });
        }
    }

    fn sharers(&self, descriptor: Option<i32>) -> Vec<Arc<Watch>> {
        let watches = self.watches.lock();
        match descriptor {
            Some(descriptor) => {
                watches.get(&descriptor).into_iter().flatten().filter_map(Weak::upgrade).collect()
            }
            None => watches.values().flatten().filter_map(Weak::upgrade).collect(),
        }
    }

    /// The changes that are waiting, each once.
    pub fn take_changes(&self) -> Vec<Change> {
        let mut changes = Vec::new();
        let mut buffer = [MaybeUninit::uninit(); 8192];
        let mut reader = inotify::Reader::new(&self.inotify, &mut buffer);
        while (changes.len() < BATCH_LEN || !reader.is_buffer_empty())
            && let Ok(event) = reader.next()
        {
            let flags = event.events();
            if flags.contains(ReadFlags::QUEUE_OVERFLOW) {
                self.sharers(None).iter().for_each(|watch| watch.touch(true));
                changes.push(Change::Unknown);
            }
            for watch in self.sharers(Some(event.wd())) {
                watch.touch(Event::from(flags) != Event::Modified);
                let folder = watch.path.to_path_buf();
                changes.push(match event.file_name() {
                    Some(name) => Change::Entry {
                        folder,
                        name: OsString::from_vec(name.to_bytes().to_vec()),
                        event: Event::from(flags),
                    },
                    None => Change::Folder(folder),
                });
            }
        }
        changes.sort_unstable();
        changes.dedup();
        changes
    }
}

impl AsFd for Watcher {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.inotify.as_fd()
    }
}
