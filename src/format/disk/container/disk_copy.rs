//! DiskCopy 4.2: a header, a disk's blocks, and the tag bytes of each.

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, IntoBytes};

use super::integrity::{add_words, cut_short, mismatch, sum_over};
use crate::base::bytes::prefix;
use crate::base::error::{Problem, Result};
use crate::base::limits::KIB;
use crate::codec::Fork;
use crate::format::Candidate;
use crate::format::disk::image::{Container, Image, SectorOrder};

pub static DISK_COPY: Container = Container {
    title: "DiskCopy 4.2",
    description: "DiskCopy 4.2 disk image",
    suspects: |head, file| prefix::<Header>(head).is_some_and(|header| header.suits(file)),
    open,
};

const HEADER_LEN: u64 = size_of::<Header>() as u64;
const MARK: u16 = 0x0100;
const BLOCK_LEN: u64 = 512;
const TAG_LEN: u64 = 12;
const FLOPPY_LENS: [u64; 4] = [400 * KIB, 720 * KIB, 800 * KIB, 1440 * KIB];
/// A larger disk is not summed just to be listed.
const MAX_SUMMED_FOR_LISTING: u64 = 1440 * KIB;

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Header {
    name_len: u8,
    _name: [u8; 63],
    data_len: U32,
    tags_len: U32,
    data_checksum: U32,
    tags_checksum: U32,
    _encoding: u8,
    _format: u8,
    mark: U16,
}

impl Header {
    fn data_end(&self) -> u64 {
        HEADER_LEN + u64::from(self.data_len.get())
    }

    fn end(&self) -> u64 {
        self.data_end() + u64::from(self.tags_len.get())
    }

    /// The mark is too short to go by alone.
    fn suits(&self, file: &Candidate<'_>) -> bool {
        let len = u64::from(self.data_len.get());
        self.mark == MARK
            && self.name_len < 64
            && len > 0
            && len.is_multiple_of(BLOCK_LEN)
            && (self.data_end() <= file.bytes.len() || FLOPPY_LENS.contains(&len))
            && [0, len / BLOCK_LEN * TAG_LEN].contains(&self.tags_len.get().into())
    }
}

fn open(file: &Candidate<'_>) -> Result<Option<Image>> {
    let Some(header) = file.bytes.read::<Header>(0)?.filter(|header| header.suits(file)) else {
        return Ok(None);
    };
    let len = header.data_end().min(file.bytes.len()) - HEADER_LEN;
    let mut image = Image {
        blocks: Fork::stored(HEADER_LEN, len),
        order: Some(SectorOrder::ProDos),
        framing: vec![0..HEADER_LEN, header.data_end()..header.end()],
        problems: cut_short(file.bytes, header.end()).into_iter().collect(),
        ..Image::default()
    };
    if len <= MAX_SUMMED_FOR_LISTING {
        image.problems.extend(wrong_checksums(file)?);
    } else {
        image.audit = Some(wrong_checksums);
    }
    Ok(Some(image))
}

fn wrong_checksums(file: &Candidate<'_>) -> Result<Vec<Problem>> {
    let Some(header) = file.bytes.read::<Header>(0)? else {
        return Ok(Vec::new());
    };
    let (data_end, end) = (header.data_end(), header.end());
    let sum = |stretch| sum_over(file.bytes, stretch, 0, add_words);
    let mut problems = Vec::new();
    if data_end <= file.bytes.len() {
        let recorded = header.data_checksum.get();
        problems.extend(mismatch("the disk", sum(HEADER_LEN..data_end)?, recorded));
    }
    // DiskCopy leaves the first tag out of the sum, and other writers do not.
    let recorded = header.tags_checksum.get();
    if data_end < end && end <= file.bytes.len() && sum(data_end..end)? != recorded {
        problems.extend(mismatch("the disk's tags", sum(data_end + TAG_LEN..end)?, recorded));
    }
    Ok(problems)
}
