//! Work that the keeper thread has to do later, and the bell that wakes it.

use std::collections::{BTreeSet, HashSet};
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rustix::event::{EventfdFlags, eventfd};

use super::inode::Ino;

#[derive(Default)]
struct Queue {
    by_time: BTreeSet<(Instant, Ino)>,
    waiting: HashSet<Ino>,
}

pub struct Reminders {
    /// Inodes whose listing or bytes the kernel must drop. It has no timeout of its own for those.
    queue: Mutex<Queue>,
    was_used: AtomicBool,
    is_asleep: AtomicBool,
    bell: OwnedFd,
}

impl Reminders {
    pub fn new() -> io::Result<Self> {
        let bell = eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?;
        Ok(Self { queue: Mutex::default(), was_used: false.into(), is_asleep: false.into(), bell })
    }

    pub fn drop_pages_after(&self, ino: Ino, delay: Duration) {
        let mut queue = self.queue.lock();
        if queue.waiting.insert(ino) {
            let reminder = (Instant::now() + delay, ino);
            queue.by_time.insert(reminder);
            if queue.by_time.first() == Some(&reminder) {
                self.ring();
            }
        }
    }

    pub fn next_due(&self) -> Option<Instant> {
        self.queue.lock().by_time.first().map(|&(due, _)| due)
    }

    pub fn take_due(&self) -> Option<Ino> {
        let mut queue = self.queue.lock();
        queue.by_time.first().filter(|(due, _)| *due <= Instant::now())?;
        let (_, ino) = queue.by_time.pop_first()?;
        queue.waiting.remove(&ino);
        Some(ino)
    }

    /// Called for each request, so that the keeper tidies up once they stop.
    pub fn note_use(&self) {
        self.was_used.store(true, Ordering::SeqCst);
        if self.is_asleep.load(Ordering::SeqCst) && self.is_asleep.swap(false, Ordering::SeqCst) {
            self.ring();
        }
    }

    /// Whether there has been no request since the last call. The next one then rings the bell.
    pub fn fall_asleep_if_unused(&self) -> bool {
        self.is_asleep.store(true, Ordering::SeqCst);
        let was_used = self.was_used.swap(false, Ordering::SeqCst);
        if was_used {
            self.is_asleep.store(false, Ordering::SeqCst);
        }
        !was_used
    }

    pub fn is_asleep(&self) -> bool {
        self.is_asleep.load(Ordering::SeqCst)
    }

    // An eventfd fails only when it is already ringing, or already silent.
    fn ring(&self) {
        let _ = rustix::io::write(&self.bell, &1_u64.to_ne_bytes());
    }

    pub fn silence(&self) {
        let _ = rustix::io::read(&self.bell, &mut [0; 8]);
    }
}

impl AsFd for Reminders {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.bell.as_fd()
    }
}
