//! The nodes of the last few requests, so that the next one need not walk from the root, and the
//! listings that were made for the next few.

use std::num::NonZeroUsize;
use std::sync::Arc;

use lru::LruCache;
use parking_lot::Mutex;

use super::inode::Ino;
use super::listing::Listing;
use crate::catalogue::Stat;
use crate::source::{Freshness, Moment};
use crate::tree::Node;

const NODES: NonZeroUsize = NonZeroUsize::new(128).unwrap();
pub const LISTINGS: NonZeroUsize = NonZeroUsize::new(24).unwrap();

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

pub struct Recent {
    nodes: Mutex<LruCache<Ino, Resolved>>,
    listings: Mutex<LruCache<Ino, (Moment, Arc<Listing>)>>,
}

impl Recent {
    pub fn new() -> Self {
        Self {
            nodes: Mutex::new(LruCache::new(NODES)),
            listings: Mutex::new(LruCache::new(LISTINGS)),
        }
    }

    /// The node, unless SOURCE has changed between the work on it and `now`.
    pub fn get(&self, ino: Ino, now: Moment) -> Option<Resolved> {
        let mut nodes = self.nodes.lock();
        nodes.get(&ino).filter(|known| known.moment == now && known.freshness.holds()).cloned()
    }

    pub fn put(&self, ino: Ino, resolved: Resolved) {
        // Bound to a name, so that it is freed after the lock is released.
        let _displaced = self.nodes.lock().push(ino, resolved);
    }

    /// The listing of `folder`, unless SOURCE has changed between the work on the two.
    pub fn listing(&self, ino: Ino, folder: &Resolved) -> Option<Arc<Listing>> {
        let (moment, listing) = self.listings.lock().peek(&ino)?.clone();
        (moment == folder.moment && listing.freshness.holds()).then_some(listing)
    }

    pub fn put_listing(&self, ino: Ino, folder: &Resolved, listing: Listing) {
        let _displaced = self.listings.lock().push(ino, (folder.moment, Arc::new(listing)));
    }

    pub fn clear(&self) {
        self.nodes.lock().clear();
        self.listings.lock().clear();
    }
}
