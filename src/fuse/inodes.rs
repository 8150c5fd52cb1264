//! The table of the inodes that the kernel holds.
//!
//! It is a few long arrays. Millions of small blocks would lie scattered among the cache's, and
//! their memory could not be given back when the kernel forgets them.

use std::collections::{BTreeMap, HashMap};
use std::iter::successors;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;

use hashbrown::HashTable;

use super::inode::{Ino, Inode, Kind, Traits};
use crate::source::Watch;
use crate::source::search::Clue;
use crate::tree::Naming;

/// A place in [`Inodes::rows`].
type Place = u32;
const NOWHERE: Place = Place::MAX;
/// Forgotten rows that are never worth a pass over the table.
const TOLERATED_HOLES: usize = 4096;

struct Row {
    ino: Ino,
    parent: Ino,
    traits: Traits,
    name_start: u32,
    name_len: u16,
    is_gone: bool,
    /// It sticks at its maximum, and the inode is then never released.
    lookups: u32,
    /// Its neighbours among its parent's children, in the order in which they came.
    earlier: Place,
    later: Place,
}

/// How to find something in SOURCE again once its name no longer leads to it.
#[derive(Clone, Copy)]
pub struct Trace {
    pub clue: Clue,
    /// Whether it is known to have left its folder, for a place that is not watched.
    pub is_lost: bool,
}

#[derive(Default)]
pub struct Inodes {
    rows: Vec<Row>,
    names: Vec<u8>,
    /// By the path that each was first given for.
    by_number: HashTable<Place>,
    /// Those that have been renamed since, by the path that they have now.
    renamed: HashTable<Place>,
    latest_child: HashMap<Ino, Place>,
    /// A folder is watched for as long as the kernel may have cached something from it.
    watches: BTreeMap<Ino, Box<[Arc<Watch>]>>,
    pub traces: BTreeMap<Ino, Trace>,
}

/// What the table has let go of.
pub struct Forgotten {
    pub ino: Ino,
    pub parent: Ino,
    pub kind: Kind,
    pub was_watched: bool,
}

impl Inodes {
    pub fn len(&self) -> usize {
        self.by_number.len()
    }

    pub fn get(&self, ino: Ino) -> Option<Inode> {
        Some(self.unpack(self.place_of(ino)?))
    }

    pub fn kind(&self, ino: Ino) -> Option<Kind> {
        Some(self.row(self.place_of(ino)?).traits.kind)
    }

    /// Counts one lookup by the kernel, and tells whether the pages that it has may be out of date.
    pub fn remember(&mut self, parent: Ino, name: &[u8], traits: Traits) -> (Ino, bool) {
        let known = self
            .places_named(parent, name)
            .find(|&place| self.row(place).traits.marks == traits.marks);
        if let Some(place) = known {
            let row = &mut self.rows[place as usize];
            let is_stale = row.traits.stamp != traits.stamp;
            let was_read = (row.traits.kind, traits.kind) == (Kind::Other, Kind::Unread);
            row.traits =
                Traits { kind: if was_read { Kind::Other } else { traits.kind }, ..traits };
            row.lookups = row.lookups.saturating_add(1);
            return (row.ino, is_stale);
        }
        let mut attempt = 0;
        let ino = loop {
            let ino = parent.of_child(name, traits.marks, attempt);
            if self.place_of(ino).is_none() {
                break ino;
            }
            attempt += 1;
        };
        let (name_start, name_len) = self.store_name(name);
        let (earlier, later) = (NOWHERE, NOWHERE);
        self.rows.push(Row {
            ino,
            parent,
            traits,
            name_start,
            name_len,
            is_gone: false,
            lookups: 1,
            earlier,
            later,
        });
        self.link(self.rows.len() as Place - 1, false);
        (ino, false)
    }

