//! The table of the inodes that the kernel holds.
//!
//! It is a few long arrays. Millions of small blocks would lie scattered among the cache's, and
//! their memory could not be given back when the kernel forgets them.

use std::collections::{BTreeMap, HashMap};
use std::iter::successors;
use std::sync::Arc;

use hashbrown::HashTable;

use super::inode::{Ino, Inode, Kind};
use crate::base::fingerprint::Fingerprint;
use crate::source::Watch;

/// A place in [`Inodes::rows`].
type Place = u32;
const NOWHERE: Place = Place::MAX;
/// Forgotten rows that are never worth a pass over the table.
const TOLERATED_HOLES: usize = 4096;

struct Row {
    ino: Ino,
    parent: Ino,
    name_start: usize,
    name_len: u16,
    kind: Kind,
    is_generated: bool,
    attempt: u8,
    /// Zero once it is forgotten. It sticks at its maximum, and the inode is then never released.
    lookups: u32,
    /// Its neighbours among its parent's children, in the order in which they came.
    earlier: Place,
    later: Place,
}

#[derive(Default)]
pub struct Inodes {
    rows: Vec<Row>,
    /// In the order of `rows`.
    names: Vec<u8>,
    by_path: HashTable<Place>,
    latest_child: HashMap<Ino, Place>,
    /// A folder is watched for as long as the kernel may have cached something from it.
    watches: BTreeMap<Ino, Box<[Arc<Watch>]>>,
}

impl Inodes {
    pub fn len(&self) -> usize {
        self.by_path.len()
    }

    pub fn get(&self, ino: Ino) -> Option<Inode> {
        Some(self.unpack(self.place_of(ino)?).1)
    }

    /// Counts one lookup by the kernel.
    pub fn remember(&mut self, inode: Inode, identity: Fingerprint) -> Ino {
        let Inode { parent, name, kind, is_generated, mut attempt } = inode;
        loop {
            let ino = parent.of_child(&name, identity, attempt);
            match self.place_of(ino) {
                Some(place) if self.has_path(place, parent, &name) => {
                    let known = &mut self.rows[place as usize];
                    known.lookups = known.lookups.saturating_add(1);
                    known.is_generated |= is_generated;
                    return ino;
                }
                Some(_) => attempt = attempt.wrapping_add(1),
                None => {
                    self.rows.push(Row {
                        ino,
                        parent,
                        name_start: self.names.len(),
                        name_len: name.len() as u16,
                        kind,
                        is_generated,
                        attempt,
                        lookups: 1,
                        earlier: NOWHERE,
                        later: NOWHERE,
                    });
                    self.names.extend(name);
                    self.link(self.rows.len() as Place - 1);
                    return ino;
                }
            }
        }
    }

    /// If this lets go of a folder's watches, gives the folder above it.
    pub fn forget(&mut self, ino: Ino, lookups: u64) -> Option<Ino> {
        let place = self.place_of(ino)?;
        let row = &mut self.rows[place as usize];
        if row.lookups < u32::MAX {
            row.lookups = u64::from(row.lookups).saturating_sub(lookups) as u32;
        }
        let parent = (row.lookups == 0).then_some(row.parent)?;
        self.unlink(place);
        if self.rows.len() - self.len() > TOLERATED_HOLES + self.len() / 3 {
            self.close_holes();
        }
        self.watches.remove(&ino).map(|_| parent)
    }

    pub fn hold_watches(&mut self, ino: Ino, watches: Vec<Arc<Watch>>) {
        if !watches.is_empty() && (ino == Ino::ROOT || self.place_of(ino).is_some()) {
            self.watches.insert(ino, watches.into());
        }
    }

    /// Notes that the kernel has asked for an inode's bytes, and tells whether it was unread.
    pub fn mark_read(&mut self, ino: Ino) -> bool {
        let row = self.place_of(ino).map(|place| &mut self.rows[place as usize]);
        row.filter(|row| row.kind == Kind::Unread).map(|row| row.kind = Kind::Other).is_some()
    }

    pub fn children(&self, parent: Ino) -> impl Iterator<Item = (Ino, Inode)> {
        self.chain(self.latest_child.get(&parent).copied(), |row| row.earlier)
            .map(|place| self.unpack(place))
    }

    /// The other children of its parent: those that came after it, and then those before.
    pub fn siblings(&self, ino: Ino) -> impl Iterator<Item = (Ino, Inode)> {
        let beyond = |step| self.chain(self.place_of(ino), step).skip(1);
        beyond(|row| row.later).chain(beyond(|row| row.earlier)).map(|place| self.unpack(place))
    }

    /// Every version of `name` in `parent`.
    pub fn named(&self, parent: Ino, name: &[u8]) -> impl Iterator<Item = (Ino, Inode)> {
        let candidates = self.by_path.iter_hash(parent.first_for(name).path_hash()).copied();
        candidates
            .filter(move |&place| self.has_path(place, parent, name))
            .map(|place| self.unpack(place))
    }

