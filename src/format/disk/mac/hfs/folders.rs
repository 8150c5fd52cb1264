//! Gives each file its pathname, from the IDs of the folders above it.
//!
//! A folder that cannot be reached from the top is shown there, under a name with its ID in it.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::catalogue::{Catalogue, Folder, FolderId, Item, ROOT};
use crate::base::error::{Problem, problem};
use crate::base::limits::MAX_PATH_DEPTH;
use crate::format::Member;

/// Leaves a level for the file, and one for the volume's own folder.
const MAX_DEPTH: usize = MAX_PATH_DEPTH - 2;
/// In all of a volume's pathnames together. A record of 100 bytes can stand for a very long one.
const MAX_COMPONENTS: usize = 8_000_000;

/// Where a folder is shown.
struct Place {
    above: FolderId,
    name: String,
    depth: usize,
}

struct Places<'a> {
    folders: &'a HashMap<FolderId, Folder>,
    known: HashMap<FolderId, Place>,
    problems: &'a mut Vec<Problem>,
}

pub fn arrange(catalogue: Catalogue, problems: &mut Vec<Problem>) -> Vec<Member> {
    let Catalogue { items, folders, is_complete } = catalogue;
    let mut places = Places { folders: &folders, known: HashMap::new(), problems };
    if !is_complete {
        places.report_shortfalls(&items);
    }
    let mut components = 0;
    let place = |Item { parent, member }| {
        let folders = places.pathname(parent);
        components += folders.len();
        (components <= MAX_COMPONENTS).then_some(Member { folders, ..member })
    };
    let members = items.into_iter().map_while(place).collect();
    if components > MAX_COMPONENTS {
        problems.push(problem!(
            "Its pathnames have more than the limit of {MAX_COMPONENTS} components in all, so the rest are not listed."
        ));
    }
    members
}

impl Places<'_> {
    fn pathname(&mut self, mut id: FolderId) -> Vec<String> {
        self.settle(id);
        let mut names = Vec::with_capacity(self.depth(id));
        while let Some(place) = self.known.get(&id) {
            names.push(place.name.clone());
            id = place.above;
        }
        names.reverse();
        names
    }

    fn depth(&self, id: FolderId) -> usize {
        self.known.get(&id).map_or(0, |place| place.depth)
    }

    /// Finds the place of a folder and of those above it, each of them only once.
    fn settle(&mut self, mut id: FolderId) {
        let (mut trail, mut on_trail) = (Vec::new(), HashSet::new());
        while id != ROOT && !self.known.contains_key(&id) {
            match self.folders.get(&id) {
                None => self.set_apart(id, "is missing from the catalogue"),
                Some(_) if !on_trail.insert(id) => self.set_apart(id, "is inside itself"),
                Some(folder) => {
                    trail.push((id, folder));
                    id = folder.parent;
                }
            }
        }
        for (id, folder) in trail.into_iter().rev() {
            let depth = self.depth(folder.parent) + 1;
            // The folder at which a loop was cut has its place already.
            if self.depth(id) > 0 {
                continue;
            } else if depth > MAX_DEPTH {
                self.set_apart(id, &format!("is past the limit of {MAX_DEPTH} levels"));
            } else {
                let place = Place { above: folder.parent, name: folder.name.clone(), depth };
                self.known.insert(id, place);
            }
        }
    }

    fn set_apart(&mut self, id: FolderId, fault: &str) {
        let (subject, name) = (self.title(id), format!("Lost folder {id}"));
        self.problems.push(problem!("{subject} {fault}, so what it holds is in {name}."));
        self.known.insert(id, Place { above: ROOT, name, depth: 1 });
    }

    fn title(&self, id: FolderId) -> String {
        match self.folders.get(&id) {
            _ if id == ROOT => "The top folder".to_owned(),
            Some(folder) => format!("The folder {}", folder.name),
            None => "A folder".to_owned(),
        }
    }

    /// A count that is wrong by itself is common and harmless, so this is for a catalogue that
    /// is known to lack records.
    fn report_shortfalls(&mut self, items: &[Item]) {
        let counted = |(&id, folder): (&FolderId, &Folder)| Some((id, folder.item_count?));
        let mut lacking: BTreeMap<_, _> = self.folders.iter().filter_map(counted).collect();
        for item in items {
            lacking.entry(item.parent).and_modify(|count| *count = count.saturating_sub(1));
        }
        for (id, count) in lacking.into_iter().filter(|&(_, count)| count > 0) {
            self.problems.push(problem!("{} has lost {count} of its items.", self.title(id)));
        }
    }
}
