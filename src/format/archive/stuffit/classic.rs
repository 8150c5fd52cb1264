//! The container of StuffIt 1 to 4, and of its installers.

use std::mem::offset_of;

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::comment;
use super::entry::{Container, Entry, ForkRecord, Kind, Parent, has_crc_at, link};
use super::walk::walk;
use crate::apple::{Attributes, Date, FinderInfo};
use crate::base::bytes::{pascal_string, prefix};
use crate::base::error::{Result, problem};
use crate::format::{Archive, Candidate};

const METHOD_MASK: u8 = 0x0F;
/// Each has been used.
const ENCRYPTED_BITS: u8 = 0x80 | 0x10;
const FOLDER: u8 = 0x20;
const END_OF_FOLDER: u8 = 0x21;
const RESOURCE: usize = 0;
const DATA: usize = 1;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct ArchiveHeader {
    /// `SIT!`, or for an installer `ST` and two more.
    signature: [u8; 4],
    /// Real archives have it wrong.
    root_count: U16,
    archive_len: U32,
    second_signature: [u8; 4],
    version: u8,
    reserved: [u8; 7],
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct EntryHeader {
    methods: [u8; 2],
    /// Version 2 has [`Links`] in the second half.
    name: [u8; 64],
    type_and_creator: [u8; 8],
    finder_flags: [u8; 2],
    created: U32,
    modified: U32,
    lens: [U32; 2],
    stored_lens: [U32; 2],
    crcs: [U16; 2],
    reserved: [u8; 6],
    crc: U16,
}

#[derive(FromBytes)]
#[repr(C)]
struct Links {
    _previous: U32,
    _next: U32,
    parent: U32,
    _first_child: U32,
}

pub fn has_signature(bytes: &[u8]) -> bool {
    (bytes.starts_with(b"SIT!") || bytes.starts_with(b"ST"))
        && matches!(bytes.get(10..15), Some([b'r', b'L', b'a', b'u', ..9]))
}

pub fn is_start(bytes: &[u8]) -> bool {
    has_signature(bytes) && bytes.get(size_of::<ArchiveHeader>()..).is_some_and(is_sound_header)
}

pub fn parse(file: &Candidate<'_>, start: u64) -> Result<Archive> {
    let header: ArchiveHeader =
        file.bytes.read(start)?.ok_or_else(|| problem!("The StuffIt header is cut short."))?;
    let first = start + size_of::<ArchiveHeader>() as u64;
    let classic = Classic { file, start, has_links: header.version > 1 };
    let archive = walk(&classic, file.bytes, start..first, header.archive_len.get())?;
    Ok(Archive { comment: comment::read(file)?, ..archive })
}

fn is_sound_header(bytes: &[u8]) -> bool {
    prefix(bytes).is_some_and(|header: EntryHeader| header.is_plausible() && header.is_intact())
}

impl EntryHeader {
    fn is_marked(&self, mark: u8) -> bool {
        self.methods.iter().any(|method| method & !ENCRYPTED_BITS == mark)
    }

    /// Zeros have a CRC of zero, so that alone proves nothing.
    fn is_plausible(&self) -> bool {
        self.is_marked(END_OF_FOLDER) || (1..64).contains(&self.name[0])
    }

    fn is_intact(&self) -> bool {
        has_crc_at(self.as_bytes(), offset_of!(Self, crc), false)
    }

    fn fork(&self, side: usize) -> ForkRecord {
        ForkRecord {
            len: self.lens[side].get().into(),
            stored_len: self.stored_lens[side].get().into(),
            crc: self.crcs[side].get(),
            method: self.methods[side] & METHOD_MASK,
            is_encrypted: self.methods[side] & ENCRYPTED_BITS != 0,
        }
    }
}

struct Classic<'a> {
    file: &'a Candidate<'a>,
    start: u64,
    has_links: bool,
}

impl Container for Classic<'_> {
    /// With no signature, a CRC alone would hold once in each 64 KiB of noise.
    fn may_start(&self, there: &[u8]) -> bool {
        let is_usual = |header: EntryHeader| match header.methods {
            [FOLDER, FOLDER] | [END_OF_FOLDER, END_OF_FOLDER] => {
                header.name[0] < 64 && (header.name[0] == 0 || header.name[1] != 0)
            }
            methods => {
                let is_near = |len: &U32| u64::from(len.get()) < self.file.bytes.len() + (1 << 24);
                methods.iter().all(|method| method & !ENCRYPTED_BITS <= METHOD_MASK)
                    && header.stored_lens.iter().all(is_near)
            }
        };
        prefix(there).is_some_and(is_usual) && is_sound_header(there)
    }

    fn entry_at(&self, offset: u64) -> Result<Option<Entry>> {
        let Some(header) = self.file.bytes.read(offset)?.filter(EntryHeader::is_plausible) else {
            return Ok(None);
        };
        let kind = if header.is_marked(FOLDER) {
            Kind::Folder
        } else if header.is_marked(END_OF_FOLDER) {
            Kind::EndOfFolder
        } else {
            Kind::File { resource: header.fork(RESOURCE), data: header.fork(DATA) }
        };
        // A folder has other things where a file has its type.
        let codes = if matches!(kind, Kind::Folder) { [0; 8] } else { header.type_and_creator };
        let name = pascal_string(&header.name).unwrap_or_default();
        let attributes = Attributes {
            name: Some(self.file.apple_encoding().decode(name).into()),
            finder: FinderInfo::parse(&[&codes[..], &header.finder_flags].concat()),
            created: Date::since_1904(header.created.get()),
            modified: Date::since_1904(header.modified.get()),
            ..Attributes::default()
        };
        let parent = match Links::read_from_suffix(&header.name) {
            Ok((_, links)) if self.has_links => {
                Parent::OpenOr(link(self.start, links.parent.get()))
            }
            _ => Parent::Open,
        };
        let headers = offset..offset + size_of::<EntryHeader>() as u64;
        Ok(Some(Entry { headers, is_intact: header.is_intact(), kind, parent, attributes }))
    }
}
