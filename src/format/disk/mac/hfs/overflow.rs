//! A fork's extents: three in its catalogue record, and any others in the extents overflow file.

use std::collections::BTreeMap;

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, IntoBytes};

use super::tree::Tree;
use crate::base::bytes::prefix;
use crate::base::error::problem;
use crate::format::disk::mac::allocation::{Area, Gathered, Gathering};

#[derive(Clone, Copy, FromBytes, IntoBytes)]
#[repr(C)]
pub struct Extent {
    first_block: U16,
    block_count: U16,
}

pub type ExtentRecord = [Extent; 3];

#[derive(Clone, Copy)]
pub enum ForkKind {
    Data = 0x00,
    Resource = 0xFF,
}

#[derive(FromBytes)]
#[repr(C)]
struct Key {
    fork_kind: u8,
    file_id: U32,
    /// Which of the fork's own blocks the record starts with.
    block: U16,
}

pub struct Overflow {
    area: Area,
    /// By file, kind of fork and block.
    records: BTreeMap<(u32, u8, u64), ExtentRecord>,
}

impl Overflow {
    pub fn new(area: Area) -> Self {
        Self { area, records: BTreeMap::new() }
    }

    /// A damaged record is a problem of the fork that misses it.
    pub fn load(&mut self, tree: &Tree) {
        for (_, key, data) in tree.records().flatten() {
            if let Some((key, record)) = prefix::<Key>(key).zip(prefix(data)) {
                let key = (key.file_id.get(), key.fork_kind, key.block.get().into());
                self.records.entry(key).or_insert(record);
            }
        }
    }

    /// A record serves once, so that files with one ID cannot multiply the work.
    pub fn gather(
        &mut self,
        file_id: u32,
        kind: ForkKind,
        len: u32,
        first: &ExtentRecord,
    ) -> Gathered {
        let missing = || problem!("Some of its extents are missing.");
        let key = |block| (file_id, kind as u8, block);
        let mut fork = Gathering::new(self.area, len);
        add(&mut fork, first);
        while let Some(wanted) = fork.next_block()
            && let Some((&(.., block), &record)) =
                self.records.range(key(wanted)..key(u64::MAX)).next()
        {
            self.records.remove(&key(block));
            if block > wanted {
                fork.lose(block - wanted, missing);
            }
            add(&mut fork, &record);
        }
        fork.finish(missing)
    }
}

fn add(fork: &mut Gathering, record: &ExtentRecord) {
    for extent in record.iter().take_while(|extent| extent.block_count != 0) {
        fork.add(extent.first_block.get().into(), extent.block_count.get().into());
    }
}
