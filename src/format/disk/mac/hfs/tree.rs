//! Finds the leaves of a B-tree.
//!
//! They form a chain. Where that is broken, the tree's map of nodes in use tells the other leaves
//! from freed ones, which still hold the records of files that have been deleted or moved.

use std::collections::HashSet;

use zerocopy::FromBytes;
use zerocopy::big_endian::{U16, U32};

use super::nodes::{HEADER, LEAF, MAP, Node, Nodes};
use crate::base::bytes::prefix;
use crate::base::error::{Problem, Result, problem};

/// The start of the header node's first record.
#[derive(FromBytes)]
#[repr(C)]
struct Summary {
    _depth: U16,
    _root: U32,
    record_count: U32,
    first_leaf: U32,
    last_leaf: U32,
    node_len: U16,
}

pub struct Tree {
    leaves: Vec<(u32, Box<Node>)>,
    /// Whether its header counts as many records as were found, or fewer.
    pub is_complete: bool,
}

/// A record's key and data, or the number of the node in which one is damaged.
pub type Record<'a> = Result<(u32, &'a [u8], &'a [u8]), u32>;

impl Tree {
    pub fn read(mut nodes: Nodes<'_>, title: &str, problems: &mut Vec<Problem>) -> Result<Self> {
        let summary = nodes
            .get(0, HEADER)?
            .and_then(|node| prefix::<Summary>(node.records().next()??))
            .filter(|summary| usize::from(summary.node_len.get()) == size_of::<Node>());
        let numbers = match &summary {
            Some(summary) => leaves(&mut nodes, summary, title, problems)?,
            None => {
                problems.push(problem!("The header of the {title} is lost, so files may be too."));
                longest_chain(&mut nodes)?
            }
        };
        let leaves: Vec<_> =
            numbers.into_iter().filter_map(|number| Some((number, nodes.take(number)?))).collect();
        let found: u64 = leaves.iter().map(|(_, leaf)| u64::from(leaf.record_count.get())).sum();
        let is_complete = summary.is_some_and(|summary| found >= summary.record_count.get().into());
        Ok(Self { leaves, is_complete })
    }

    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.leaves.iter().flat_map(|(number, leaf)| {
            // A key of no length marks a record that has been deleted.
            let live = leaf.records().filter(|record| !matches!(record, Some([0, ..])));
            live.map(|record| {
                let (key, data) = record.and_then(split_record).ok_or(*number)?;
                Ok((*number, key, data))
            })
        })
    }
}

fn split_record(record: &[u8]) -> Option<(&[u8], &[u8])> {
    let key_end = 1 + usize::from(*record.first()?);
    Some((record.get(1..key_end)?, record.get(key_end.next_multiple_of(2)..)?))
}

fn leaves(
    nodes: &mut Nodes<'_>,
    summary: &Summary,
    title: &str,
    problems: &mut Vec<Problem>,
) -> Result<Vec<u32>> {
    let map = NodeMap::read(nodes)?;
    let mut walk = Walk { nodes, map: &map, leaves: Vec::new(), seen: HashSet::new(), records: 0 };
    let end = walk.follow(summary.first_leaf.get())?;
    let chain_len = walk.leaves.len();
    let is_whole = end == End::Last
        && walk.leaves.last().copied().unwrap_or(0) == summary.last_leaf.get()
        && walk.records == u64::from(summary.record_count.get());
    if is_whole {
        return Ok(walk.leaves);
    }

    let before = problems.len();
    let lost = |number| problem!("Node {number} of the {title} is lost, with what it listed.");
    match end {
        End::Last => {}
        End::Seen => problems.push(problem!("The {title} runs in a loop.")),
        End::Lost(number) => problems.push(lost(number)),
    }
    for number in (1..walk.nodes.count()).filter(|&number| map.is_in_use(number)) {
        if walk.nodes.get(number, LEAF)?.is_some()
            && let End::Lost(number) = walk.follow(number)?
        {
            problems.push(lost(number));
        }
    }
    if walk.leaves.len() > chain_len && problems.len() == before {
        problems.push(problem!("The chain of nodes in the {title} is broken."));
    }
    Ok(walk.leaves)
}

struct Walk<'a, 'disk> {
    nodes: &'a mut Nodes<'disk>,
    map: &'a NodeMap,
    leaves: Vec<u32>,
    seen: HashSet<u32>,
    records: u64,
}

/// What a chain of leaves ends at.
#[derive(PartialEq, Eq)]
enum End {
    Last,
    Seen,
    Lost(u32),
}

impl Walk<'_, '_> {
    fn follow(&mut self, mut number: u32) -> Result<End> {
        let mut previous = 0;
        while number != 0 {
            if !self.seen.insert(number) {
                return Ok(End::Seen);
            }
            let is_live = |leaf: &&Node| leaf.previous == previous || self.map.is_in_use(number);
            let Some(leaf) = self.nodes.get(number, LEAF)?.filter(is_live) else {
                return Ok(End::Lost(number));
            };
            self.leaves.push(number);
            self.records += u64::from(leaf.record_count.get());
            (previous, number) = (number, leaf.next.get());
        }
        Ok(End::Last)
    }
}

/// The best that can be had with no header: leaves that point at each other, from a first one.
fn longest_chain(nodes: &mut Nodes<'_>) -> Result<Vec<u32>> {
    let mut longest = Vec::new();
    for first in 1..nodes.count() {
        let (mut chain, mut previous, mut number) = (Vec::new(), 0, first);
        while let Some(leaf) = nodes.get(number, LEAF)?.filter(|leaf| leaf.previous == previous)
            && number != 0
        {
            chain.push(number);
            (previous, number) = (number, leaf.next.get());
        }
        if chain.len() > longest.len() {
            longest = chain;
        }
    }
    Ok(longest)
}

/// A bit for each node.
struct NodeMap(Vec<u8>);

impl NodeMap {
    /// It is the last record of the header node, and of each map node after that.
    fn read(nodes: &mut Nodes<'_>) -> Result<Self> {
        let (mut bits, mut seen) = (Vec::new(), HashSet::new());
        let (mut number, mut kind) = (0, HEADER);
        while seen.insert(number)
            && let Some(node) = nodes.get(number, kind)?
            && let Some(Some(record)) = node.records().last()
        {
            bits.extend(record);
            (number, kind) = (node.next.get(), MAP);
        }
        Ok(Self(bits))
    }

    fn is_in_use(&self, number: u32) -> bool {
        self.0.get(number as usize / 8).is_some_and(|byte| byte & 0x80 >> (number % 8) != 0)
    }
}
