//! Tells the kernel to drop what a change in SOURCE has made untrue.

use std::collections::{BTreeSet, HashSet};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::inode::{Ino, Inode, Kind};
use super::kernel::Kernel;
use super::outdated::Outdated;
use super::resolver::Resolver;
use crate::convention::Reach;
use crate::source::{Change, Event};
use crate::tree::Naming;

pub struct Invalidator<'a> {
    pub resolver: &'a Resolver,
    pub kernel: &'a Kernel,
}

/// What has become of a name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Changed,
    /// It has left, and was not written to first.
    MovedAway,
    Removed,
}

/// The names in one folder that a batch of changes bears on.
struct Reached<'a> {
    names: HashSet<&'a [u8]>,
    wider: Vec<&'a Reach>,
}

impl<'a> Reached<'a> {
    fn new(reach: &'a BTreeSet<Reach>) -> Self {
        let mut reached = Self { names: HashSet::new(), wider: Vec::new() };
        for reach in reach {
            match reach {
                Reach::Name(_, name) => drop(reached.names.insert(name)),
                _ => reached.wider.push(reach),
            }
        }
        reached
    }

    fn includes(&self, name: &[u8]) -> bool {
        self.names.contains(name) || self.wider.iter().any(|reach| reach.includes(name))
    }
}

impl Invalidator<'_> {
    pub fn apply(&self, outdated: &Outdated) {
        if let Some(archive) = self.resolver.tree.only_archive() {
            if outdated
                .reach
                .get(Path::new(""))
                .is_some_and(|reach| Reached::new(reach).includes(archive))
            {
                self.children(Ino::ROOT, |_, _| true)
                    .into_iter()
                    .for_each(|child| self.drop_tree(child, Fate::Changed));
                self.kernel.drop_pages(Ino::ROOT);
            }
            return;
        }
        for (path, reach) in &outdated.reach {
            let folders = self.resolver.inodes.lock().folders_at(path);
            for folder in folders {
                if !reach.is_empty() {
                    self.in_folder(folder, &Reached::new(reach), |name| {
                        fate(outdated, &path.join(OsStr::from_bytes(name)))
                    });
                }
                self.kernel.drop_pages(folder);
            }
        }
    }

    /// Takes the name that a renamed inode had out of the kernel's hands.
    pub fn drop_former_name(&self, inode: &Inode) {
        self.drop_name(inode, Fate::MovedAway);
    }

    fn in_folder(&self, folder: Ino, reached: &Reached<'_>, fate: impl Fn(&[u8]) -> Fate) {
        let tree = &self.resolver.tree;
        for inode in self.reached_in(folder, reached) {
            let fate = fate(&inode.name);
            self.drop_tree(inode, fate);
        }
        if !tree.derives_names() {
            return;
        }
        // A real file can also take, or give back, a name that is wanted for another.
        let contested: HashSet<_> =
            reached.names.iter().flat_map(|name| tree.owners(name)).collect();
        let generated = self.children(folder, |name, naming| match naming {
            Naming::Own => false,
            Naming::Derived => {
                let mut owners = tree.owners(name).peekable();
                owners.peek().is_none()
                    || owners.any(|owner| reached.includes(&owner) || contested.contains(&owner))
            }
            Naming::Sidecars | Naming::Planned => true,
        });
        for inode in generated {
            if inode.traits.naming == Naming::Sidecars {
                self.reached_in(inode.ino, reached)
                    .into_iter()
                    .for_each(|sidecar| self.drop_tree(sidecar, Fate::Changed));
                self.drop_name(&inode, Fate::Changed);
                self.kernel.drop_pages(inode.ino);
            } else {
                self.drop_tree(inode, Fate::Changed);
            }
        }
    }

    fn reached_in(&self, folder: Ino, reached: &Reached<'_>) -> Vec<Inode> {
        if !reached.wider.is_empty() {
            return self.children(folder, |name, _| reached.includes(name));
        }
        let inodes = self.resolver.inodes.lock();
        reached.names.iter().flat_map(|name| inodes.named(folder, name)).collect()
    }

    fn children(&self, folder: Ino, wanted: impl Fn(&[u8], Naming) -> bool) -> Vec<Inode> {
        self.resolver.inodes.lock().children(folder, wanted)
    }

    fn drop_tree(&self, top: Inode, fate: Fate) {
        let mut pending = vec![top];
        while let Some(inode) = pending.pop() {
            // Gathered first, since the kernel forgets them when their folder goes.
            if inode.traits.kind == Kind::Folder {
                pending.extend(self.children(inode.ino, |_, _| true));
            }
            self.drop_name(&inode, fate);
            // What the kernel has of a file that is gone is still true, and a reader may need it.
            if fate == Fate::Changed || inode.traits.kind != Kind::Plain {
                self.kernel.drop_pages(inode.ino);
            }
        }
    }

    fn drop_name(&self, inode: &Inode, fate: Fate) {
        let may_be_in_use = inode.traits.kind.is_folder() && fate != Fate::Removed;
        if !(may_be_in_use && self.kernel.expire_name(inode.parent, &inode.name)) {
            self.kernel.drop_name(inode.parent, &inode.name);
        }
    }

    /// For a read of `ino` that has found a change which nothing reported. By the time that the
    /// reader hears of it, its next `open` has to find the new file.
    pub fn withdraw(&self, ino: Ino) {
        let (source, inodes) = (self.resolver.tree.source(), self.resolver.inodes.lock());
        let lineage = inodes.lineage(ino);
        let in_source = lineage.iter().position(|inode| inodes.traces.contains_key(&inode.ino));
        drop(inodes);
        let in_source = in_source.unwrap_or(lineage.len().saturating_sub(1));
        for inode in lineage.iter().take(in_source + 1) {
            self.kernel.expire_name(inode.parent, &inode.name);
        }

        let is_remote = source.is_remote()
            || lineage.iter().any(|inode| inode.traits.kind == Kind::RemoteFolder);
        let path: PathBuf = match self.resolver.tree.only_archive() {
            Some(name) => OsStr::from_bytes(name).into(),
            None => lineage[in_source..]
                .iter()
                .rev()
                .map(|inode| OsStr::from_bytes(&inode.name))
                .collect(),
        };
        if let Some(watcher) = source.watcher().filter(|_| !is_remote) {
            watcher.report(Change::Entry(path, Event::Modified));
        }
    }
}

fn fate(outdated: &Outdated, path: &Path) -> Fate {
    match outdated.events.get(path) {
        _ if outdated.written.contains(path) => Fate::Changed,
        Some(Event::Removed) => Fate::Removed,
        Some(Event::MovedAway) => Fate::MovedAway,
        _ => Fate::Changed,
    }
}