    /// Takes back `lookups`. A folder stays for as long as something that was moved into it does.
    pub fn forget(&mut self, mut ino: Ino, mut lookups: u64) -> Vec<Forgotten> {
        let mut forgotten = Vec::new();
        while let Some(place) = self.place_of(ino) {
            let row = &mut self.rows[place as usize];
            if row.lookups < u32::MAX {
                row.lookups = u64::from(row.lookups).saturating_sub(lookups) as u32;
            }
            if row.lookups > 0 || self.latest_child.contains_key(&ino) {
                break;
            }
            row.is_gone = true;
            let (parent, kind) = (row.parent, row.traits.kind);
            self.unlink(place);
            self.traces.remove(&ino);
            forgotten.push(Forgotten {
                ino,
                parent,
                kind,
                was_watched: self.watches.remove(&ino).is_some(),
            });
            (ino, lookups) = (parent, 0);
        }
        if self.rows.len() - self.len() > TOLERATED_HOLES + self.len() / 3 {
            self.close_holes();
        }
        forgotten
    }

    /// Gives an inode another path, unless that would put it inside itself.
    pub fn rename(&mut self, ino: Ino, parent: Ino, name: &[u8]) -> Option<()> {
        let mut above =
            successors(Some(parent), |&folder| Some(self.row(self.place_of(folder)?).parent));
        let place = self.place_of(ino).filter(|_| !above.any(|folder| folder == ino))?;
        self.unlink(place);
        let stored = self.store_name(name);
        let row = &mut self.rows[place as usize];
        let former = std::mem::replace(&mut row.parent, parent);
        (row.name_start, row.name_len) = stored;
        self.link(place, true);
        self.traces.entry(ino).and_modify(|trace| trace.is_lost = false);
        self.forget(former, 0);
        Some(())
    }

    /// Keeps an inode from ever being taken for the file that now has its name.
    pub fn retire(&mut self, ino: Ino) {
        if let Some(place) = self.place_of(ino) {
            self.rows[place as usize].traits.marks.identity ^= ino.0 as u32 | 1;
        }
    }

    pub fn hold_watches(&mut self, ino: Ino, watches: Vec<Arc<Watch>>) {
        if !watches.is_empty() && (ino == Ino::ROOT || self.place_of(ino).is_some()) {
            self.watches.insert(ino, watches.into());
        }
    }

    /// Notes that the kernel has asked for an inode's bytes, and tells whether it was unread.
    pub fn mark_read(&mut self, ino: Ino) -> bool {
        let traits = self.place_of(ino).map(|place| &mut self.rows[place as usize].traits);
        traits
            .filter(|traits| traits.kind == Kind::Unread)
            .map(|traits| traits.kind = Kind::Other)
            .is_some()
    }

    /// The children of `parent` whose name and naming are `wanted`.
    pub fn children(&self, parent: Ino, wanted: impl Fn(&[u8], Naming) -> bool) -> Vec<Inode> {
        self.chain(self.latest_child.get(&parent).copied(), |row| row.earlier)
            .filter(|&place| wanted(self.name(self.row(place)), self.row(place).traits.naming))
            .map(|place| self.unpack(place))
            .collect()
    }

    /// Those unread among `count` other children of its parent: the later ones, and then the earlier.
    pub fn unread_siblings(&self, ino: Ino, count: usize) -> Vec<Inode> {
        self.unread(self.siblings(ino).take(count))
    }

    /// Those unread among the last `count` children of `parent`, in the order in which they came.
    pub fn unread_children(&self, parent: Ino, count: usize) -> Vec<Inode> {
        let latest = self.latest_child.get(&parent).copied();
        let mut children = self.unread(self.chain(latest, |row| row.earlier).take(count));
        children.reverse();
        children
    }

    fn unread(&self, places: impl Iterator<Item = Place>) -> Vec<Inode> {
        let unread = places.filter(|&place| self.row(place).traits.kind == Kind::Unread);
        unread.map(|place| self.unpack(place)).collect()
    }

    /// The folders among the next `count` children of its parent.
    pub fn folders_after(&self, ino: Ino, count: usize) -> impl Iterator<Item = Ino> {
        self.folders(self.chain(self.place_of(ino), |row| row.later).skip(1).take(count))
    }

