//! Answers the kernel's questions about inodes from the tree, which knows only nodes.

use std::ops::ControlFlow;
use std::os::fd::OwnedFd;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use fuser::Notifier;
use parking_lot::Mutex;
use rustix::io::Errno;
use serde::{Deserialize, Serialize};

use super::buffers::Buffers;
use super::inode::{Ino, Marks};
use super::invalidate::Invalidator;
use super::kernel::Kernel;
use super::listeners::Listeners;
use super::ownership::Ownership;
use super::pins::{Need, Pin};
use super::prefetch::{Occasion, Prefetcher};
use super::recent::Resolved;
use super::requester::Requester;
use super::resolver::Resolver;
use super::scout::{Scout, is_worth_reading};
use crate::apple::xattr::NAMESPACE;
use crate::base::cache::Figures;
use crate::base::error::{Error, Result};
use crate::base::limits::NAME_MAX;
use crate::base::parallel;
use crate::catalogue::{Cookie, Stat};
use crate::source::{Freshness, Handle, Moment};
use crate::tree::{Node, Tree, describe};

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
    pub(super) resolver: Resolver,
    pub(super) kernel: Kernel,
    pub(super) buffers: Buffers,
    pub(super) listeners: Listeners,
    pub(super) scout: Scout,
    prefetcher: Prefetcher,
    /// Withdrawing waits for lookups, so only one thread does it at a time.
    withdrawing: Mutex<()>,
    ownership: Ownership,
    log: Option<PathBuf>,
}

impl Core {
    pub fn new(tree: Tree, ownership: Ownership, log: Option<PathBuf>) -> Result<Self> {
        let cores = parallel::cores();
        Ok(Self {
            resolver: Resolver::new(tree)?,
            kernel: Kernel::default(),
            buffers: Buffers::default(),
            listeners: Listeners::new(),
            scout: Scout::new(cores),
            prefetcher: Prefetcher::new(cores),
            withdrawing: Mutex::new(()),
            ownership,
            log,
        })
    }

    pub fn tree(&self) -> &Tree {
        &self.resolver.tree
    }

    pub fn connect(&self, notifier: Notifier, channel: OwnedFd) {
        self.kernel.connect(notifier);
        self.listeners.connect(channel);
    }

    /// Reads ahead of walks, for as long as the process runs.
    pub fn scout(&self) -> ! {
        self.scout.run(&self.resolver)
    }

    pub fn disconnect(&self, patience: Duration) {
        self.kernel.disconnect(patience);
    }

