//! Brings the daemon's own tables up to date with the changes that have been reported.
//!
//! It neither touches SOURCE nor notifies the kernel, so any request can do it, and need not fail
//! just because it has overtaken the keeper.

use std::mem;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use parking_lot::Mutex;

use super::inode::{Inode, Kind, Marks};
use super::inodes::Inodes;
use super::outdated::Outdated;
use super::pins::Pins;
use crate::base::fingerprint::Fingerprint;
use crate::source::{Change, Event, FileId};
use crate::tree::{Naming, Tree};

/// What the kernel has yet to be told.
#[derive(Default)]
pub struct Intake(Mutex<Outdated>);

impl Intake {
    /// Tells whether there were any changes.
    pub fn absorb(&self, tree: &Tree, inodes: &Mutex<Inodes>, pins: &Pins) -> bool {
        let (source, mut outdated) = (tree.source(), self.0.lock());
        let changes = source.watcher().map(|watcher| watcher.take_changes()).unwrap_or_default();
        for change in &changes {
            match change {
                Change::Entry(path, event) => {
                    // The version in a key would do, but for clocks too coarse to tell two writes apart.
                    tree.store().forget(Fingerprint::of_path(path));
                    if !matches!(event, Event::Created | Event::Modified) {
                        follow_name(tree, &mut inodes.lock(), pins, path, event, &mut outdated);
                    }
                }
                Change::Folder(_) => {}
                Change::Unknown => drop(source.handles().release(Path::new(""))),
            }
            outdated.add(change);
        }
        if !changes.is_empty() {
            outdated.afar.iter().for_each(|folder| tree.forget_listing(folder));
            source.note_change(None);
        }
        !changes.is_empty()
    }

    /// Notes that `inode` has turned up at `path`, with no event to say so.
    pub fn note_rename(&self, inode: Inode, path: &Path) {
        self.0.lock().renamed.push((inode, path.into()));
    }

    pub fn take(&self) -> Outdated {
        mem::take(&mut self.0.lock())
    }
}

/// Acts on `path` having been removed, moved or replaced.
fn follow_name(
    tree: &Tree,
    inodes: &mut Inodes,
    pins: &Pins,
    path: &Path,
    event: &Event,
    outdated: &mut Outdated,
) {
    let released = tree.source().handles().release(path);
    if tree.only_archive().is_some() {
        return;
    }
    for kept in &released {
        for inode in showing(tree, inodes, &kept.path, kept.id) {
            pins.keep_unnamed(inode.ino, kept.id, &kept.handle);
        }
    }
    for inode in at(inodes, path) {
        let trace = inodes.traces.get_mut(&inode.ino);
        match event {
            Event::MovedAway => trace.into_iter().for_each(|trace| trace.is_lost = true),
            Event::Removed if trace.is_some_and(|trace| !trace.is_lost) => {
                inodes.traces.remove(&inode.ino);
            }
            _ => {}
        }
    }
    if let Event::MovedHere(Some(from)) = event
        && let Some(&folder) = inodes.folders_at(path.parent().unwrap_or(path)).first()
    {
        for inode in at(inodes, from) {
            let name = path.file_name().unwrap_or_default().as_bytes();
            if inodes.rename(inode.ino, folder, name).is_some() {
                outdated.renamed.push((inode, path.into()));
            }
        }
    }
}

/// The inodes that pass on the bytes of the file `id`, which was at `path`.
fn showing(tree: &Tree, inodes: &Inodes, path: &Path, id: FileId) -> Vec<Inode> {
    let identity = Marks::identity(id.lasting, id, tree.source().is_shared());
    let mut found = at(inodes, path);
    if tree.layout().has_fork_folders {
        // A data fork lies inside the folder that has its file's name.
        let inner = found.iter().filter(|inode| inode.traits.kind == Kind::Folder);
        let inner: Vec<_> = inner.flat_map(|it| inodes.children(it.ino, |_, _| true)).collect();
        found.extend(inner);
    } else if found.is_empty() {
        let name = path.file_name().unwrap_or_default().as_bytes();
        let is_its = |other: &[u8], naming| naming != Naming::Own && other.starts_with(name);
        let folders = inodes.folders_at(path.parent().unwrap_or(path));
        found.extend(folders.into_iter().flat_map(|folder| inodes.children(folder, is_its)));
    }
    found.retain(|inode| {
        inode.traits.kind == Kind::Plain && inode.traits.marks.identity == identity
    });
    found
}

fn at(inodes: &Inodes, path: &Path) -> Vec<Inode> {
    let (folder, name) = (path.parent().unwrap_or(path), path.file_name().unwrap_or_default());
    inodes
        .folders_at(folder)
        .into_iter()
        .flat_map(|folder| inodes.named(folder, name.as_bytes()))
        .collect()
}
