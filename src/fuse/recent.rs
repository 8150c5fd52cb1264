//! The nodes of the last few requests, so that the next one need not walk from the root.

use std::num::NonZeroUsize;

use lru::LruCache;
use parking_lot::Mutex;

use super::inode::Ino;
use crate::catalogue::Stat;
use crate::source::{Freshness, Moment};
use crate::tree::Node;

const CAPACITY: NonZeroUsize = NonZeroUsize::new(128).unwrap();

#[derive(Clone)]
pub struct Resolved {
    pub node: Node,
    /// When the work on it began.
    pub moment: Moment,
    /// Of the nodes on the way to it whose permissions have changed since the kernel checked them.
    pub unchecked: Vec<Stat>,
    /// No longer than that of the nodes that it was found through.
    freshness: Freshness,
}

impl Resolved {
    pub fn root(node: Node, moment: Moment) -> Self {
        Self { freshness: node.freshness(), node, moment, unchecked: Vec::new() }
    }

    pub fn child(&self, node: Node) -> Self {
        let freshness = node.freshness().min(self.freshness);
        Self { node, freshness, moment: self.moment, unchecked: self.unchecked.clone() }
    }
}

pub struct Recent(Mutex<LruCache<Ino, Resolved>>);

impl Recent {
    pub fn new() -> Self {
        Self(Mutex::new(LruCache::new(CAPACITY)))
    }

    /// The node, unless SOURCE has changed between the work on it and `now`.
    pub fn get(&self, ino: Ino, now: Moment) -> Option<Resolved> {
        self.0
            .lock()
            .get(&ino)
            .filter(|known| known.moment == now && known.freshness.holds())
            .cloned()
    }

    pub fn put(&self, ino: Ino, resolved: Resolved) {
        // Bound to a name, so that it is freed after the lock is released.
        let _displaced = self.0.lock().push(ino, resolved);
    }

    pub fn clear(&self) {
        self.0.lock().clear();
    }
}
