//! One thread of a NuFX record: a fork, a name or a comment.

use std::ops::Range;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable};

use crate::base::bytes::ReadAt;
use crate::base::error::{Problem, Result, problem};
use crate::base::limits::XATTR_SIZE_MAX;
use crate::codec::bzip2::Bzip2;
use crate::codec::compress::Compress;
use crate::codec::deflate::Deflate;
use crate::codec::shrinkit::ShrinkIt;
use crate::codec::squeeze::Squeeze;
use crate::codec::{Checksum, Codec, Fork};

const STORED: u16 = 0;
const LZW_1: u16 = 2;
const LZW_2: u16 = 3;
/// No method takes more than this to code an empty fork.
const MAX_EMPTY_STREAM: u64 = 64;

#[derive(Clone, Copy, FromBytes, Immutable)]
#[repr(C)]
pub struct Header {
    class: U16,
    format: U16,
    kind: U16,
    crc: U16,
    len: U32,
    stored_len: U32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Comment,
    MakeFolder,
    DataFork,
    DiskImage,
    ResourceFork,
    Name,
    Other,
}

pub struct Thread {
    pub header: Header,
    pub offset: u64,
}

impl Thread {
    pub fn purpose(&self) -> Purpose {
        match (self.header.class.get(), self.header.kind.get()) {
            (0, 0 | 1) if self.header.format == STORED => Purpose::Comment,
            (1, 0) => Purpose::MakeFolder,
            (2, 0) => Purpose::DataFork,
            (2, 1) => Purpose::DiskImage,
            (2, 2) => Purpose::ResourceFork,
            (3, 0) => Purpose::Name,
            _ => Purpose::Other,
        }
    }

    pub fn stored(&self) -> Range<u64> {
        self.offset..self.offset + self.stored_len()
    }

    fn stored_len(&self) -> u64 {
        self.header.stored_len.get().into()
    }

    /// How much of a name's or a comment's buffer is in use.
    pub fn text_len(&self) -> u64 {
        self.stored_len().min(self.header.len.get().into())
    }

    /// The used part of a name's or a comment's buffer, unless the file ends before it does.
    pub fn text(&self, bytes: &dyn ReadAt) -> Result<Option<Vec<u8>>> {
        let len = self.text_len().min(XATTR_SIZE_MAX);
        Ok(Some(bytes.read_up_to(self.offset, len)?).filter(|text| text.len() as u64 == len))
    }

    /// The problem with leaving this thread out, if anything is in it.
    pub fn omission(&self) -> Option<Problem> {
        let (class, kind) = (self.header.class, self.header.kind);
        let (what, len) = match self.purpose() {
            Purpose::Comment => ("a second comment".into(), self.text_len()),
            Purpose::Name => ("a second name".into(), self.text_len()),
            Purpose::DataFork | Purpose::DiskImage => {
                ("a second data fork".into(), self.stored_len())
            }
            Purpose::ResourceFork => ("a second resource fork".into(), self.stored_len()),
            _ => (format!("a thread of class {class} and kind {kind}"), self.stored_len()),
        };
        let offset = self.offset;
        (len > 0).then(|| {
            problem!("Its record has {what}, which is not shown: {len} bytes at offset {offset}.")
        })
    }

    /// Whether any of its bytes lie outside [`Self::fork`] and could mean something.
    pub fn has_excess(&self, fork: &Fork) -> bool {
        self.header.format == STORED && fork.stored_len() < self.stored_len()
    }

    /// `disk_len` is what its record gives as the size of a disk.
    pub fn fork(&self, disk_len: u64, has_crc: bool) -> Fork {
        let (format, mut stored_len) = (self.header.format.get(), self.stored_len());
        let is_disk = self.purpose() == Purpose::DiskImage;
        let len = match u64::from(self.header.len.get()) {
            _ if is_disk && disk_len > 0 => Some(disk_len),
            0 if format == STORED => Some(if is_disk { stored_len } else { 0 }),
            0 if stored_len > MAX_EMPTY_STREAM || is_disk && stored_len > 0 => None,
            len => Some(len),
        };
        let unreadable = |problem| Fork::unreadable(len.unwrap_or(stored_len), problem);
        let codec = match format {
            _ if len == Some(0) => return Fork::empty(),
            STORED => Codec::Stored,
            1 => Codec::new(Squeeze),
            // These streams do not mark their own end.
            LZW_1 | LZW_2 if len.is_none() => {
                return unreadable(problem!("Its record gives no length to expand it to."));
            }
            LZW_1 => Codec::new(ShrinkIt::Lzw1),
            LZW_2 => Codec::new(ShrinkIt::Lzw2),
            4 | 5 => Codec::new(Compress),
            6 => Codec::new(Deflate::Zlib),
            7 => Codec::new(Bzip2),
            _ => return unreadable(problem!("It is compressed by the unknown method {format}.")),
        };
        let mut damage = None;
        if let Some(len) = len.filter(|_| codec.is_stored()) {
            damage = (stored_len < len)
                .then(|| problem!("Its thread holds {stored_len} of its {len} bytes."));
            stored_len = stored_len.min(len);
        }
        let checksum = has_crc.then(|| Checksum::Crc16(self.header.crc.get()));
        Fork { stored: self.offset..self.offset + stored_len, codec, len, checksum, damage }
    }
}
