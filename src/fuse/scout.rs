//! Reads the archives that a walk is about to enter, on a core that would otherwise stand idle.
//!
//! It only fills caches. Whatever goes wrong here comes up again when it counts.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use parking_lot::{Condvar, Mutex};

use super::inode::Ino;
use super::listing::Listing;
use super::recent::LISTINGS;
use super::resolver::Resolver;
use crate::base::error::Result;
use crate::base::limits::MIB;
use crate::tree::Node;

/// How many folders are added to the route at a time, once fewer than that are left on it.
const STRETCH: usize = LISTINGS.get() / 3;
/// How many entries are passed over in search of those.
const MAX_SEARCHED: usize = 256;
/// A larger archive is too much work to do on a guess.
const MAX_ARCHIVE_LEN: u64 = 4 * MIB;

#[derive(Default)]
struct Route {
    /// The folders that a walk in the order of the listing would enter next.
    ahead: VecDeque<Ino>,
    /// How many of the last of them have yet to be read.
    unread: usize,
    /// On two cores, a walk that reads has one, and the thread that pushes to it has the other. That
    /// thread then does this work too, since a third would get in the reader's way.
    is_left_to_pusher: bool,
}

impl Route {
    fn take_unread(&mut self) -> Option<Ino> {
        self.unread = self.unread.checked_sub(1)?;
        Some(self.ahead[self.ahead.len() - 1 - self.unread])
    }
}

pub struct Scout {
    route: Mutex<Route>,
    has_work: Condvar,
    is_at_work: AtomicBool,
    cores: usize,
}

impl Scout {
    pub fn new(cores: usize) -> Self {
        Self { route: Mutex::default(), has_work: Condvar::new(), is_at_work: false.into(), cores }
    }

    /// Whether a core is left once the reader and this have theirs.
    pub fn leaves_a_core(&self) -> bool {
        self.cores > 1 + usize::from(self.is_at_work.load(Relaxed))
    }

    /// Called as the listing of `folder` begins. Two neighbours in a row make a walk.
    pub fn note_entry(&self, resolver: &Resolver, ino: Ino, folder: &Node, is_reading: bool) {
        if self.cores == 1 || !is_worth_reading(folder) {
            return;
        }
        let mut route = self.route.lock();
        let place = route.ahead.iter().position(|&expected| expected == ino);
        let Some(place) = place else {
            let ahead = resolver.inodes.lock().folders_after(ino, MAX_SEARCHED).take(2).collect();
            *route = Route { ahead, ..Route::default() };
            return;
        };
        route.ahead.drain(..=place);
        route.is_left_to_pusher = is_reading && self.cores == 2;
        // The walk would only wait for one that was begun just before it got there.
        route.unread = route.unread.min(route.ahead.len().saturating_sub(1));
        if route.ahead.len() < STRETCH {
            let (last, known) = (route.ahead.back().copied().unwrap_or(ino), route.ahead.len());
            let inodes = resolver.inodes.lock();
            route.ahead.extend(inodes.folders_after(last, MAX_SEARCHED).take(STRETCH));
            route.unread += route.ahead.len() - known;
        }
        if route.unread > 0 && !route.is_left_to_pusher {
            self.has_work.notify_one();
        }
    }

    /// Called once the start of a listing has been sent, which keeps the reader busy for a while.
    pub fn read_in_passing(&self, resolver: &Resolver) {
        let mut route = self.route.lock();
        let next = if route.is_left_to_pusher { route.take_unread() } else { None };
        drop(route);
        next.into_iter().for_each(|ino| read_quietly(resolver, ino));
    }

    /// Runs for as long as the process does.
    pub fn run(&self, resolver: &Resolver) -> ! {
        loop {
            read_quietly(resolver, self.next());
        }
    }

    fn next(&self) -> Ino {
        let mut route = self.route.lock();
        loop {
            let next = if route.is_left_to_pusher { None } else { route.take_unread() };
            self.is_at_work.store(next.is_some(), Relaxed);
            match next {
                Some(ino) => return ino,
                None => self.has_work.wait(&mut route),
            }
        }
    }
}

/// A remote archive has been read along with its folder, and could stall.
pub fn is_worth_reading(folder: &Node) -> bool {
    folder.archive_file().is_some_and(|file| file.is_local() && file.len() <= MAX_ARCHIVE_LEN)
}

fn read_quietly(resolver: &Resolver, ino: Ino) {
    let _ = catch_unwind(AssertUnwindSafe(|| read(resolver, ino)));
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
