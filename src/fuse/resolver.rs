//! Goes between inodes, which the kernel knows, and nodes, which the tree does.

use std::ops::ControlFlow;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use parking_lot::Mutex;

use super::inode::{Ino, Inode, Kind, Traits};
use super::inodes::{Inodes, Trace};
use super::intake::Intake;
use super::pins::Pins;
use super::recent::{Recent, Resolved};
use super::reminders::Reminders;
use crate::base::error::{Error, Result};
use crate::catalogue::Cookie;
use crate::source::{Freshness, search};
use crate::tree::{Listed, Naming, Node, Tree};

pub struct Resolver {
    pub tree: Tree,
    pub inodes: Mutex<Inodes>,
    pub recent: Recent,
    pub pins: Pins,
    pub intake: Intake,
    pub reminders: Reminders,
}

/// Why an inode has no node.
enum Miss {
    /// This one, on the way to it, is not under its name in that folder.
    Absent(Box<(Inode, Node)>),
    Failed(Error),
}

impl From<Error> for Miss {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Resolver {
    pub fn new(tree: Tree) -> Result<Self> {
        let (recent, reminders) = (Recent::new(), Reminders::new()?);
        Ok(Self {
            tree,
            inodes: Mutex::default(),
            recent,
            pins: Pins::default(),
            intake: Intake::default(),
            reminders,
        })
    }

    /// Tells whether there were any changes to take in.
    pub fn absorb_changes(&self) -> bool {
        self.intake.absorb(&self.tree, &self.inodes, &self.pins)
    }

    /// Runs `work` on an inode's node, and once more from scratch if SOURCE changed under it.
    pub fn with<T>(&self, ino: Ino, mut work: impl FnMut(&Resolved) -> Result<T>) -> Result<T> {
        match self.resolve(ino).and_then(|resolved| Ok(work(&resolved)?)) {
            Ok(value) => return Ok(value),
            Err(Miss::Absent(_) | Miss::Failed(Error::Changed)) => {}
            Err(Miss::Failed(error)) => return Err(error),
        }
        if self.absorb_changes() {
            self.reminders.wake();
        }
        self.recent.clear();
        loop {
            match self.resolve(ino) {
                Ok(resolved) => return work(&resolved),
                Err(Miss::Absent(absent)) => {
                    self.track_down(&absent.0, &absent.1).ok_or(Error::Changed)?
                }
                Err(Miss::Failed(error)) => return Err(error),
            }
        }
    }

    /// Walks down to `ino` from the nearest ancestor that was resolved recently.
    fn resolve(&self, ino: Ino) -> Result<Resolved, Miss> {
        let (mut at, mut descent, now) = (ino, Vec::new(), self.tree.source().moment());
        let mut resolved = loop {
            if let Some(resolved) = self.recent.get(at, now) {
                break resolved;
            }
            if at == Ino::ROOT {
                let source = self.tree.source_folder()?;
                self.inodes.lock().hold_watches(Ino::ROOT, source.watches());
                let root = Resolved::root(self.tree.root(&source)?, now);
                self.recent.put(Ino::ROOT, root.clone());
                break root;
            }
            let inode = self.inodes.lock().get(at).ok_or(Error::Changed)?;
            at = inode.parent;
            descent.push(inode);
        };
        for inode in descent.into_iter().rev() {
            let Some(child) = self.child(&resolved, &inode)? else {
                return Err(Miss::Absent(Box::new((inode, resolved.node))));
            };
            if child.node.source_folder().is_some() {
                self.inodes.lock().hold_watches(inode.ino, child.node.watches());
            }
            self.recent.put(inode.ino, child.clone());
            resolved = child;
        }
        Ok(resolved)
    }

    /// The node that `inode` was given to, if `parent` still has it.
    pub fn child(&self, parent: &Resolved, inode: &Inode) -> Result<Option<Resolved>> {
        let listed = self.recent.listing(inode.parent, parent).and_then(|it| it.find(&inode.name));
        let look_up = || self.tree.lookup(&parent.node, &inode.name);
        let Some(node) = listed.map_or_else(look_up, |node| Ok(Some(node)))? else {
            return Ok(None);
        };
        let (now, then) = (self.traits(&node), inode.traits);
        if now.marks.identity != then.marks.identity || self.is_impostor(inode.ino, now, &node) {
            return Ok(None);
        }
        let mut child = parent.child(node);
        child.unchecked.extend((now.marks.guard != then.marks.guard).then_some(*child.node.stat()));
        Ok(Some(child))
    }

