//! Reads the archives that a walk is about to enter, on a core that would otherwise stand idle.
//!
//! It only fills caches. Whatever goes wrong here comes up again when it counts.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use parking_lot::{Condvar, Mutex};

use super::guess::quietly;
use super::inode::Ino;
use super::listing::Listing;
use super::resolver::Resolver;
use super::route::Route;
use crate::base::error::Result;
use crate::base::limits::MIB;
use crate::tree::Node;

/// A larger archive is too much work to do on a guess.
const MAX_ARCHIVE_LEN: u64 = 4 * MIB;

#[derive(Default)]
struct Work {
    route: Route,
    /// On two cores, a walk that reads has one, and the thread that pushes to it has the other. That
    /// thread then does this work too, since a third would get in the reader's way.
    is_left_to_pusher: bool,
}

pub struct Scout {
    work: Mutex<Work>,
    has_work: Condvar,
    is_at_work: AtomicBool,
    cores: usize,
}

impl Scout {
    pub fn new(cores: usize) -> Self {
        Self { work: Mutex::default(), has_work: Condvar::new(), is_at_work: false.into(), cores }
    }

    /// Whether a core is left once the reader and this have theirs.
    pub fn leaves_a_core(&self) -> bool {
        self.cores > 1 + usize::from(self.is_at_work.load(Relaxed))
    }

    /// Called as the listing of `folder` begins.
    pub fn note_entry(&self, resolver: &Resolver, ino: Ino, folder: &Node, is_reading: bool) {
        if self.cores == 1 || !is_worth_reading(folder) {
            return;
        }
        let mut work = self.work.lock();
        work.route.enter(&resolver.inodes.lock(), ino);
        work.is_left_to_pusher = is_reading && self.cores == 2;
        if work.route.has_unread() && !work.is_left_to_pusher {
            self.has_work.notify_one();
        }
    }

    /// Called once the start of a listing has been sent, which keeps the reader busy for a while.
    pub fn read_in_passing(&self, resolver: &Resolver) {
        let mut work = self.work.lock();
        let next = if work.is_left_to_pusher { work.route.take_unread() } else { None };
        drop(work);
        if let Some(ino) = next {
            quietly(|| read(resolver, ino));
        }
    }

    /// Runs for as long as the process does.
    pub fn run(&self, resolver: &Resolver) -> ! {
        loop {
            let ino = self.next();
            quietly(|| read(resolver, ino));
        }
    }

    fn next(&self) -> Ino {
        let mut work = self.work.lock();
        loop {
            let next = if work.is_left_to_pusher { None } else { work.route.take_unread() };
            self.is_at_work.store(next.is_some(), Relaxed);
            match next {
                Some(ino) => return ino,
                None => self.has_work.wait(&mut work),
            }
        }
    }
}

/// A remote archive has been read along with its folder, and could stall.
pub fn is_worth_reading(folder: &Node) -> bool {
    folder.archive_file().is_some_and(|file| file.is_local() && file.len() <= MAX_ARCHIVE_LEN)
}

fn read(resolver: &Resolver, ino: Ino) -> Result<()> {
    resolver.with(ino, |folder| {
        if is_worth_reading(&folder.node)
            && let Some(listing) = Listing::of(&resolver.tree, &folder.node)?
        {
            resolver.recent.put_listing(ino, folder, listing);
        }
        Ok(())
    })
}
