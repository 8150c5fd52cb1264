//! The nodes of the last few requests, so that the next one need not walk from the root.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use lru::LruCache;
use parking_lot::Mutex;

use super::inode::Ino;
use crate::tree::{Lifetime, Node};

const CAPACITY: NonZeroUsize = NonZeroUsize::new(128).unwrap();
/// How long to keep a node whose changes are not reported.
const UNREPORTED: Duration = Duration::from_millis(100);

/// Counts the changes in SOURCE. An answer worked out across one may be out of date already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Epoch(u64);

#[derive(Clone)]
pub struct Resolved {
    pub node: Node,
    expires: Option<Instant>,
}

impl Resolved {
    /// A node goes out of date no later than the one that it was found through.
    pub fn new(node: Node, through: Option<&Self>) -> Self {
        let own = (node.lifetime() != Lifetime::UntilChanged).then(|| Instant::now() + UNREPORTED);
        Self {
            node,
            expires: own.into_iter().chain(through.and_then(|parent| parent.expires)).min(),
        }
    }
}

pub struct Recent {
    nodes: Mutex<LruCache<Ino, Resolved>>,
    epoch: AtomicU64,
}

impl Recent {
    pub fn new() -> Self {
        Self { nodes: Mutex::new(LruCache::new(CAPACITY)), epoch: AtomicU64::new(0) }
    }

    pub fn epoch(&self) -> Epoch {
        Epoch(self.epoch.load(Ordering::SeqCst))
    }

    pub fn get(&self, ino: Ino) -> Option<Resolved> {
        self.nodes
            .lock()
            .get(&ino)
            .filter(|known| known.expires.is_none_or(|expires| Instant::now() < expires))
            .cloned()
    }

    /// Keeps a node, unless SOURCE has changed `since` the work on it began.
    pub fn put(&self, ino: Ino, resolved: Resolved, since: Epoch) {
        let mut nodes = self.nodes.lock();
        if self.epoch() == since {
            nodes.put(ino, resolved);
        }
    }

    /// Drops every node, and begins a new epoch.
    pub fn clear(&self) {
        let mut nodes = self.nodes.lock();
        self.epoch.fetch_add(1, Ordering::SeqCst);
        nodes.clear();
    }
}
