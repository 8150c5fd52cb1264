//! Changes in SOURCE, from inotify.

use std::collections::{HashMap, VecDeque};
use std::ffi::OsStr;
use std::mem::{self, MaybeUninit};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Once, Weak};
use std::{fs, io};

use parking_lot::Mutex;
use rustix::fs::inotify::{self, CreateFlags, ReadFlags, WatchFlags};
use rustix::io::Errno;

use super::freshness::Moment;
use crate::base::bell::Bell;
use crate::base::fingerprint::Fingerprint;

/// Events read in one go, so that a busy writer cannot keep the first from being acted on.
const BATCH_LEN: usize = 8192;
const REMEMBERED_WRITES: usize = 16_384;
/// The two halves of a rename are next to each other, but for other renames at the same time.
const REMEMBERED_DEPARTURES: usize = 64;
const LIMITS: [&str; 2] =
    ["/proc/sys/fs/inotify/max_user_watches", "/proc/sys/user/max_inotify_watches"];
const OLD_KERNELS_LIMIT: usize = 8192;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// Something happened to a name, whose path is relative to SOURCE.
    Entry(PathBuf, Event),
    /// A folder's own mode, times or xattrs changed.
    Folder(PathBuf),
    /// Events were lost.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Created,
    Modified,
    Removed,
    MovedAway,
    /// From this path, if that is in a watched folder.
    MovedHere(Option<PathBuf>),
}

pub struct Watcher {
    inotify: OwnedFd,
    /// One watch descriptor serves every path that leads to its folder.
    watches: Mutex<HashMap<i32, Vec<Weak<Watch>>>>,
    /// A quarter of the user's watches, so that even two mounts leave half to other programs.
    allowance: usize,
    inbox: Mutex<Inbox>,
    /// Rings when events have been read that nobody has taken.
    bell: Bell,
    moment: AtomicU64,
    stamps: AtomicU64,
    out_of_watches: Once,
}

#[derive(Default)]
struct Inbox {
    changes: Vec<Change>,
    departures: VecDeque<(u32, PathBuf)>,
    /// When each file was last written, by its path.
    writes: HashMap<Fingerprint, Moment>,
    /// Any file may have been written up to this.
    forgotten_writes: Moment,
}

