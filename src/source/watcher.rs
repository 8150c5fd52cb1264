//! Changes in SOURCE, from inotify.

use std::collections::{HashMap, VecDeque};
use std::ffi::OsStr;
use std::io;
use std::mem::{self, MaybeUninit};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::Mutex;
use rustix::fs::inotify::{self, ReadFlags};

use super::freshness::Moment;
use super::watch::{Watch, Watches};
use crate::base::bell::Bell;
use crate::base::fingerprint::Fingerprint;

/// Events read in one go, so that a busy writer cannot keep the first from being acted on.
const BATCH_LEN: usize = 8192;
const REMEMBERED_WRITES: usize = 16_384;
/// The two halves of a rename are next to each other, but for other renames at the same time.
const REMEMBERED_DEPARTURES: usize = 64;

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
    pub(super) watches: Arc<Watches>,
    inbox: Mutex<Inbox>,
    /// Rings when events have been read that nobody has taken.
    bell: Bell,
    moment: AtomicU64,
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

impl Watcher {
    pub fn new() -> io::Result<Arc<Self>> {
        Ok(Arc::new(Self {
            watches: Watches::new()?,
            inbox: Mutex::default(),
            bell: Bell::new()?,
            moment: AtomicU64::new(0),
        }))
    }

    pub(super) fn moment(&self) -> Moment {
        Moment(self.moment.load(Ordering::SeqCst))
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
        [self.watches.inotify(), self.bell.as_fd()]
    }

    /// Reads the events that are waiting, and gives the moment after them.
    pub(super) fn catch_up(&self) -> Moment {
        let mut inbox = self.inbox.lock();
        let (before, next) = (inbox.changes.len(), Moment(self.moment().0 + 1));
        let mut buffer = [MaybeUninit::uninit(); 8192];
        let mut reader = inotify::Reader::new(self.watches.inotify(), &mut buffer);
        let mut count = 0;
        while (count < BATCH_LEN || !reader.is_buffer_empty())
            && let Ok(event) = reader.next()
        {
            count += 1;
            if event.events().contains(ReadFlags::QUEUE_OVERFLOW) {
                self.watches.within(Path::new("")).iter().for_each(|watch| watch.touch(true));
                inbox.forget_writes(next);
                inbox.changes.push(Change::Unknown);
            }
            for watch in self.watches.sharers(event.wd()) {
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
        let (flags, folder) = (raw.events(), watch.path());
        let Some(name) = raw.file_name() else {
            if flags.contains(ReadFlags::IGNORED) {
                watch.note_gone();
            }
            watch.touch(false);
            return inbox.changes.push(Change::Folder(folder.to_path_buf()));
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
            self.watches.follow_move(from, &path);
        }
        watch.touch(event != Event::Modified);
        let echo = watch.echo().filter(|echo| echo.follows_files || event != Event::Modified);
        let change = Change::Entry(path, event);
        if inbox.changes.last() != Some(&change) {
            let echoed = echo.map(|echo| folder.join(OsStr::from_bytes(echo.name)));
            inbox.changes.extend(echoed.map(|path| Change::Entry(path, Event::Modified)));
            inbox.changes.push(change);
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
