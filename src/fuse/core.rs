//! Answers the kernel's questions about inodes from the tree, which knows only nodes.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use fuser::Notifier;
use parking_lot::{Mutex, RwLock};
use rustix::io::Errno;
use serde::{Deserialize, Serialize};

use super::buffers::Buffers;
use super::inode::{Ino, Inode, Kind};
use super::inodes::Inodes;
use super::ownership::Ownership;
use super::prefetch;
use super::recent::{Epoch, Recent, Resolved};
use super::reminders::Reminders;
use crate::apple::xattr::NAMESPACE;
use crate::base::cache::Figures;
use crate::base::error::{Error, Result};
use crate::base::fingerprint::Fingerprint;
use crate::base::limits::NAME_MAX;
use crate::source::Access;
use crate::tree::{Cookie, Lifetime, Node, Stat, Tree};

/// On the root, the daemon's [`Report`]. It is outside `user.`, where any name could be a file's.
pub const STATUS_XATTR: &str = "system.applefs.status";

/// A bound on the harm that a change can do if inotify never reports it.
const LONGEST_TIMEOUT: Duration = Duration::from_secs(3600);

/// What a daemon tells `applefs status`.
#[derive(Serialize, Deserialize)]
pub struct Report {
    pub pid: u32,
    pub cache: Figures,
    pub inodes: usize,
    pub log: Option<String>,
}

/// What the kernel is told of an inode.
pub struct Described {
    pub ino: Ino,
    pub stat: Stat,
    pub timeout: Duration,
}

pub struct Core {
    pub(super) tree: Tree,
    pub(super) inodes: Mutex<Inodes>,
    pub(super) recent: Recent,
    pub(super) reminders: Reminders,
    /// Held for reading while the kernel is being notified.
    pub(super) notifier: RwLock<Option<Notifier>>,
    pub(super) prefetching: Mutex<()>,
    pub(super) buffers: Buffers,
    ownership: Ownership,
    log: Option<PathBuf>,
}

