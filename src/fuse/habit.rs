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
    pub fn reads_what_it_lists(&self) -> bool {
        self.streak == CONVINCING
    }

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
            self.trust = if self.reads_what_it_lists() { ON_TRUST } else { 0 };
        }
    }

    /// Takes `members` from the order of their listing into the reader's.
    pub fn arrange(&self, members: &mut [Inode]) {
        if self.goes_by_number {
            members.sort_unstable_by_key(|inode| inode.ino);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::inode::{Kind, Marks, Traits};
    use super::*;
    use crate::tree::Naming;

    fn members(archive: Ino, numbers: &[u64]) -> Vec<Inode> {
        let traits =
            Traits { marks: Marks::default(), stamp: 0, kind: Kind::Unread, naming: Naming::Own };
        let member = |&number| Inode { ino: Ino(number), parent: archive, name: [].into(), traits };
        numbers.iter().map(member).collect()
    }

    /// How many of `count` archives are pushed at the end of their listing.
    fn walk(habit: &mut Habit, count: u64, reads: bool) -> usize {
        let is_pushed = |archive: &Ino| {
            let is_pushed = habit.expects_reads_in(*archive);
            if reads && !is_pushed {
                habit.note_read(Ino(9), &members(*archive, &[7]));
            }
            is_pushed
        };
        (100..100 + count).map(Ino).filter(is_pushed).count()
    }

    #[test]
    fn only_a_walk_that_reads_is_pushed_to() {
        let mut habit = Habit::default();
        assert_eq!(walk(&mut habit, 100, false), 0);
        assert!(walk(&mut habit, 100, true) > 90);
        assert!(walk(&mut habit, 100, false) <= ON_TRUST.into());
        assert!(!habit.reads_what_it_lists());
    }

    #[test]
    fn a_reader_that_starts_at_the_lowest_number_is_taken_to_go_on_so() {
        let order_after = |first| {
            let (mut habit, mut unread) = (Habit::default(), members(Ino::ROOT, &[8, 3, 9, 5]));
            habit.note_read(Ino(first), &unread);
            habit.arrange(&mut unread);
            Vec::from_iter(unread.iter().map(|inode| inode.ino.0))
        };
        assert_eq!(order_after(2), [3, 5, 8, 9]);
        assert_eq!(order_after(4), [8, 3, 9, 5]);
    }
}
