//! All that a small folder lists, made before it is asked for.

use std::ops::ControlFlow;

use crate::base::error::Result;
use crate::catalogue::Cookie;
use crate::source::Freshness;
use crate::tree::{Listed, Node, Tree};

const MAX_ENTRIES: usize = 128;

pub struct Listing {
    entries: Vec<(Cookie, Box<[u8]>, Node)>,
    pub freshness: Freshness,
}

impl Listing {
    /// Absent if `folder` has too many entries.
    pub fn of(tree: &Tree, folder: &Node) -> Result<Option<Self>> {
        let mut entries = Vec::with_capacity(MAX_ENTRIES / 4);
        let freshness = tree.list(folder, Cookie::START, |Listed { cookie, name, node }| {
            entries.push((cookie, name.into(), node));
            if entries.len() > MAX_ENTRIES {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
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