    /// Like [`Tree::list`], for the folder that `ino` was given to.
    pub fn list(
        &self,
        (ino, folder): (Ino, &Resolved),
        cookie: Cookie,
        visit: impl FnMut(Listed<'_>) -> ControlFlow<()>,
    ) -> Result<Freshness> {
        let Some(listing) = self.recent.listing(ino, folder) else {
            return self.tree.list(&folder.node, cookie, visit);
        };
        let _ = listing.after(cookie).try_for_each(visit);
        Ok(listing.freshness)
    }

    fn traits(&self, node: &Node) -> Traits {
        Traits::of(node, self.tree.source().is_shared())
    }

    /// Whether `node` has all the marks of the file that `ino` was given to, and yet is another.
    fn is_impostor(&self, ino: Ino, traits: Traits, node: &Node) -> bool {
        let is_other = traits.kind == Kind::Plain && self.pins.contradicts(ino, node.stat().origin);
        if is_other {
            self.inodes.lock().retire(ino);
        }
        is_other
    }

    /// Finds where in SOURCE `inode` has gone from `folder`, and gives it that path. It is looked
    /// for only once.
    fn track_down(&self, inode: &Inode, folder: &Node) -> Option<()> {
        let Trace { clue, is_lost } = self.inodes.lock().traces.remove(&inode.ino)?;
        let path =
            search::whereabouts(self.tree.source(), clue, folder.source_folder()?.path(), is_lost)?;
        let (mut held, name) = (Vec::new(), path.file_name()?.as_bytes());
        let outcome = self.hold_path(path.parent()?, &mut held).and_then(|parent| {
            let has_moved = (parent, name) != (inode.parent, &*inode.name);
            has_moved.then(|| self.inodes.lock().rename(inode.ino, parent, name))?
        });
        held.into_iter().for_each(|ino| self.forget(ino, 1));
        outcome?;
        self.intake.note_rename(inode.clone(), &path);
        self.reminders.wake();
        Some(())
    }

    /// The inode of a folder in SOURCE. Each on the way is counted once, and added to `held`.
    fn hold_path(&self, path: &Path, held: &mut Vec<Ino>) -> Option<Ino> {
        let (mut ino, mut folder) = (Ino::ROOT, self.resolve(Ino::ROOT).ok()?.node);
        for name in path {
            let node = self.tree.lookup(&folder, name.as_bytes()).ok()??;
            ino = self.remember((ino, &folder), name.as_bytes(), &node);
            held.push(ino);
            folder = node;
        }
        Some(ino)
    }

    /// Counts one lookup of `node`, which is called `name` in `parent`.
    pub fn remember(&self, (parent, folder): (Ino, &Node), name: &[u8], node: &Node) -> Ino {
        let traits = self.traits(node);
        let mut inodes = self.inodes.lock();
        let (ino, is_stale) = inodes.remember(parent, name, traits);
        if traits.naming == Naming::Own && folder.source_folder().is_some() {
            inodes.traces.insert(ino, Trace { clue: node.stat().origin.into(), is_lost: false });
        }
        inodes.hold_watches(ino, node.watches());
        drop(inodes);
        if self.is_impostor(ino, traits, node) {
            self.forget(ino, 1);
            return self.remember((parent, folder), name, node);
        }
        if is_stale {
            self.reminders.drop_pages(ino, node.stat().origin.device, Freshness::ended());
        }
        ino
    }

    pub fn forget(&self, ino: Ino, lookups: u64) {
        let forgotten = self.inodes.lock().forget(ino, lookups);
        for gone in forgotten {
            if gone.kind == Kind::Plain {
                self.pins.release(gone.ino);
            }
            // A header inside the folder could now change that listing unseen.
            if gone.was_watched {
                self.reminders.drop_pages(
                    gone.parent,
                    self.tree.source().device(),
                    Freshness::brief(),
                );
            }
        }
    }
}