    pub(super) fn invalidator(&self) -> Invalidator<'_> {
        Invalidator { resolver: &self.resolver, kernel: &self.kernel }
    }

    pub(super) fn lookup(&self, asker: Requester, parent: Ino, name: &[u8]) -> Result<Described> {
        self.with_permitted(asker, parent, |folder| {
            // SOURCE may be on a file system that has longer names.
            let absent = if name.len() > NAME_MAX { Errno::NAMETOOLONG } else { Errno::NOENT };
            let node = self.tree().lookup(&folder.node, name)?.ok_or(absent)?;
            let ino = self.resolver.remember((parent, &folder.node), name, &node);
            // From here on a change finds the inode, and one before that shows in the moment.
            let described = self.describe(ino, &node, folder.moment);
            self.resolver.recent.put(ino, folder.child(node));
            Ok(described)
        })
    }

    pub(super) fn stat(
        &self,
        asker: Requester,
        ino: Ino,
        with_birth_time: bool,
    ) -> Result<Described> {
        let of_node = |resolved: &Resolved| {
            let mut described = self.describe(ino, &resolved.node, resolved.moment);
            if with_birth_time {
                described.stat.created = resolved.node.created()?;
            }
            Ok(described)
        };
        self.with_pin_to_fall_back_on(asker, ino, of_node, |handle| {
            let mut stat = Stat::from(&handle.status()?);
            // An ACL or a header may have narrowed its mode, and can no longer be consulted.
            let guard = Marks::guard(stat.access, self.tree().source().is_shared());
            if self.resolver.inodes.lock().get(ino).is_none_or(|it| it.traits.marks.guard != guard)
            {
                stat.access = stat.access.for_owner_alone();
            }
            let access = self.ownership.access_of(&stat, false);
            Ok(Described {
                ino,
                stat: Stat { access, ..stat },
                timeout: timeout(Freshness::brief()),
            })
        })
    }

    pub(super) fn link_target(&self, asker: Requester, ino: Ino) -> Result<Vec<u8>> {
        self.with_permitted(asker, ino, |resolved| {
            Ok(resolved.node.link_target().ok_or(Errno::INVAL)?.to_vec())
        })
    }

    /// Offers `add` the entries after `offset`, each with its own, until it says that it is full.
    /// Tells whether that was an occasion for [`Self::prefetching`].
    pub(super) fn list(
        &self,
        asker: Requester,
        ino: Ino,
        mut offset: u64,
        mut add: impl FnMut(&[u8], u64, &Described) -> bool,
    ) -> Result<Option<Occasion>> {
        const DOTS: u64 = 2;
        let (is_sequel, mut has_added) = (offset >= DOTS, false);
        let outcome = self.with_permitted(asker, ino, |folder| {
            if offset < DOTS {
                let is_reading = self.prefetcher.is_walk_reading();
                self.scout.note_entry(&self.resolver, ino, &folder.node, is_reading);
                let parent =
                    self.resolver.inodes.lock().get(ino).map_or(Ino::ROOT, |inode| inode.parent);
                for (name, own) in
                    [(&b"."[..], ino), (b"..", parent)].into_iter().skip(offset as usize)
                {
                    offset += 1;
                    add(name, offset, &self.describe(own, &folder.node, folder.moment));
                }
            }
            let freshness = self.resolver.list((ino, folder), Cookie(offset - DOTS), |listed| {
                let child = self.resolver.remember((ino, &folder.node), listed.name, &listed.node);
                if add(
                    listed.name,
                    listed.cookie.0 + DOTS,
                    &self.describe(child, &listed.node, folder.moment),
                ) {
                    self.resolver.forget(child, 1);
                    return ControlFlow::Break(());
                }
                (offset, has_added) = (listed.cookie.0 + DOTS, true);
                ControlFlow::Continue(())
            })?;
            self.limit_pages(
                ino,
                &folder.node,
                freshness.across(folder.moment, self.tree().source().moment()),
            );
            let has_ended = is_sequel && !has_added && is_worth_reading(&folder.node);
            Ok(has_ended.then_some(Occasion::EndOfListing(ino)))
        });
        // What was added has been counted, so it must be sent. The error will come up again.
        outcome.or_else(|error| if has_added { Ok(None) } else { Err(error) })
    }

    /// Runs `answer`, and pushes what is likely to be read next.
    pub(super) fn prefetching(&self, occasion: Option<Occasion>, answer: impl FnOnce()) {
        let parts = (&self.resolver, &self.kernel, &self.listeners);
        match occasion {
            Some(occasion) => self.prefetcher.around(occasion, parts, answer),
            None => answer(),
        }
    }

    /// Reads into `buffer`, and gives how much.
    pub(super) fn read(
        &self,
        asker: Requester,
        ino: Ino,
        offset: u64,
        buffer: &mut [u8],
    ) -> Result<usize> {
        let buffer = std::cell::RefCell::new(buffer);
        let read_from = |handle: &Handle| Ok(handle.fill_to_end(offset, &mut buffer.borrow_mut())?);
        let of_node = |Resolved { node, .. }: &Resolved| {
            let Some(file) = node.source_file() else {
                return node.read(offset, &mut buffer.borrow_mut());
            };
            self.limit_pages(ino, node, node.freshness());
            let handle = file.handle()?;
            let len = read_from(&handle)?;
            let need =
                if offset + (len as u64) < file.len() { Need::Reading } else { Need::Slight };
            self.resolver.pins.put(Pin {
                ino,
                handle,
                id: node.stat().origin,
                need,
                may_stay_open: file.may_stay_open(),
            });
            Ok(len)
        };
        match self.with_pin_to_fall_back_on(asker, ino, of_node, read_from) {
            Err(Error::Changed) => {
                if let Some(_turn) = self.withdrawing.try_lock_for(Duration::from_millis(100)) {
                    self.invalidator().withdraw(ino);
                }
                // A reader has no use for ESTALE: what it opened is gone for good.
                Err(Errno::IO.into())
            }
            outcome => outcome,
        }
    }

    pub(super) fn xattr(&self, asker: Requester, ino: Ino, name: &[u8]) -> Result<Vec<u8>> {
        if ino == Ino::ROOT && name == STATUS_XATTR.as_bytes() {
            return Ok(serde_json::to_vec(&self.report()).map_err(std::io::Error::from)?);
        }
        // On this answer, `ls -l` stops asking each file for its ACL and SELinux label.
        if !name.starts_with(NAMESPACE) {
            return Err(Errno::NOTSUP.into());
        }
        let of_node = |resolved: &Resolved| {
            let value = describe::xattr(&resolved.node, name)?.ok_or(Errno::NODATA)?;
            Ok(value.bytes().ok_or(Errno::TOOBIG)?.to_vec())
        };
        self.with_pin_to_fall_back_on(asker, ino, of_node, |_| Err(Errno::NODATA.into()))
    }

    /// The kernel lets anyone list xattrs, but here even their names come out of the file.
    pub(super) fn xattr_names(&self, asker: Requester, ino: Ino) -> Result<Vec<u8>> {
        let of_node = |Resolved { node, .. }: &Resolved| {
            if self.tree().source().is_shared() && !asker.may_read(self.ownership.access(node)) {
                return Ok(Vec::new());
            }
            let xattrs = describe::xattrs(node)?;
            Ok(xattrs
                .listed()
                .into_iter()
                .flat_map(|(name, _)| [name, b"\0"])
                .flatten()
                .copied()
                .collect())
        };
        self.with_pin_to_fall_back_on(asker, ino, of_node, |_| Ok(Vec::new()))
    }

    fn report(&self) -> Report {
        Report {
            pid: std::process::id(),
            cache: self.tree().store().cache.figures(),
            inodes: self.resolver.inodes.lock().len(),
            log: self.log.as_ref().map(|path| path.to_string_lossy().into_owned()),
        }
    }

    /// Runs `work` on an inode's node. Where permissions have changed behind the kernel's back,
    /// they are checked here.
    fn with_permitted<T>(
        &self,
        asker: Requester,
        ino: Ino,
        mut work: impl FnMut(&Resolved) -> Result<T>,
    ) -> Result<T> {
        self.resolver.with(ino, |resolved| {
            let is_permitted = |stat: &Stat| asker.may_read(self.ownership.access_of(stat, false));
            // On ESTALE the kernel walks the path afresh, and so judges for itself.
            if resolved.unchecked.iter().all(is_permitted) {
                work(resolved)
            } else {
                Err(Errno::STALE.into())
            }
        })
    }

    /// The same, but with `of_file` for a file of SOURCE that is open and has lost its name.
    fn with_pin_to_fall_back_on<T>(
        &self,
        asker: Requester,
        ino: Ino,
        of_node: impl FnMut(&Resolved) -> Result<T>,
        of_file: impl Fn(&Handle) -> Result<T>,
    ) -> Result<T> {
        let pins = &self.resolver.pins;
        if let Some(orphan) = pins.orphan(ino) {
            return of_file(&orphan);
        }
        match self.with_permitted(asker, ino, of_node) {
            Err(Error::Changed) => of_file(&*pins.adopt(ino).ok_or(Error::Changed)?),
            outcome => outcome,
        }
    }

    /// For a node whose making began at `begun`.
    fn describe(&self, ino: Ino, node: &Node, begun: Moment) -> Described {
        let freshness = node.freshness().across(begun, self.tree().source().moment());
        Described {
            ino,
            stat: Stat { access: self.ownership.access(node), ..*node.stat() },
            timeout: timeout(freshness),
        }
    }

    fn limit_pages(&self, ino: Ino, node: &Node, freshness: Freshness) {
        self.resolver.reminders.drop_pages(ino, node.stat().origin.device, freshness);
    }
}

fn timeout(freshness: Freshness) -> Duration {
    freshness
        .deadline()
        .map_or(LONGEST_TIMEOUT, |deadline| deadline.saturating_duration_since(Instant::now()))
}