/// Keeps a folder watched for as long as it lives.
pub struct Watch {
    watcher: Arc<Watcher>,
    descriptor: i32,
    path: Mutex<PathBuf>,
    names_changed: AtomicU64,
    anything_changed: AtomicU64,
    is_gone: AtomicBool,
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
        let now = self.watcher.new_stamp();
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
        let limit = |path| fs::read_to_string(path).ok()?.trim().parse::<usize>().ok();
        Ok(Arc::new(Self {
            inotify: inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?,
            watches: Mutex::default(),
            allowance: LIMITS.into_iter().filter_map(limit).min().unwrap_or(OLD_KERNELS_LIMIT) / 4,
            inbox: Mutex::default(),
            bell: Bell::new()?,
            moment: AtomicU64::new(0),
            stamps: AtomicU64::new(1),
            out_of_watches: Once::new(),
        }))
    }

    fn new_stamp(&self) -> u64 {
        self.stamps.fetch_add(1, Ordering::Relaxed)
    }

    pub(super) fn moment(&self) -> Moment {
        Moment(self.moment.load(Ordering::SeqCst))
    }

    /// Watches the folder that `location` opens, and reports its changes under `path`. Half of the
    /// allowance is kept for folders that are `in_use`, and not merely listed.
    pub(super) fn watch(
        self: &Arc<Self>,
        location: &Path,
        path: &Path,
        in_use: bool,
    ) -> Option<Arc<Watch>> {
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
            .inspect_err(|&errno| self.explain(errno == Errno::NOSPC))
            .ok()?;
        let room = if in_use { self.allowance } else { self.allowance / 2 };
        // Only adding it tells whether it is watched already.
        if watches.len() >= room && !watches.contains_key(&descriptor) {
            let _ = inotify::remove_watch(&self.inotify, descriptor);
            self.explain(in_use);
            return None;
        }
        let sharers = watches.entry(descriptor).or_insert_with(|| Vec::with_capacity(1));
        existing = sharers.iter().filter_map(Weak::upgrade).collect();
        if let Some(watch) = existing.iter().find(|watch| *watch.path.lock() == *path) {
            return Some(watch.clone());
        }
        let watch = Arc::new(Watch {
            watcher: self.clone(),
            descriptor,
            path: Mutex::new(path.into()),
            names_changed: self.new_stamp().into(),
            anything_changed: self.new_stamp().into(),
            is_gone: false.into(),
        });
        sharers.push(Arc::downgrade(&watch));
        Some(watch)
    }

    fn explain(&self, is_out_of_watches: bool) {
        if is_out_of_watches {
            self.out_of_watches.call_once(|| {
                log::warn!("out of inotify watches, so some changes take seconds to show; raise fs.inotify.max_user_watches");
            });
        }
    }

    fn sharers(&self, descriptor: i32) -> Vec<Arc<Watch>> {
        self.watches
            .lock()
            .get(&descriptor)
            .into_iter()
            .flatten()
            .filter_map(Weak::upgrade)
            .collect()
    }

    fn all(&self) -> Vec<Arc<Watch>> {
        self.watches.lock().values().flatten().filter_map(Weak::upgrade).collect()
    }

    /// The paths of the folders that are watched.
    pub(super) fn folders(&self) -> Vec<PathBuf> {
        let there = self.all().into_iter().filter(|watch| !watch.is_gone.load(Ordering::Relaxed));
        there.map(|watch| watch.path.lock().clone()).collect()
    }

    pub(super) fn was_written_since(&self, origin: Fingerprint, moment: Moment) -> bool {
        self.catch_up();
        let inbox = self.inbox.lock();
        *inbox.writes.get(&origin).unwrap_or(&inbox.forgotten_writes) > moment
    }

    /// Adds a change that was found in some other way.
    pub fn report(&self, change: Change) {
        self.inbox.lock().changes.push(change);
        self.moment.fetch_add(1, Ordering::SeqCst);
        self.bell.ring();
    }

    /// The changes that are waiting, in order.
    pub fn take_changes(&self) -> Vec<Change> {
        self.catch_up();
        self.bell.silence();
        mem::take(&mut self.inbox.lock().changes)
    }

    /// What becomes readable when there are changes to take.
    pub fn signals(&self) -> [BorrowedFd<'_>; 2] {
        [self.inotify.as_fd(), self.bell.as_fd()]
    }

    /// Reads the events that are waiting, and gives the moment after them.
    pub(super) fn catch_up(&self) -> Moment {
        let mut inbox = self.inbox.lock();
        let (before, next) = (inbox.changes.len(), Moment(self.moment().0 + 1));
        let mut buffer = [MaybeUninit::uninit(); 8192];
        let mut reader = inotify::Reader::new(&self.inotify, &mut buffer);
        let mut count = 0;
        while (count < BATCH_LEN || !reader.is_buffer_empty())
            && let Ok(event) = reader.next()
        {
            count += 1;
            if event.events().contains(ReadFlags::QUEUE_OVERFLOW) {
                self.all().iter().for_each(|watch| watch.touch(true));
                inbox.forget_writes(next);
                inbox.changes.push(Change::Unknown);
            }
            for watch in self.sharers(event.wd()) {
                self.file(&mut inbox, &watch, &event, next);
            }
        }
        if count > 0 && !inbox.changes.is_empty() {
            self.moment.fetch_add(1, Ordering::SeqCst);
        }
        if inbox.changes.len() > before {
            self.bell.ring();
        }
        self.moment()
    }

    fn file(&self, inbox: &mut Inbox, watch: &Watch, raw: &inotify::Event<'_>, now: Moment) {
        let (flags, folder) = (raw.events(), watch.path.lock().clone());
        let Some(name) = raw.file_name() else {
            watch.is_gone.fetch_or(flags.contains(ReadFlags::IGNORED), Ordering::Relaxed);
            watch.touch(false);
            return inbox.changes.push(Change::Folder(folder));
        };
        let path = folder.join(OsStr::from_bytes(name.to_bytes()));
        if flags.intersects(ReadFlags::MODIFY | ReadFlags::CLOSE_WRITE) {
            inbox.note_write(&path, now);
        }
        let event = match flags {
            _ if flags.contains(ReadFlags::CREATE) => Event::Created,
            _ if flags.contains(ReadFlags::DELETE) => Event::Removed,
            _ if flags.contains(ReadFlags::MOVED_FROM) => {
                inbox.departures.truncate(REMEMBERED_DEPARTURES);
                inbox.departures.push_front((raw.cookie(), path.clone()));
                Event::MovedAway
            }
            _ if flags.contains(ReadFlags::MOVED_TO) => {
                let departure = inbox.departures.iter().find(|(cookie, _)| *cookie == raw.cookie());
                Event::MovedHere(departure.map(|(_, from)| from.clone()))
            }
            _ => Event::Modified,
        };
        if let Event::MovedHere(Some(from)) = &event
            && flags.contains(ReadFlags::ISDIR)
        {
            self.follow_move(from, &path);
        }
        watch.touch(event != Event::Modified);
        let change = Change::Entry(path, event);
        if inbox.changes.last() != Some(&change) {
            inbox.changes.push(change);
        }
    }

    fn follow_move(&self, from: &Path, to: &Path) {
        for watch in self.all() {
            let mut path = watch.path.lock();
            if let Ok(below) = path.strip_prefix(from) {
                *path = to.iter().chain(below).collect();
            }
        }
    }
}

impl Inbox {
    fn note_write(&mut self, path: &Path, now: Moment) {
        if self.writes.len() >= REMEMBERED_WRITES {
            self.forget_writes(now);
        }
        self.writes.insert(Fingerprint::of_path(path), now);
    }

    fn forget_writes(&mut self, now: Moment) {
        (self.writes, self.forgotten_writes) = (HashMap::new(), now);
    }
}
