//! Pushes small members into the page cache, since whoever reads one file of an archive usually
//! reads the rest, and a push costs a fraction of a request.
//!
//! The first few go while the reader waits for its answer. With that lead, the rest can go while it
//! is at work.

use std::vec;

use parking_lot::{Mutex, MutexGuard};

use super::guess::quietly;
use super::habit::Habit;
use super::inode::{Ino, Inode, Kind, MAX_PUSHED_LEN};
use super::kernel::Kernel;
use super::listeners::Listeners;
use super::recent::Resolved;
use super::resolver::Resolver;
use crate::base::error::Result;
use crate::base::limits::KIB;
use crate::content::Content;

const MAX_BATCH_LEN: u64 = 512 * KIB;
const MAX_BATCH_FILES: usize = 64;
/// How many of a folder's inodes are looked at to find those.
const MAX_SEARCHED: usize = 256;
/// How much is pushed before the answer.
const LEAD_LEN: u64 = 16 * KIB;
/// How much is read between two looks at the file that it comes from.
const STEP_LEN: u64 = 16 * KIB;

#[derive(Clone, Copy)]
pub enum Occasion {
    Read(Ino),
    /// The kernel now has an inode for everything in this archive.
    EndOfListing(Ino),
}

pub struct Prefetcher {
    /// A push waits for any read of the same page, so only one thread pushes at a time.
    turn: Mutex<()>,
    habit: Mutex<Habit>,
    /// With one core, the reader would overtake whatever came after the answer.
    lead_len: u64,
}

impl Prefetcher {
    pub fn new(cores: usize) -> Self {
        let lead_len = if cores > 1 { LEAD_LEN } else { MAX_BATCH_LEN };
        Self { turn: Mutex::default(), habit: Mutex::default(), lead_len }
    }

    pub fn is_walk_reading(&self) -> bool {
        self.habit.lock().reads_what_it_lists()
    }

    /// Pushes what `occasion` calls for, and runs `answer` on the way.
    pub fn around(
        &self,
        occasion: Occasion,
        (resolver, kernel, listeners): (&Resolver, &Kernel, &Listeners),
        answer: impl FnOnce(),
    ) {
        let Some(mut batch) = quietly(|| self.batch(occasion, resolver, kernel)).flatten() else {
            return answer();
        };
        let mut goes_on = quietly(|| batch.push(self.lead_len));
        answer();
        while goes_on == Some(true) {
            listeners.call_for_relief();
            goes_on = quietly(|| batch.push(STEP_LEN));
        }
    }

    fn batch<'a>(
        &'a self,
        occasion: Occasion,
        resolver: &'a Resolver,
        kernel: &'a Kernel,
    ) -> Result<Option<Batch<'a>>> {
        let is_due = match occasion {
            Occasion::Read(ino) => resolver.inodes.lock().mark_read(ino),
            Occasion::EndOfListing(folder) => self.habit.lock().expects_reads_in(folder),
        };
        let Some(turn) = is_due.then(|| self.turn.try_lock()).flatten() else { return Ok(None) };
        let members = self.unread(occasion, resolver);
        let Some(first) = members.first() else { return Ok(None) };
        let folder = resolver.with(first.parent, |folder| Ok(folder.clone()))?;
        let members = members.into_iter();
        Ok(Some(Batch { resolver, kernel, folder, members, len: 0, _turn: turn }))
    }

    /// In the order in which they are likely to be read.
    fn unread(&self, occasion: Occasion, resolver: &Resolver) -> Vec<Inode> {
        let (inodes, mut habit) = (resolver.inodes.lock(), self.habit.lock());
        let mut members = match occasion {
            Occasion::Read(ino) => {
                let siblings = inodes.unread_siblings(ino, MAX_SEARCHED);
                habit.note_read(ino, &siblings);
                siblings
            }
            Occasion::EndOfListing(folder) => inodes.unread_children(folder, MAX_SEARCHED),
        };
        habit.arrange(&mut members);
        members.truncate(MAX_BATCH_FILES);
        members
    }
}

struct Batch<'a> {
    resolver: &'a Resolver,
    kernel: &'a Kernel,
    folder: Resolved,
    members: vec::IntoIter<Inode>,
    /// Of those that have been taken from it.
    len: u64,
    _turn: MutexGuard<'a, ()>,
}

impl Batch<'_> {
    /// Pushes about `len` more bytes, and tells whether to go on.
    fn push(&mut self, len: u64) -> Result<bool> {
        let step = self.take(len)?;
        let contents: Vec<_> = step.iter().map(|(_, content)| content).collect();
        for (&(ino, _), outcome) in step.iter().zip(Content::read_together(&contents)) {
            let was_unread = self.resolver.inodes.lock().mark_read(ino);
            // A damaged neighbour is left to fail when it is read.
            if let (true, Ok(bytes)) = (was_unread, outcome)
                && !self.kernel.store(ino, &bytes)
            {
                return Ok(false);
            }
        }
        Ok(self.len < MAX_BATCH_LEN && self.members.len() > 0)
    }

    fn take(&mut self, len: u64) -> Result<Vec<(Ino, Content)>> {
        let (mut step, end) = (Vec::new(), self.len + len);
        while self.len < end
            && let Some(inode) = self.members.next()
        {
            if self.resolver.inodes.lock().kind(inode.ino) != Some(Kind::Unread) {
                continue;
            }
            let child = self.resolver.child(&self.folder, &inode)?;
            let Some(child) = child.filter(|child| child.unchecked.is_empty()) else { continue };
            let size = child.node.stat().size;
            if let Some(content) = child.node.content().filter(|_| size <= MAX_PUSHED_LEN) {
                step.push((inode.ino, content.clone()));
                // Pushing costs by the page.
                self.len += size.next_multiple_of(4 * KIB);
            }
        }
        Ok(step)
    }
}