    /// All the other folders in its parent.
    pub fn folders_beside(&self, ino: Ino) -> Vec<Ino> {
        self.folders(self.siblings(ino)).collect()
    }

    fn folders(&self, places: impl Iterator<Item = Place>) -> impl Iterator<Item = Ino> {
        places
            .map(|place| self.row(place))
            .filter(|row| row.traits.kind == Kind::Folder)
            .map(|row| row.ino)
    }

    /// Every version of `name` in `parent`.
    pub fn named(&self, parent: Ino, name: &[u8]) -> impl Iterator<Item = Inode> {
        self.places_named(parent, name).map(|place| self.unpack(place))
    }

    /// The inodes of the folder at `path` in SOURCE, whose names no layout changes.
    pub fn folders_at(&self, path: &Path) -> Vec<Ino> {
        path.iter().fold(vec![Ino::ROOT], |parents, name| {
            let versions =
                parents.into_iter().flat_map(|parent| self.named(parent, name.as_bytes()));
            versions.filter(|inode| inode.traits.kind.is_folder()).map(|inode| inode.ino).collect()
        })
    }

    /// An inode, the folder that it is in, and so on up to one in the root.
    pub fn lineage(&self, ino: Ino) -> Vec<Inode> {
        successors(self.get(ino), |inode| self.get(inode.parent)).collect()
    }

    fn row(&self, place: Place) -> &Row {
        &self.rows[place as usize]
    }

    fn place_of(&self, ino: Ino) -> Option<Place> {
        self.by_number.find(ino.path_hash(), |&place| self.row(place).ino == ino).copied()
    }

    fn places_named(&self, parent: Ino, name: &[u8]) -> impl Iterator<Item = Place> {
        let hash = parent.first_for(name).path_hash();
        let candidates =
            self.renamed.iter_hash(hash).chain(self.by_number.iter_hash(hash)).copied();
        candidates.filter(move |&place| {
            self.row(place).parent == parent && self.name(self.row(place)) == name
        })
    }

    fn name(&self, row: &Row) -> &[u8] {
        name_in(&self.names, row)
    }

    fn store_name(&mut self, name: &[u8]) -> (u32, u16) {
        self.names.extend(name);
        ((self.names.len() - name.len()) as u32, name.len() as u16)
    }

    fn unpack(&self, place: Place) -> Inode {
        let row @ &Row { ino, parent, traits, .. } = self.row(place);
        Inode { ino, parent, name: self.name(row).into(), traits }
    }

    fn siblings(&self, ino: Ino) -> impl Iterator<Item = Place> {
        let beyond = |step| self.chain(self.place_of(ino), step).skip(1);
        beyond(|row| row.later).chain(beyond(|row| row.earlier))
    }

    fn chain(&self, first: Option<Place>, step: fn(&Row) -> Place) -> impl Iterator<Item = Place> {
        successors(first, move |&place| Some(step(self.row(place))).filter(|&next| next != NOWHERE))
    }

    fn link(&mut self, place: Place, may_be_renamed: bool) {
        let Self { rows, names, by_number, renamed, latest_child, .. } = self;
        let row = &mut rows[place as usize];
        let earlier = latest_child.insert(row.parent, place).unwrap_or(NOWHERE);
        (row.earlier, row.later) = (earlier, NOWHERE);
        if earlier != NOWHERE {
            rows[earlier as usize].later = place;
        }
        let first_hash = |&place: &Place| rows[place as usize].ino.path_hash();
        by_number.insert_unique(first_hash(&place), place, first_hash);
        let hash = |&place: &Place| current_hash(names, &rows[place as usize]);
        if may_be_renamed && hash(&place) != first_hash(&place) {
            renamed.insert_unique(hash(&place), place, hash);
        }
    }

