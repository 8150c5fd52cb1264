//! All that a small folder lists, made before it is asked for.

use std::ops::ControlFlow;

use crate::base::error::Result;
use crate::catalogue::Cookie;
use crate::source::Freshness;
use crate::tree::{Listed, Node, Tree};

/// Each takes over 1 KiB, which the cache does not count.
const MAX_ENTRIES: usize = 64;

pub struct Listing {
    entries: Vec<(Cookie, Box<[u8]>, Node)>,
    pub freshness: Freshness,
}

impl Listing {
    /// Absent if `folder` has too many entries. What was found out about those is still cached.
    pub fn of(tree: &Tree, folder: &Node) -> Result<Option<Self>> {
        let mut entries = Vec::with_capacity(MAX_ENTRIES / 2);
        let freshness = tree.list(folder, Cookie::START, |Listed { cookie, name, node }| {
            if entries.len() <= MAX_ENTRIES {
                entries.push((cookie, name.into(), node));
            }
            ControlFlow::Continue(())
        })?;
        Ok((entries.len() <= MAX_ENTRIES).then_some(Self { entries, freshness }))
    }

    pub fn after(&self, last: Cookie) -> impl Iterator<Item = Listed<'_>> {
        let rest = self.entries.iter().filter(move |(cookie, ..)| *cookie > last);
        rest.map(|(cookie, name, node)| Listed { cookie: *cookie, name, node: node.clone() })
    }

    pub fn find(&self, name: &[u8]) -> Option<Node> {
        self.entries.iter().find(|(_, own, _)| **own == *name).map(|(.., node)| node.clone())
    }
}
