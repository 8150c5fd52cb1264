//! Work that the keeper thread has to do later, and the bell that wakes it.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use parking_lot::Mutex;

use super::inode::Ino;
use crate::base::bell::Bell;
use crate::source::Freshness;

#[derive(Default)]
struct Queue {
    /// With the device in SOURCE that each comes from.
    by_time: BTreeMap<(Instant, Ino), u64>,
    due: HashMap<Ino, Instant>,
}

pub struct Reminders {
    /// Inodes whose listing or bytes the kernel must drop. It has no timeout of its own for those.
    queue: Mutex<Queue>,
    was_used: AtomicBool,
    is_asleep: AtomicBool,
    bell: Bell,
}

impl Reminders {
    pub fn new() -> io::Result<Self> {
        Ok(Self {
            queue: Mutex::default(),
            was_used: false.into(),
            is_asleep: false.into(),
            bell: Bell::new()?,
        })
    }

    /// Has the pages of `ino` dropped when `freshness` runs out, if it ever does.
    pub fn drop_pages(&self, ino: Ino, device: u64, freshness: Freshness) {
        let Some(deadline) = freshness.deadline() else {
            return;
        };
        let mut queue = self.queue.lock();
        if queue.due.get(&ino).is_none_or(|&due| deadline < due) {
            if let Some(later) = queue.due.insert(ino, deadline) {
                queue.by_time.remove(&(later, ino));
            }
            queue.by_time.insert((deadline, ino), device);
            if queue.by_time.keys().next() == Some(&(deadline, ino)) {
                self.wake();
            }
        }
    }

    pub fn next_due(&self) -> Option<Instant> {
        self.queue.lock().by_time.keys().next().map(|&(due, _)| due)
    }

    pub fn take_due(&self) -> Option<(Ino, u64)> {
        let mut queue = self.queue.lock();
        let first = queue.by_time.first_entry().filter(|first| first.key().0 <= Instant::now())?;
        let ((_, ino), device) = first.remove_entry();
        queue.due.remove(&ino);
        Some((ino, device))
    }

    /// Called for each request, so that the keeper tidies up once they stop.
    pub fn note_use(&self) {
        self.was_used.store(true, Ordering::SeqCst);
        if self.is_asleep.load(Ordering::SeqCst) && self.is_asleep.swap(false, Ordering::SeqCst) {
            self.wake();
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

    pub fn wake(&self) {
        self.bell.ring();
    }

    pub fn bell(&self) -> &Bell {
        &self.bell
    }
}
