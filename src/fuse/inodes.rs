//! The inodes that the kernel holds, each as no more than a parent and a name.
//!
//! A number is a hash, so that it is the same after an eviction or a remount. Its high half comes
//! from the path alone, which puts all versions of one path next to each other.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::fingerprint::Fingerprint;
use crate::source::Watch;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ino(pub u64);

const VERSION_BITS: u64 = 0xFFFF_FFFF;

impl Ino {
    pub const ROOT: Self = Self(1);

    /// The lowest number that `name` in this folder can have. It is positive as a signed number.
    fn first_for(self, name: &[u8]) -> u64 {
        (Fingerprint(self.0).with(name).0 >> 1 & !VERSION_BITS).max(VERSION_BITS + 1)
    }

    /// `attempt` moves on when two paths come to the same number.
    fn of_child(self, name: &[u8], identity: Fingerprint, attempt: u8) -> Self {
        let version = identity.with(name).with_number(self.0.wrapping_add(attempt.into()));
        Self(self.first_for(name) | version.0 & VERSION_BITS)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Folder,
    /// A small member that the kernel has not been given the bytes of.
    Unread,
    Other,
}

#[derive(Clone)]
pub struct Inode {
    pub parent: Ino,
    pub name: Box<[u8]>,
    pub kind: Kind,
    /// Whether a layout made up its name.
    pub is_generated: bool,
    /// It sticks at its maximum, and the inode is then never released.
    lookups: u32,
    attempt: u8,
}

impl Inode {
    pub fn new(parent: Ino, name: &[u8], kind: Kind, is_generated: bool) -> Self {
        Self { parent, name: name.into(), kind, is_generated, lookups: 1, attempt: 0 }
    }

    /// Whether the file that now has this inode's path is the one that `ino` was given to.
    pub fn is(&self, ino: Ino, identity: Fingerprint) -> bool {
        self.parent.of_child(&self.name, identity, self.attempt) == ino
    }
}

/// B-trees, unlike hash tables, give memory back as they empty and never pause to grow.
#[derive(Default)]
pub struct Inodes {
    by_number: BTreeMap<Ino, Inode>,
    by_parent: BTreeSet<(Ino, Ino)>,
    /// A folder is watched for as long as the kernel may have cached something from it.
    watches: BTreeMap<Ino, Box<[Arc<Watch>]>>,
}

impl Inodes {
    pub fn len(&self) -> usize {
        self.by_number.len()
    }

    pub fn get(&self, ino: Ino) -> Option<&Inode> {
        self.by_number.get(&ino)
    }

    /// Counts one lookup by the kernel.
    pub fn remember(&mut self, mut inode: Inode, identity: Fingerprint) -> Ino {
        use std::collections::btree_map::Entry;
        loop {
            let ino = inode.parent.of_child(&inode.name, identity, inode.attempt);
            match self.by_number.entry(ino) {
                Entry::Vacant(place) => {
                    self.by_parent.insert((inode.parent, ino));
                    place.insert(inode);
                    return ino;
                }
                Entry::Occupied(known)
                    if known.get().parent == inode.parent && known.get().name == inode.name =>
                {
                    let known = known.into_mut();
                    known.lookups = known.lookups.saturating_add(1);
                    known.is_generated |= inode.is_generated;
                    return ino;
                }
                Entry::Occupied(_) => inode.attempt = inode.attempt.wrapping_add(1),
            }
        }
    }

    pub fn forget(&mut self, ino: Ino, lookups: u64) {
        let Some(inode) = self.by_number.get_mut(&ino).filter(|inode| inode.lookups < u32::MAX)
        else {
            return;
        };
        inode.lookups = u64::from(inode.lookups).saturating_sub(lookups) as u32;
        if inode.lookups == 0 {
            self.by_parent.remove(&(inode.parent, ino));
            self.by_number.remove(&ino);
            self.watches.remove(&ino);
        }
    }

    pub fn hold_watches(&mut self, ino: Ino, watches: Vec<Arc<Watch>>) {
        if !watches.is_empty() && (ino == Ino::ROOT || self.by_number.contains_key(&ino)) {
            self.watches.insert(ino, watches.into());
        }
    }

    /// Notes that the kernel has asked for an inode's bytes, and tells whether it was unread.
    pub fn mark_read(&mut self, ino: Ino) -> bool {
        let unread = self.by_number.get_mut(&ino).filter(|inode| inode.kind == Kind::Unread);
        unread.map(|inode| inode.kind = Kind::Other).is_some()
    }

    fn children_in(
        &self,
        parent: Ino,
        first: u64,
        last: u64,
    ) -> impl Iterator<Item = (Ino, &Inode)> {
        let range = self.by_parent.range((parent, Ino(first))..=(parent, Ino(last)));
        range.filter_map(|&(_, ino)| Some((ino, self.by_number.get(&ino)?)))
    }

    pub fn children(&self, parent: Ino) -> impl Iterator<Item = (Ino, &Inode)> {
        self.children_in(parent, 0, u64::MAX)
    }

    /// The other children of `parent`, going round from `ino`.
    pub fn siblings(&self, parent: Ino, ino: Ino) -> impl Iterator<Item = (Ino, &Inode)> {
        self.children_in(parent, ino.0 + 1, u64::MAX).chain(self.children_in(parent, 0, ino.0 - 1))
    }

    /// Every version of `name` in `parent`.
    pub fn named<'a>(
        &'a self,
        parent: Ino,
        name: &'a [u8],
    ) -> impl Iterator<Item = (Ino, &'a Inode)> {
        let first = parent.first_for(name);
        self.children_in(parent, first, first | VERSION_BITS)
            .filter(move |(_, inode)| *inode.name == *name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(name: &str) -> Inode {
        Inode::new(Ino::ROOT, name.as_bytes(), Kind::Other, false)
    }

    #[test]
    fn an_inode_goes_when_every_lookup_is_forgotten() {
        let mut inodes = Inodes::default();
        let [ino, again] = [(); 2].map(|()| inodes.remember(file("a"), Fingerprint(7)));
        assert_eq!(ino, again);
        inodes.forget(ino, 1);
        assert_eq!(inodes.len(), 1);
        inodes.forget(ino, 1);
        assert_eq!((inodes.len(), inodes.by_parent.len()), (0, 0));
    }

    #[test]
    fn two_paths_never_share_a_number() {
        let mut inodes = Inodes::default();
        let contested = Ino::ROOT.of_child(b"a", Fingerprint(7), 0);
        inodes.by_number.insert(contested, file("other"));
        let ino = inodes.remember(file("a"), Fingerprint(7));
        assert_ne!(ino, contested);
        assert!(inodes.get(ino).is_some_and(|inode| inode.is(ino, Fingerprint(7))));
        assert_eq!(inodes.named(Ino::ROOT, b"a").count(), 1);
    }
}