impl Core {
    pub fn new(tree: Tree, ownership: Ownership, log: Option<PathBuf>) -> Result<Self> {
        Ok(Self {
            tree,
            inodes: Mutex::default(),
            recent: Recent::new(),
            reminders: Reminders::new()?,
            notifier: RwLock::new(None),
            prefetching: Mutex::new(()),
            buffers: Buffers::default(),
            ownership,
            log,
        })
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    pub fn connect(&self, notifier: Notifier) {
        *self.notifier.write() = Some(notifier);
    }

    /// Waits for notifications to end. One can be waiting for a page that only a request can
    /// unlock, and would then keep the process from ever exiting.
    pub fn disconnect(&self, patience: Duration) {
        if let Some(mut notifier) = self.notifier.try_write_for(patience) {
            *notifier = None;
        }
    }

    pub(super) fn lookup(&self, parent: Ino, name: &[u8]) -> Result<Described> {
        if name.len() > NAME_MAX {
            return Err(Errno::NAMETOOLONG.into());
        }
        self.with_resolved(parent, |through, epoch| {
            let node = self.tree.lookup(&through.node, name)?.ok_or(Errno::NOENT)?;
            let described = self.remember(parent, name, &node, epoch);
            self.recent.put(described.ino, Resolved::new(node, Some(through)), epoch);
            Ok(described)
        })
    }

    pub(super) fn forget(&self, ino: Ino, lookups: u64) {
        let above_unwatched = self.inodes.lock().forget(ino, lookups);
        // A header inside the folder could now change that listing unseen.
        above_unwatched.inspect(|&parent| self.limit_pages(parent, Lifetime::Brief));
    }

    pub(super) fn stat(&self, ino: Ino) -> Result<Described> {
        self.with_resolved(ino, |resolved, epoch| Ok(self.describe(ino, &resolved.node, epoch)))
    }

    pub(super) fn link_target(&self, ino: Ino) -> Result<Vec<u8>> {
        self.with_resolved(ino, |resolved, _| {
            Ok(resolved.node.link_target().ok_or(Errno::INVAL)?.to_vec())
        })
    }

    /// Offers `add` the entries after `offset`, each with its own, until it says that it is full.
    pub(super) fn list(
        &self,
        ino: Ino,
        mut offset: u64,
        mut add: impl FnMut(&[u8], u64, &Described) -> bool,
    ) -> Result<()> {
        const DOTS: u64 = 2;
        let mut has_added = false;
        let outcome = self.with_resolved(ino, |folder, epoch| {
            let parent = self.inodes.lock().get(ino).map_or(Ino::ROOT, |inode| inode.parent);
            for (name, own) in
                [(&b"."[..], ino), (b"..", parent)].into_iter().skip(offset.min(DOTS) as usize)
            {
                offset += 1;
                add(name, offset, &self.describe(own, &folder.node, epoch));
            }
            let lifetime = self.tree.list(&folder.node, Cookie(offset - DOTS), |listed| {
                let described = self.remember(ino, listed.name, &listed.node, epoch);
                if add(listed.name, listed.cookie.0 + DOTS, &described) {
                    self.inodes.lock().forget(described.ino, 1);
                    return ControlFlow::Break(());
                }
                (offset, has_added) = (listed.cookie.0 + DOTS, true);
                ControlFlow::Continue(())
            })?;
            self.limit_pages(ino, self.lifetime_since(epoch, lifetime));
            Ok(())
        });
        // What was added has been counted, so it must be sent. The error will come up again.
        outcome.or_else(|error| if has_added { Ok(()) } else { Err(error) })
    }

    /// Reads into `buffer`, and gives how much.
    pub(super) fn read(&self, ino: Ino, offset: u64, buffer: &mut [u8]) -> Result<usize> {
        let outcome = self.with_resolved(ino, |resolved, _| {
            if resolved.node.is_live() {
                self.limit_pages(ino, resolved.node.lifetime());
            }
            resolved.node.read(self.tree.store(), offset, buffer)
        });
        // A reader has no use for ESTALE: what it opened is gone for good.
        outcome.map_err(|error| if let Error::Changed = error { Errno::IO.into() } else { error })
    }

    pub(super) fn xattr(&self, ino: Ino, name: &[u8]) -> Result<Vec<u8>> {
        if ino == Ino::ROOT && name == STATUS_XATTR.as_bytes() {
            return Ok(serde_json::to_vec(&self.report()).map_err(std::io::Error::from)?);
        }
        // On this answer, `ls -l` stops asking each file for its ACL and SELinux label.
        if !name.starts_with(NAMESPACE) {
            return Err(Errno::NOTSUP.into());
        }
        self.with_resolved(ino, |resolved, _| {
            let value = self.tree.xattr(&resolved.node, name)?.ok_or(Errno::NODATA)?;
            Ok(value.bytes().ok_or(Errno::TOOBIG)?.to_vec())
        })
    }

    /// The kernel lets anyone list xattrs, but here even their names come out of the file.
    pub(super) fn xattr_names(
        &self,
        ino: Ino,
        may_read: impl Fn(Access) -> bool,
    ) -> Result<Vec<u8>> {
        self.with_resolved(ino, |resolved, _| {
            if self.tree.source().is_shared() && !may_read(self.ownership.access(&resolved.node)) {
                return Ok(Vec::new());
            }
            let xattrs = self.tree.xattrs(&resolved.node)?;
            Ok(xattrs
                .listed()
                .into_iter()
                .flat_map(|(name, _)| [name, b"\0"])
                .flatten()
                .copied()
                .collect())
        })
    }

    fn report(&self) -> Report {
        Report {
            pid: std::process::id(),
            cache: self.tree.store().cache.figures(),
            inodes: self.inodes.lock().len(),
            log: self.log.as_ref().map(|path| path.to_string_lossy().into_owned()),
        }
    }

    /// Runs `work` on an inode's node, and once more from scratch if SOURCE changed under it.
    fn with_resolved<T>(
        &self,
        ino: Ino,
        mut work: impl FnMut(&Resolved, Epoch) -> Result<T>,
    ) -> Result<T> {
        let mut attempt = || {
            let epoch = self.recent.epoch();
            work(&self.resolve(ino, epoch)?, epoch)
        };
        match attempt() {
            Err(Error::Changed) => {
                self.recent.clear();
                attempt()
            }
            outcome => outcome,
        }
    }

    /// Walks down to `ino` from the nearest ancestor that was resolved recently.
    pub(super) fn resolve(&self, ino: Ino, epoch: Epoch) -> Result<Resolved> {
        let (mut at, mut descent) = (ino, Vec::new());
        let mut resolved = loop {
            if let Some(resolved) = self.recent.get(at) {
                break resolved;
            }
            if at == Ino::ROOT {
                break self.resolve_root(epoch)?;
            }
            let inode = self.inodes.lock().get(at).ok_or(Error::Changed)?;
            let parent = inode.parent;
            descent.push((at, inode));
            at = parent;
        };
        for (ino, inode) in descent.into_iter().rev() {
            let node = self.child(&resolved.node, ino, &inode)?;
            if node.is_source_folder() {
                self.inodes.lock().hold_watches(ino, node.watches());
            }
            resolved = Resolved::new(node, Some(&resolved));
            self.recent.put(ino, resolved.clone(), epoch);
        }
        Ok(resolved)
    }

    /// The node that `ino` was given to, if `parent` still has it.
    pub(super) fn child(&self, parent: &Node, ino: Ino, inode: &Inode) -> Result<Node> {
        self.tree
            .lookup(parent, &inode.name)?
            .filter(|node| inode.is(ino, self.identity(node)))
            .ok_or(Error::Changed)
    }

    fn resolve_root(&self, epoch: Epoch) -> Result<Resolved> {
        let source = self.tree.source_folder()?;
        self.inodes.lock().hold_watches(Ino::ROOT, source.watches());
        let resolved = Resolved::new(self.tree.root(&source)?, None);
        self.recent.put(Ino::ROOT, resolved.clone(), epoch);
        Ok(resolved)
    }

    /// The kernel checks access against what it has cached. Where other users can enter, anything
    /// with other permissions, or from another file, is therefore another inode.
    fn identity(&self, node: &Node) -> Fingerprint {
        let Stat { access, source_identity, .. } = node.stat();
        let guards = [access.uid.into(), access.gid.into(), access.mode.into(), source_identity.0];
        guards
            .into_iter()
            .filter(|_| self.tree.source().is_shared())
            .fold(node.identity(), Fingerprint::with_number)
    }

    fn remember(&self, parent: Ino, name: &[u8], node: &Node, epoch: Epoch) -> Described {
        let kind = match node {
            _ if node.is_folder() => Kind::Folder,
            _ if prefetch::is_worthwhile(node) => Kind::Unread,
            _ => Kind::Other,
        };
        let inode =
            Inode::new(parent, name, kind, node.holds_sidecars() || node.entry_name() != name);
        let mut inodes = self.inodes.lock();
        let ino = inodes.remember(inode, self.identity(node));
        inodes.hold_watches(ino, node.watches());
        drop(inodes);
        // From here on a change finds the inode, and one before that shows in the epoch.
        self.describe(ino, node, epoch)
    }

    fn describe(&self, ino: Ino, node: &Node, epoch: Epoch) -> Described {
        let timeout =
            self.lifetime_since(epoch, node.lifetime()).duration().unwrap_or(LONGEST_TIMEOUT);
        Described {
            ino,
            stat: Stat { access: self.ownership.access(node), ..*node.stat() },
            timeout,
        }
    }

    fn lifetime_since(&self, epoch: Epoch, lifetime: Lifetime) -> Lifetime {
        if self.recent.epoch() == epoch { lifetime } else { Lifetime::Brief }
    }

    fn limit_pages(&self, ino: Ino, lifetime: Lifetime) {
        if let Some(duration) = lifetime.duration() {
            self.reminders.drop_pages_after(ino, duration);
        }
    }
}