    fn unlink(&mut self, place: Place) {
        let row @ &Row { ino, parent, earlier, later, .. } = &self.rows[place as usize];
        let current = (!self.renamed.is_empty()).then(|| current_hash(&self.names, row));
        for (table, hash) in
            [(&mut self.by_number, Some(ino.path_hash())), (&mut self.renamed, current)]
        {
            if let Some(Ok(entry)) =
                hash.map(|hash| table.find_entry(hash, |&other| other == place))
            {
                entry.remove();
            }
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
        self.rows.retain(|row| !row.is_gone);
        self.rows.shrink_to_fit();
        let mut names =
            Vec::with_capacity(self.rows.iter().map(|row| usize::from(row.name_len)).sum());
        for row in &mut self.rows {
            let start = names.len() as u32;
            names.extend(name_in(&self.names, row));
            row.name_start = start;
        }
        let has_renamed = !self.renamed.is_empty();
        (self.names, self.latest_child) = (names, HashMap::new());
        (self.by_number, self.renamed) =
            (HashTable::with_capacity(self.rows.len()), HashTable::new());
        (0..self.rows.len() as Place).for_each(|place| self.link(place, has_renamed));
    }
}

fn name_in<'a>(names: &'a [u8], row: &Row) -> &'a [u8] {
    &names[row.name_start as usize..][..row.name_len.into()]
}

fn current_hash(names: &[u8], row: &Row) -> u64 {
    row.parent.first_for(name_in(names, row)).path_hash()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuse::inode::Marks;

    fn remember(inodes: &mut Inodes, parent: Ino, name: &str) -> Ino {
        let traits =
            Traits { marks: Marks::default(), stamp: 0, kind: Kind::Unread, naming: Naming::Own };
        inodes.remember(parent, name.as_bytes(), traits).0
    }

    fn names(inodes: impl IntoIterator<Item = Inode>) -> Vec<String> {
        inodes.into_iter().map(|inode| String::from_utf8(inode.name.into()).unwrap()).collect()
    }

    #[test]
    fn an_inode_goes_when_every_lookup_is_forgotten() {
        let mut inodes = Inodes::default();
        let [ino, again] = [(); 2].map(|()| remember(&mut inodes, Ino::ROOT, "a"));
        assert_eq!(ino, again);
        inodes.forget(ino, 1);
        assert_eq!(inodes.len(), 1);
        inodes.forget(ino, 1);
        assert_eq!((inodes.len(), inodes.children(Ino::ROOT, |_, _| true).len()), (0, 0));
    }

    #[test]
    fn a_renamed_inode_keeps_its_number_and_its_new_folder() {
        let mut inodes = Inodes::default();
        let [moved, folder] = ["a", "d"].map(|name| remember(&mut inodes, Ino::ROOT, name));
        assert!(
            inodes.rename(moved, folder, b"b").is_some()
                && inodes.rename(folder, moved, b"e").is_none()
        );
        let successor = remember(&mut inodes, Ino::ROOT, "a");
        assert_ne!(successor, moved);
        assert_eq!(remember(&mut inodes, folder, "b"), moved);
        inodes.forget(folder, 1);
        assert_eq!(names(inodes.lineage(moved)), ["b", "d"]);
        inodes.forget(moved, 2);
        assert_eq!(inodes.len(), 1);
    }

    #[test]
    fn forgetting_most_keeps_the_rest_in_order_and_gives_the_room_back() {
        let mut inodes = Inodes::default();
        let all: Vec<_> =
            (0..50_000).map(|n| remember(&mut inodes, Ino(n % 2), &n.to_string())).collect();
        inodes.rename(all[20_000], Ino(0), b"moved");
        let kept = [1, 20_000, 20_001, 30_001];
        for place in (0..all.len()).map(|n| n * 7 % all.len()).filter(|n| !kept.contains(n)) {
            inodes.forget(all[place], 1);
        }
        assert_eq!(names(inodes.children(Ino(1), |_, _| true)), ["30001", "20001", "1"]);
        assert_eq!(names(inodes.unread_siblings(all[20_001], 9)), ["30001", "1"]);
        assert_eq!(names(inodes.named(Ino(0), b"moved")), ["moved"]);
        assert!(inodes.rows.capacity() < 2 * TOLERATED_HOLES);
    }
}