    fn place_of(&self, ino: Ino) -> Option<Place> {
        self.by_path.find(ino.path_hash(), |&place| self.rows[place as usize].ino == ino).copied()
    }

    fn name(&self, row: &Row) -> &[u8] {
        &self.names[row.name_start..][..row.name_len.into()]
    }

    fn has_path(&self, place: Place, parent: Ino, name: &[u8]) -> bool {
        let row = &self.rows[place as usize];
        row.parent == parent && self.name(row) == name
    }

    fn unpack(&self, place: Place) -> (Ino, Inode) {
        let row @ &Row { ino, parent, kind, is_generated, attempt, .. } =
            &self.rows[place as usize];
        (ino, Inode { parent, name: self.name(row).into(), kind, is_generated, attempt })
    }

    fn chain(&self, first: Option<Place>, step: fn(&Row) -> Place) -> impl Iterator<Item = Place> {
        successors(first, move |&place| {
            Some(step(&self.rows[place as usize])).filter(|&next| next != NOWHERE)
        })
    }

    fn link(&mut self, place: Place) {
        let Self { rows, by_path, latest_child, .. } = self;
        let row = &mut rows[place as usize];
        let earlier = latest_child.insert(row.parent, place).unwrap_or(NOWHERE);
        (row.earlier, row.later) = (earlier, NOWHERE);
        if earlier != NOWHERE {
            rows[earlier as usize].later = place;
        }
        let hash = |&place: &Place| rows[place as usize].ino.path_hash();
        by_path.insert_unique(hash(&place), place, hash);
    }

    fn unlink(&mut self, place: Place) {
        let Row { ino, parent, earlier, later, .. } = self.rows[place as usize];
        if let Ok(entry) = self.by_path.find_entry(ino.path_hash(), |&other| other == place) {
            entry.remove();
        }
        if earlier != NOWHERE {
            self.rows[earlier as usize].later = later;
        }
        match (earlier, later) {
            (NOWHERE, NOWHERE) => drop(self.latest_child.remove(&parent)),
            (_, NOWHERE) => drop(self.latest_child.insert(parent, earlier)),
            _ => self.rows[later as usize].earlier = earlier,
        }
    }

    fn close_holes(&mut self) {
        self.rows.retain(|row| row.lookups > 0);
        self.rows.shrink_to_fit();
        let mut names_len = 0;
        for row in &mut self.rows {
            let name = row.name_start..row.name_start + usize::from(row.name_len);
            self.names.copy_within(name.clone(), names_len);
            (row.name_start, names_len) = (names_len, names_len + name.len());
        }
        self.names.truncate(names_len);
        self.names.shrink_to_fit();
        (self.by_path, self.latest_child) =
            (HashTable::with_capacity(self.rows.len()), HashMap::new());
        (0..self.rows.len() as Place).for_each(|place| self.link(place));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(parent: u64, name: &str) -> Inode {
        Inode::new(Ino(parent), name.as_bytes(), Kind::Other, false)
    }

    fn names(inodes: impl Iterator<Item = (Ino, Inode)>) -> Vec<String> {
        inodes.map(|(_, inode)| String::from_utf8(inode.name.into()).unwrap()).collect()
    }

    #[test]
    fn an_inode_goes_when_every_lookup_is_forgotten() {
        let mut inodes = Inodes::default();
        let [ino, again] = [(); 2].map(|()| inodes.remember(file(1, "a"), Fingerprint(7)));
        assert_eq!(ino, again);
        inodes.forget(ino, 1);
        assert_eq!(inodes.len(), 1);
        inodes.forget(ino, 1);
        assert_eq!((inodes.len(), inodes.children(Ino::ROOT).count()), (0, 0));
    }

    #[test]
    fn two_paths_never_share_a_number() {
        let mut inodes = Inodes::default();
        let contested = inodes.remember(file(1, "a"), Fingerprint(7));
        inodes.names[0] = b'b';
        let ino = inodes.remember(file(1, "a"), Fingerprint(7));
        assert_ne!(ino, contested);
        assert!(inodes.get(ino).is_some_and(|inode| inode.is(ino, Fingerprint(7))));
        assert_eq!(inodes.named(Ino::ROOT, b"a").count(), 1);
    }

    #[test]
    fn forgetting_most_keeps_the_rest_in_order_and_gives_the_room_back() {
        let mut inodes = Inodes::default();
        let mut remember = |n: u64| inodes.remember(file(n % 2, &n.to_string()), Fingerprint(n));
        let all: Vec<_> = (0..50_000).map(&mut remember).collect();
        let kept = [1, 20_000, 20_001, 30_001];
        for place in (0..all.len()).map(|n| n * 7 % all.len()).filter(|n| !kept.contains(n)) {
            inodes.forget(all[place], 1);
        }
        assert_eq!(names(inodes.children(Ino(1))), ["30001", "20001", "1"]);
        assert_eq!(names(inodes.siblings(all[20_001])), ["30001", "1"]);
        assert_eq!(names(inodes.named(Ino(0), b"20000")), ["20000"]);
        assert!(inodes.rows.capacity() < 2 * TOLERATED_HOLES);
    }
}
