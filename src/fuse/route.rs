//! Where a walk is expected to go next.

use std::collections::VecDeque;

use super::inode::Ino;
use super::inodes::Inodes;
use super::recent::LISTINGS;

/// How many folders are added at a time, once fewer than that are left.
const STRETCH: usize = LISTINGS.get() / 3;
/// How many entries are passed over in search of those.
const MAX_SEARCHED: usize = 256;
/// The numbers of folders seldom rise this often in a row by chance.
const TELLING_RISES: u8 = 6;

#[derive(Default)]
pub struct Route {
    ahead: VecDeque<Ino>,
    /// How many of the last of those have yet to be taken.
    unread: usize,
    last_entered: Option<Ino>,
    rises: u8,
    /// All the neighbours, sorted, for a walk that goes by inode number and not by the listing.
    /// `cp` does so, and `find` and `du` do in a large folder.
    by_number: Option<Vec<Ino>>,
}

impl Route {
    /// Two neighbours in a row make a walk.
    pub fn enter(&mut self, inodes: &Inodes, ino: Ino) {
        let has_risen = self.last_entered.replace(ino) < Some(ino);
        self.rises = if has_risen { self.rises.saturating_add(1) } else { 0 };
        let Some(place) = self.ahead.iter().position(|&expected| expected == ino) else {
            return self.start_anew(inodes, ino);
        };
        self.ahead.drain(..=place);
        // The walk would only wait for one that was begun just before it got there.
        self.unread = self.unread.min(self.ahead.len().saturating_sub(1));
        if self.ahead.len() < STRETCH {
            self.unread += self.extend(inodes, ino, STRETCH);
        }
    }

    pub fn has_unread(&self) -> bool {
        self.unread > 0
    }

    pub fn take_unread(&mut self) -> Option<Ino> {
        self.unread = self.unread.checked_sub(1)?;
        Some(self.ahead[self.ahead.len() - 1 - self.unread])
    }

    fn start_anew(&mut self, inodes: &Inodes, ino: Ino) {
        let sorted = || {
            let mut neighbours = inodes.folders_beside(ino);
            neighbours.sort_unstable();
            neighbours
        };
        let known = self.by_number.take();
        self.by_number = (self.rises >= TELLING_RISES).then(|| known.unwrap_or_else(sorted));
        self.ahead.clear();
        self.unread = 0;
        self.extend(inodes, ino, 2);
    }

    /// Adds up to `count` folders to the route that leads on from `ino`, and gives how many.
    fn extend(&mut self, inodes: &Inodes, ino: Ino, count: usize) -> usize {
        let (last, known) = (self.ahead.back().copied().unwrap_or(ino), self.ahead.len());
        match &self.by_number {
            Some(all) => {
                self.ahead.extend(all[all.partition_point(|&it| it <= last)..].iter().take(count));
            }
            None => self.ahead.extend(inodes.folders_after(last, MAX_SEARCHED).take(count)),
        }
        self.ahead.len() - known
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::super::inode::{Kind, Marks, Traits};
    use super::*;
    use crate::tree::Naming;

    const FOLDERS: usize = 1000;

    /// How many folders were taken from the route before a walk in that order reached them.
    fn foreseen(arrange: impl Fn(&mut Vec<Ino>)) -> usize {
        let traits =
            Traits { marks: Marks::default(), stamp: 0, kind: Kind::Folder, naming: Naming::Own };
        let (mut inodes, mut route, mut taken) =
            (Inodes::default(), Route::default(), HashSet::new());
        let add = |number: usize| inodes.remember(Ino::ROOT, &number.to_be_bytes(), traits).0;
        let mut walk = (0..FOLDERS).map(add).collect();
        arrange(&mut walk);
        let is_foreseen = |ino: &Ino| {
            let was_taken = taken.contains(ino);
            route.enter(&inodes, *ino);
            taken.extend(std::iter::from_fn(|| route.take_unread()));
            was_taken
        };
        walk.into_iter().filter(is_foreseen).count()
    }

    #[test]
    fn a_walk_by_listing_or_by_number_is_foreseen_and_any_other_is_not() {
        assert!(foreseen(|_| ()) > FOLDERS - 5);
        assert!(foreseen(|walk| walk.sort()) > FOLDERS - 15);
        assert!(foreseen(|walk| walk.sort_by_key(|ino| ino.0 as u32)) < FOLDERS / 20);
    }
}
