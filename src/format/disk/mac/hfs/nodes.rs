//! The nodes of a B-tree's file, read many at a time.

use std::collections::{HashMap, HashSet};

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

use crate::base::bytes::ReadAt;
use crate::base::error::{Result, split_damage};
use crate::codec::Extents;

const NODE_LEN: usize = size_of::<Node>();
const DESCRIPTOR_LEN: usize = 14;
/// Half a megabyte.
const NODES_PER_READ: u32 = 1024;

pub const HEADER: u8 = 1;
pub const MAP: u8 = 2;
pub const LEAF: u8 = 0xFF;

#[derive(Clone, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Node {
    pub next: U32,
    pub previous: U32,
    pub kind: u8,
    _height: u8,
    pub record_count: U16,
    _reserved: U16,
    /// Records from the front, and their offsets from the back.
    body: [u8; 498],
}

impl Node {
    /// Each record, or `None` for one whose offsets cannot be right.
    pub fn records(&self) -> impl Iterator<Item = Option<&[u8]>> {
        let count = usize::from(self.record_count.get());
        let (records, offsets) = self.as_bytes().split_at(NODE_LEN - 2 * (count + 1));
        let offsets = offsets.rchunks_exact(2).map(|pair| u16::from_be_bytes([pair[0], pair[1]]));
        offsets.clone().zip(offsets.skip(1)).map(|(start, end)| {
            let range = usize::from(start)..usize::from(end);
            records.get(range.clone()).filter(|_| range.start >= DESCRIPTOR_LEN)
        })
    }

    /// Index nodes are of no use to a reader that wants every record.
    fn is_wanted(&self) -> bool {
        let offsets_len = 2 * (usize::from(self.record_count.get()) + 1);
        matches!(self.kind, HEADER | MAP | LEAF) && offsets_len <= self.body.len()
    }
}

pub struct Nodes<'a> {
    disk: &'a dyn ReadAt,
    extents: Extents,
    kept: HashMap<u32, Box<Node>>,
    batches_read: HashSet<u32>,
}

impl<'a> Nodes<'a> {
    pub fn new(disk: &'a dyn ReadAt, extents: Extents) -> Self {
        Self { disk, extents, kept: HashMap::new(), batches_read: HashSet::new() }
    }

    /// Extents that overlap cannot make it larger than the disk.
    pub fn count(&self) -> u32 {
        (self.extents.len().min(self.disk.len()) / NODE_LEN as u64) as u32
    }

    /// Whether the place of the header node can be read, and holds none.
    pub fn begins_with_something_else(&self) -> Result<bool> {
        let Some((Some(offset), _)) = self.extents.within(0..1).next() else {
            return Ok(false);
        };
        let first = split_damage(self.disk.read::<Node>(offset))?.ok().flatten();
        Ok(first.is_some_and(|node| node.kind != HEADER || node.record_count != 3))
    }

    /// The node of that number, if it can be read and is of that kind.
    pub fn get(&mut self, number: u32, kind: u8) -> Result<Option<&Node>> {
        if number < self.count() && self.batches_read.insert(number / NODES_PER_READ) {
            self.read_batch(number - number % NODES_PER_READ)?;
        }
        Ok(self.kept.get(&number).map(Box::as_ref).filter(|node| node.kind == kind))
    }

    pub fn take(&mut self, number: u32) -> Option<Box<Node>> {
        self.kept.remove(&number)
    }

    fn read_batch(&mut self, mut number: u32) -> Result<()> {
        let place = |number: u32| u64::from(number) * NODE_LEN as u64;
        let end = self.count().min(number + NODES_PER_READ);
        for (offset, len) in self.extents.within(place(number)..place(end)) {
            let nodes = offset.map_or(Ok(Vec::new()), |offset| read_run(self.disk, offset, len))?;
            let wanted = (number..).zip(nodes).filter(|(_, node)| node.is_wanted());
            self.kept.extend(wanted.map(|(number, node)| (number, Box::new(node))));
            number += (len / NODE_LEN as u64) as u32;
        }
        Ok(())
    }
}

/// Nodes that lie side by side. A bad sector costs only its own, which is left blank.
fn read_run(disk: &dyn ReadAt, offset: u64, len: u64) -> Result<Vec<Node>> {
    let mut nodes = vec![Node::new_zeroed(); disk.available(offset, len) / NODE_LEN];
    if !nodes.is_empty() && split_damage(disk.fill(offset, nodes.as_mut_bytes()))?.is_err() {
        for (node, offset) in nodes.iter_mut().zip((offset..).step_by(NODE_LEN)) {
            *node = split_damage(disk.read(offset))?.ok().flatten().unwrap_or(Node::new_zeroed());
        }
    }
    Ok(nodes)
}
