//! Tells the kernel to drop what a change in SOURCE has made untrue.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use fuser::INodeNo;

use super::Core;
use super::inode::{Ino, Inode, Kind};
use super::inodes::Inodes;
use crate::source::{Change, Event};
use crate::tree::{Layout, Reach, reach_of_change};

/// What a batch of changes bears on.
#[derive(Default)]
pub struct Outdated {
    reach: BTreeSet<Reach>,
    /// Folders whose own stat and listing are out of date.
    folders: BTreeSet<PathBuf>,
    removed: BTreeSet<PathBuf>,
    /// Folders that a change in another has a bearing on, and whose own watch saw nothing.
    afar: BTreeSet<PathBuf>,
}

impl Outdated {
    pub fn add(&mut self, change: &Change) {
        match change {
            Change::Entry { folder, name, event } => {
                for reach in reach_of_change(folder, name.as_bytes()) {
                    self.afar.extend((reach.folder() != folder).then(|| reach.folder().to_owned()));
                    self.add_reach(reach);
                }
                if *event == Event::Removed {
                    self.removed.insert(folder.join(name));
                }
            }
            Change::Folder(folder) => {
                self.folders.insert(folder.clone());
            }
            Change::Unknown => self.add_reach(Reach::Folder(PathBuf::new())),
        }
    }

    fn add_reach(&mut self, reach: Reach) {
        if !self.folders.contains(reach.folder()) {
            self.folders.insert(reach.folder().to_owned());
        }
        self.reach.insert(reach);
    }
}

type Held = Vec<(Ino, Inode)>;

/// The inodes of the folder at `path` in SOURCE, whose names no layout changes.
fn folders_at(inodes: &Inodes, path: &Path) -> Vec<Ino> {
    path.iter().fold(vec![Ino::ROOT], |parents, name| {
        let versions = parents.into_iter().flat_map(|parent| inodes.named(parent, name.as_bytes()));
        versions.filter(|(_, inode)| inode.kind == Kind::Folder).map(|(ino, _)| ino).collect()
    })
}

impl Core {
    pub(super) fn invalidate(&self, outdated: &Outdated) {
        if let Some(archive) = self.tree.only_archive() {
            if outdated
                .reach
                .iter()
                .any(|reach| reach.folder() == Path::new("") && reach.includes(archive))
            {
                let children = self.inodes.lock().children(Ino::ROOT).collect();
                self.drop_trees(children, false);
                self.drop_pages(Ino::ROOT);
            }
            return;
        }
        outdated.afar.iter().for_each(|folder| self.tree.forget_listing(folder));
        for reach in &outdated.reach {
            let is_removed =
                |name| outdated.removed.contains(&reach.folder().join(OsStr::from_bytes(name)));
            let reached = self.in_folder(reach.folder(), |inodes, folder| match reach {
                Reach::Name(_, name) => inodes.named(folder, name).collect(),
                _ => inodes
                    .children(folder)
                    .filter(|(_, inode)| reach.includes(&inode.name))
                    .collect(),
            });
            self.drop_trees(reached, matches!(reach, Reach::Name(_, name) if is_removed(name)));
        }
        for folder in &outdated.folders {
            // Any change in a folder can renumber the names that a layout made up.
            if self.tree.layout() != Layout::NamedFork {
                let generated = self.in_folder(folder, |inodes, folder| {
                    inodes.children(folder).filter(|(_, inode)| inode.is_generated).collect()
                });
                self.drop_trees(generated, false);
            }
            let folders = folders_at(&self.inodes.lock(), folder);
            folders.into_iter().for_each(|ino| self.drop_pages(ino));
        }
    }

    fn in_folder(&self, path: &Path, select: impl Fn(&Inodes, Ino) -> Held) -> Held {
        let inodes = self.inodes.lock();
        folders_at(&inodes, path).into_iter().flat_map(|folder| select(&inodes, folder)).collect()
    }

    /// The lock is never held across a notification, which can wait for a request that needs it.
    fn drop_trees(&self, mut pending: Held, are_removed: bool) {
        while let Some((ino, inode)) = pending.pop() {
            // Gathered first, since the kernel forgets them when their folder goes.
            if inode.kind == Kind::Folder {
                pending.extend(self.inodes.lock().children(ino));
            }
            if let Some(notifier) = &*self.notifier.read() {
                let (parent, name) = (INodeNo(inode.parent.0), OsStr::from_bytes(&inode.name));
                // Merely expiring a folder that may still be there keeps `getcwd` working inside it.
                let is_expired = inode.kind == Kind::Folder
                    && !are_removed
                    && notifier.expire_entry(parent, name).is_ok();
                if !is_expired && let Err(error) = notifier.inval_entry(parent, name) {
                    log::debug!("cannot invalidate an entry: {error}");
                }
            }
            self.drop_pages(ino);
        }
    }

    /// Drops an inode's stat, and its bytes or its listing.
    pub(super) fn drop_pages(&self, ino: Ino) {
        if let Some(notifier) = &*self.notifier.read()
            && let Err(error) = notifier.inval_inode(INodeNo(ino.0), 0, 0)
        {
            log::debug!("cannot invalidate an inode: {error}");
        }
    }
}
