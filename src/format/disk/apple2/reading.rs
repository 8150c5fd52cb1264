//! What the Apple II's file systems have in common.

use std::collections::HashSet;

use zerocopy::{FromBytes, IntoBytes};

use crate::base::bytes::ReadAt;
use crate::base::encoding::Encoding;
use crate::base::error::{Problem, Result, problem};
use crate::codec::{Extents, Fork};

pub const BLOCK_LEN: u64 = 512;

/// The score of a header that shows in only one sector order. No guess comes near it.
pub const CERTAIN: u32 = 1000;

/// How often a volume's files may, between them, use an index that was used before.
const MAX_REPEATS: u32 = 1024;

/// The structure at `offset`. That the image ends before it does is damage.
pub fn structure<T: FromBytes + IntoBytes>(blocks: &dyn ReadAt, offset: u64) -> Result<T> {
    Ok(blocks.read(offset)?.ok_or_else(|| problem!("Part of it lies past the end of the disk."))?)
}

pub fn decode_name(name: &[u8], encoding: Option<Encoding>) -> String {
    encoding.unwrap_or(Encoding::MAC_ROMAN).decode_unless_high_ascii(name)
}

/// ProDOS's access bits, for a file system that has only a lock.
pub fn access(is_locked: bool) -> u16 {
    const READ: u16 = 0x01;
    const DESTROY_RENAME_WRITE: u16 = 0xC2;
    if is_locked { READ } else { READ | DESTROY_RENAME_WRITE }
}

/// A fork that is being put together, with zeros for what is lost.
#[derive(Default)]
pub struct Gathering {
    extents: Extents,
    damage: Option<Problem>,
}

impl Gathering {
    pub fn len(&self) -> u64 {
        self.extents.len()
    }

    /// Adds `len` bytes that lie at `offset`, or a hole.
    pub fn push(&mut self, offset: Option<u64>, len: u64) {
        self.extents.push(offset, len);
    }

    pub fn lose(&mut self, len: u64, reason: impl FnOnce() -> Problem) {
        self.extents.push(None, len);
        self.damage.get_or_insert_with(reason);
    }

    pub fn finish(self) -> Fork {
        Fork { damage: self.damage, ..Fork::of_extents(self.extents) }
    }
}

/// The indexes that a volume's files have used, so that shared ones cannot multiply the work.
#[derive(Default)]
pub struct UsedIndexes {
    offsets: HashSet<u64>,
    repeats: u32,
}

impl UsedIndexes {
    /// The index at `offset`. One that no other file has used is never refused.
    pub fn read<T: FromBytes + IntoBytes>(&mut self, disk: &dyn ReadAt, offset: u64) -> Result<T> {
        if !self.offsets.insert(offset) {
            if self.repeats == MAX_REPEATS {
                return Err(problem!("It shares an index with too many other files.").into());
            }
            self.repeats += 1;
        }
        structure(disk, offset)
    }
}
