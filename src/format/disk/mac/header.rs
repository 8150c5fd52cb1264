//! The start of the master directory block, which MFS and HFS lay out alike.

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::allocation::Area;
use crate::base::bytes::{ReadAt, pascal_string};
use crate::base::encoding::Encoding;
use crate::base::error::{Problem, Result, problem, split_damage};

pub const SECTOR_LEN: u64 = 512;
pub const HEADER_AT: u64 = 2 * SECTOR_LEN;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Header {
    signature: [u8; 2],
    created: U32,
    _modified: U32,
    _attributes: U16,
    /// On HFS, those at the top only.
    pub file_count: U16,
    /// In sectors, and on MFS only.
    pub directory_start: U16,
    pub directory_len: U16,
    block_count: U16,
    block_len: U32,
    _clump_len: U32,
    first_block_sector: U16,
    _next_file_id: U32,
    _free_blocks: U16,
    name: [u8; 28],
}

impl Header {
    /// A file system's score for `disk`. The signature alone is too short to go by.
    pub fn recognise(disk: &dyn ReadAt, signature: [u8; 2]) -> Result<Option<u32>> {
        const CERTAIN: u32 = 1000;
        let is_plausible = |header: &Self| {
            let block_len = u64::from(header.block_len.get());
            header.signature == signature
                && header.block_count != 0
                && block_len != 0
                && block_len.is_multiple_of(SECTOR_LEN)
                && pascal_string(&header.name).is_some_and(|name| !name.is_empty())
        };
        Ok(disk.read(HEADER_AT)?.filter(is_plausible).map(|_| CERTAIN))
    }

    pub fn name(&self, encoding: Encoding) -> Option<String> {
        pascal_string(&self.name).map(|name| encoding.decode(name))
    }

    pub fn area(&self) -> Area {
        Area {
            start: u64::from(self.first_block_sector.get()) * SECTOR_LEN,
            block_len: self.block_len.get().into(),
            block_count: self.block_count.get().into(),
        }
    }

    /// Whether `disk` is too short for the volume, and yet ends with the copy of this header that
    /// ends a volume. What it lacks is then missing from the middle, so that no offset holds.
    pub fn is_squeezed_into(&self, disk: &dyn ReadAt) -> Result<bool> {
        let tail_len = 2 * SECTOR_LEN;
        if disk.len() >= self.area().end() || disk.len() < HEADER_AT + 2 * tail_len {
            return Ok(false);
        }
        let tail = split_damage(disk.read_up_to(disk.len() - tail_len, tail_len))?;
        let mark = [self.signature.as_slice(), self.created.as_bytes()].concat();
        Ok(tail.is_ok_and(|tail| memchr::memmem::find(&tail, &mark).is_some()))
    }

    /// Why a volume is not read whose header is sound, and the rest not where it should be.
    pub fn out_of_place(&self, disk: &dyn ReadAt) -> Problem {
        problem!(
            "The image holds {} bytes of a volume of {}, and they are not in their places. It may be an NDIF image that has lost its resource fork.",
            disk.len(),
            self.area().end()
        )
    }
}

pub fn cut_short() -> Problem {
    problem!("The volume's header is cut short.")
}
