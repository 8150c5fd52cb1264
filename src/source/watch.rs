//! The folders that inotify watches, and how many it may.

use std::collections::{BTreeMap, HashMap};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Once, Weak};
use std::{fs, io};

use parking_lot::Mutex;
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use rustix::io::Errno;

const LIMITS: [&str; 2] =
    ["/proc/sys/fs/inotify/max_user_watches", "/proc/sys/user/max_inotify_watches"];
const OLD_KERNELS_LIMIT: usize = 8192;
const EVENTS: WatchFlags = WatchFlags::CREATE
    .union(WatchFlags::DELETE)
    .union(WatchFlags::MOVE)
    .union(WatchFlags::MODIFY)
    .union(WatchFlags::ATTRIB)
    .union(WatchFlags::CLOSE_WRITE)
    .union(WatchFlags::EXCL_UNLINK)
    .union(WatchFlags::ONLYDIR);

/// A name in a folder that is reported as changed along with others, since it bears on them.
#[derive(Clone, Copy)]
pub struct Echo {
    pub name: &'static [u8],
    /// Whether a change to a file counts, or only a name that comes or goes.
    pub follows_files: bool,
}

/// Keeps a folder watched for as long as it lives.
pub struct Watch {
    watches: Arc<Watches>,
    descriptor: i32,
    /// Tells it from any other watch with the same path.
    serial: u64,
    path: Mutex<Arc<Path>>,
    names_changed: AtomicU64,
    anything_changed: AtomicU64,
    is_gone: AtomicBool,
    echo: Mutex<Option<Echo>>,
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

    /// Once it follows files, it goes on doing so.
    pub fn set_echo(&self, echo: Echo) {
        let mut own = self.echo.lock();
        *own = own.filter(|own| own.follows_files).or(Some(echo));
    }

    pub(super) fn echo(&self) -> Option<Echo> {
        *self.echo.lock()
    }

    pub(super) fn path(&self) -> Arc<Path> {
        self.path.lock().clone()
    }

    pub(super) fn touch(&self, names_too: bool) {
        let now = self.watches.new_stamp();
        self.anything_changed.store(now, Ordering::Release);
        if names_too {
            self.names_changed.store(now, Ordering::Release);
        }
    }

    pub(super) fn note_gone(&self) {
        self.is_gone.store(true, Ordering::Relaxed);
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let mut table = self.watches.table.lock();
        table.by_path.remove(&(self.path(), self.serial));
        let Some(sharers) = table.by_descriptor.get_mut(&self.descriptor) else {
            return;
        };
        sharers.retain(|watch| watch.strong_count() > 0);
        if sharers.is_empty() {
            table.by_descriptor.remove(&self.descriptor);
            // It fails only if the folder is gone, and the watch with it.
            let _ = inotify::remove_watch(&self.watches.inotify, self.descriptor);
        }
    }
}

pub struct Watches {
    inotify: OwnedFd,
    /// Dropping the last reference to a watch takes this lock, so none is dropped under it.
    table: Mutex<Table>,
    /// A quarter of the user's watches, so that even two mounts leave half to other programs.
    allowance: usize,
    stamps: AtomicU64,
    out_of_watches: Once,
}

#[derive(Default)]
struct Table {
    /// One watch descriptor serves every path that leads to its folder.
    by_descriptor: HashMap<i32, Vec<Weak<Watch>>>,
    /// In this order, all that is below a folder comes straight after it.
    by_path: BTreeMap<(Arc<Path>, u64), Weak<Watch>>,
}

impl Watches {
    pub fn new() -> io::Result<Arc<Self>> {
        let limit = |path| fs::read_to_string(path).ok()?.trim().parse::<usize>().ok();
        Ok(Arc::new(Self {
            inotify: inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?,
            table: Mutex::default(),
            allowance: LIMITS.into_iter().filter_map(limit).min().unwrap_or(OLD_KERNELS_LIMIT) / 4,
            stamps: AtomicU64::new(1),
            out_of_watches: Once::new(),
        }))
    }

    pub fn inotify(&self) -> BorrowedFd<'_> {
        self.inotify.as_fd()
    }

    fn new_stamp(&self) -> u64 {
        self.stamps.fetch_add(1, Ordering::Relaxed)
    }

    /// Watches the folder that `location` opens, and reports its changes under `path`. Half of the
    /// allowance is kept for folders that are `in_use`, and not merely listed.
    pub fn add(self: &Arc<Self>, location: &Path, path: &Path, in_use: bool) -> Option<Arc<Watch>> {
        #[allow(clippy::needless_late_init, reason = "dropping a watch takes the lock")]
        let existing: Vec<Arc<Watch>>;
        let Table { by_descriptor, by_path } = &mut *self.table.lock();
        let descriptor = inotify::add_watch(&self.inotify, location, EVENTS)
            .inspect_err(|&errno| self.explain(errno == Errno::NOSPC))
            .ok()?;
        let room = if in_use { self.allowance } else { self.allowance / 2 };
        // Only adding it tells whether it is watched already.
        if by_descriptor.len() >= room && !by_descriptor.contains_key(&descriptor) {
            let _ = inotify::remove_watch(&self.inotify, descriptor);
            self.explain(in_use);
            return None;
        }
        let sharers = by_descriptor.entry(descriptor).or_insert_with(|| Vec::with_capacity(1));
        existing = sharers.iter().filter_map(Weak::upgrade).collect();
        if let Some(watch) = existing.iter().find(|watch| *watch.path() == *path) {
            return Some(watch.clone());
        }
        let watch = Arc::new(Watch {
            watches: self.clone(),
            descriptor,
            serial: self.new_stamp(),
            path: Mutex::new(path.into()),
            names_changed: self.new_stamp().into(),
            anything_changed: self.new_stamp().into(),
            is_gone: false.into(),
            echo: Mutex::default(),
        });
        sharers.push(Arc::downgrade(&watch));
        by_path.insert((watch.path(), watch.serial), Arc::downgrade(&watch));
        Some(watch)
    }

    fn explain(&self, is_out_of_watches: bool) {
        if is_out_of_watches {
            self.out_of_watches.call_once(|| {
                log::warn!("out of inotify watches, so some changes take seconds to show; raise fs.inotify.max_user_watches");
            });
        }
    }

    pub fn sharers(&self, descriptor: i32) -> Vec<Arc<Watch>> {
        let table = self.table.lock();
        let sharers = table.by_descriptor.get(&descriptor).into_iter().flatten();
        sharers.filter_map(Weak::upgrade).collect()
    }

    /// Those of `folder` and of all that is below it.
    pub fn within(&self, folder: &Path) -> Vec<Arc<Watch>> {
        let table = self.table.lock();
        let onward = table.by_path.range((Arc::from(folder), 0)..);
        let within = onward.take_while(|((path, _), _)| path.starts_with(folder));
        within.filter_map(|(_, watch)| watch.upgrade()).collect()
    }

    /// The paths of the folders that are watched.
    pub fn folders(&self) -> Vec<Arc<Path>> {
        let all = self.within(Path::new("")).into_iter();
        all.filter(|watch| !watch.is_gone.load(Ordering::Relaxed)).map(|it| it.path()).collect()
    }

    pub fn follow_move(&self, from: &Path, to: &Path) {
        for watch in &self.within(from) {
            let (mut table, former) = (self.table.lock(), watch.path());
            let below = former.iter().skip(from.iter().count());
            *watch.path.lock() = to.iter().chain(below).collect::<PathBuf>().into();
            table.by_path.remove(&(former, watch.serial));
            table.by_path.insert((watch.path(), watch.serial), Arc::downgrade(watch));
        }
    }
}
