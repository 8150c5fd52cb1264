//! What a batch of changes in SOURCE bears on.

use std::collections::{BTreeMap, BTreeSet};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::inode::Inode;
use crate::convention::Reach;
use crate::convention::readers::reach_of_change;
use crate::source::{Change, Event};

#[derive(Default)]
pub struct Outdated {
    /// By folder. Each folder's own stat and listing are out of date too.
    pub reach: BTreeMap<PathBuf, BTreeSet<Reach>>,
    /// The last thing that happened to each path.
    pub events: BTreeMap<PathBuf, Event>,
    /// Paths that were written to.
    pub written: BTreeSet<PathBuf>,
    /// Folders that a change in another has a bearing on, and whose own watch saw nothing.
    pub afar: BTreeSet<PathBuf>,
    /// Paths that may be new names for files that had only one.
    pub arrivals: BTreeSet<PathBuf>,
    /// Inodes as they were before they were renamed, each with its new path.
    pub renamed: Vec<(Inode, PathBuf)>,
}

impl Outdated {
    pub fn is_empty(&self) -> bool {
        self.reach.is_empty() && self.renamed.is_empty()
    }

    pub fn add(&mut self, change: &Change) {
        match change {
            Change::Entry(path, event) => self.add_event(path, event),
            Change::Folder(folder) => drop(self.reach.entry(folder.clone()).or_default()),
            Change::Unknown => self.add_reach(Reach::Folder(PathBuf::new())),
        }
    }

    fn add_event(&mut self, path: &Path, event: &Event) {
        match event {
            Event::Modified => drop(self.written.insert(path.into())),
            Event::Created | Event::MovedHere(None) => drop(self.arrivals.insert(path.into())),
            Event::MovedHere(Some(from)) if self.arrivals.remove(from) => {
                self.arrivals.insert(path.into());
            }
            _ => {}
        }
        if self.events.insert(path.into(), event.clone()).is_none()
            && let Some((folder, name)) = path.parent().zip(path.file_name())
        {
            for reach in reach_of_change(folder, name.as_bytes()) {
                self.afar.extend((reach.folder() != folder).then(|| reach.folder().to_owned()));
                self.add_reach(reach);
            }
        }
    }

    fn add_reach(&mut self, reach: Reach) {
        self.reach.entry(reach.folder().to_owned()).or_default().insert(reach);
    }
}
