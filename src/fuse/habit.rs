//! What the latest reads say of those to come.

use super::inode::{Ino, Inode};

/// How many archives in a row must be read straight after their listing, before the next is
/// expected to be.
const CONVINCING: u8 = 2;
/// Reads of pushed files go unseen. So after this many archives, one is left for the reader to ask for.
const ON_TRUST: u8 = 16;
/// Among fewer, a file has the lowest number too often by chance.
const TELLING_SIBLINGS: usize = 4;

#[derive(Default)]
pub struct Habit {
    /// The archive that was listed last, until something is read from it.
    awaited: Option<Ino>,
    streak: u8,
    trust: u8,
    /// `cp` reads a folder in the order of its inode numbers, and `tar` in that of its listing.
    goes_by_number: bool,
}

impl Habit {
    /// Called as the listing of `archive` ends.
    pub fn expects_reads_in(&mut self, archive: Ino) -> bool {
        if self.trust > 0 {
            self.trust -= 1;
            return true;
        }
        if self.awaited.replace(archive).is_some() {
            self.streak = 0;
        }
        false
    }

    /// For the first read of `ino`, which has the `unread` siblings.
    pub fn note_read(&mut self, ino: Ino, unread: &[Inode]) {
        if unread.len() >= TELLING_SIBLINGS {
            self.goes_by_number = unread.iter().all(|sibling| sibling.ino > ino);
        }
        let is_theirs = |archive: &mut Ino| unread.first().is_some_and(|it| it.parent == *archive);
        if self.awaited.take_if(is_theirs).is_some() {
            self.streak = CONVINCING.min(self.streak + 1);
            self.trust = if self.streak == CONVINCING { ON_TRUST } else { 0 };
        }
    }

    /// Takes `members` from the order of their listing into the reader's.
    pub fn arrange(&self, members: &mut [Inode]) {
        if self.goes_by_number {
            members.sort_unstable_by_key(|inode| inode.ino);
        }
    }
}
