//! 2IMG: a header that says what order a disk is in, and perhaps a comment.

use std::ops::Range;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, IntoBytes};

use super::{integrity, nib};
use crate::base::error::{Result, problem};
use crate::base::limits::XATTR_SIZE_MAX;
use crate::base::text::{before_nul, comment};
use crate::codec::Fork;
use crate::format::Candidate;
use crate::format::disk::image::{Container, Image, SectorOrder};

pub static TWO_IMG: Container = Container {
    title: "2IMG",
    description: "2IMG disk image",
    // One emulator wrote the mark backwards.
    suspects: |head, _| head.starts_with(b"2IMG") || head.starts_with(b"GMI2"),
    open,
};

const HEADER_LEN: u64 = size_of::<Header>() as u64;
const DOS_ORDER: u32 = 0;
const PRODOS_ORDER: u32 = 1;
const NIBBLES: u32 = 2;
const THIRTEEN_SECTOR_DISK_LEN: u64 = 35 * 13 * 256;

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Header {
    _mark: [u8; 4],
    _creator: [u8; 4],
    _header_len: U16,
    _version: U16,
    format: U32,
    _flags: U32,
    blocks: U32,
    data: Stretch,
    comment: Stretch,
    creator_data: Stretch,
    _reserved: [u8; 16],
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Stretch {
    offset: U32,
    len: U32,
}

impl Stretch {
    /// An offset of zero means that there is none.
    fn range(&self) -> Range<u64> {
        match u64::from(self.offset.get()) {
            0 => 0..0,
            start => start..start + u64::from(self.len.get()),
        }
    }
}

impl Header {
    /// Some writers leave out the offset, or get only the count of blocks right.
    fn data(&self, file_len: u64) -> Range<u64> {
        let start = u64::from(self.data.offset.get()).max(HEADER_LEN);
        let [by_bytes, by_blocks] =
            [u64::from(self.data.len.get()), u64::from(self.blocks.get()) * 512];
        let fits = |len| len > 0 && start + len <= file_len;
        let counts_blocks = by_bytes == 0 || !fits(by_bytes) && fits(by_blocks);
        start..start + if counts_blocks { by_blocks } else { by_bytes }
    }
}

fn open(file: &Candidate<'_>) -> Result<Option<Image>> {
    let Some(header) = file.bytes.read::<Header>(0)? else {
        return Ok(None);
    };
    let (data, note) = (header.data(file.bytes.len()), header.comment.range());
    let len = data.end - data.start;
    let stored = |order| Image {
        blocks: Fork::stored(data.start, file.bytes.available(data.start, len) as u64),
        order: Some(order),
        ..Image::default()
    };
    let mut image = match header.format.get() {
        DOS_ORDER if len != THIRTEEN_SECTOR_DISK_LEN => stored(SectorOrder::Dos),
        DOS_ORDER | PRODOS_ORDER => stored(SectorOrder::ProDos),
        NIBBLES => nib::image(file.bytes, data.clone())?,
        _ => return Ok(None),
    };

    let text = file.bytes.read_up_to(note.start, XATTR_SIZE_MAX.min(note.end - note.start))?;
    image.comment = comment(&file.apple_encoding().decode_unless_utf8(before_nul(&text)));
    if note.end - note.start > XATTR_SIZE_MAX && note.end <= file.bytes.len() {
        image.problems.push(problem!("Its comment is too long to show; ..original has it."));
    }
    let parts = [0..HEADER_LEN, note, header.creator_data.range()];
    let end = parts.iter().fold(data.end, |end, part| end.max(part.end));
    image.problems.extend(integrity::cut_short(file.bytes, end));
    image.framing.extend(parts);
    Ok(Some(image))
}
