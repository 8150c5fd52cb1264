//! The container of StuffIt 5, for the Mac and for Windows.

use std::mem::offset_of;

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::entry::{Container, Entry, ForkRecord, Kind, Parent, has_crc_at, link};
use super::walk::walk;
use crate::apple::{Attributes, Date, FinderInfo};
use crate::base::bytes::prefix;
use crate::base::error::{Result, problem};
use crate::base::limits::KIB;
use crate::base::text;
use crate::format::{Archive, Candidate, junk};

const BANNER: &[u8] = b"StuffIt (c)1997-";
const ENTRY_SIGNATURE: [u8; 4] = [0xA5; 4];
/// More than the longest comment and all else that can be in it.
const MAX_ARCHIVE_HEADER_LEN: u64 = 256 * KIB;
/// 255 characters of UTF-8, and more.
const MAX_NAME_LEN: u16 = 1024;

const ARCHIVE_HAS_RESERVED: u8 = 0x10;
const ARCHIVE_HAS_COMMENT: u8 = 0x20;
const RESERVED_LEN: usize = 14;

const HAS_COMMENT: u8 = 0x08;
const IS_ENCRYPTED: u8 = 0x20;
const IS_FOLDER: u8 = 0x40;
const HAS_RESOURCE_FORK: u16 = 0x01;
const MAC: u8 = 1;
const WINDOWS: u8 = 3;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct ArchiveHeader {
    banner: [u8; 82],
    version: u8,
    flags: u8,
    archive_len: U32,
    /// The head of the list, which need not come first in the file.
    first_root: U32,
    root_count: U16,
    header_len: U32,
    crc: U16,
}

/// A key, the name and a comment follow it.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct EntryHeader {
    signature: [u8; 4],
    system: u8,
    reserved: u8,
    header_len: U16,
    more_reserved: u8,
    flags: u8,
    created: U32,
    modified: U32,
    previous: U32,
    next: U32,
    parent: U32,
    name_len: U16,
    crc: U16,
    /// A folder has other things here, and no key.
    data: ForkFields,
}

/// What a system records follows it: 32 bytes for the Mac, and 28 for others.
#[derive(FromBytes)]
#[repr(C)]
struct SystemHeader {
    flags: U16,
    crc: U16,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct ForkFields {
    len: U32,
    stored_len: U32,
    crc: U16,
    reserved: U16,
    method: u8,
    key_len: u8,
}

#[derive(FromBytes)]
#[repr(C)]
struct CommentLens {
    text: U16,
    after_text: U16,
}

pub fn has_signature(bytes: &[u8]) -> bool {
    bytes.starts_with(BANNER) && bytes.get(offset_of!(ArchiveHeader, version)) == Some(&5)
}

/// An extractor has the banner among its own strings.
pub fn is_start(bytes: &[u8]) -> bool {
    let leads_to_entry = |header: ArchiveHeader| {
        let entry = bytes.get(header.header_len.get() as usize..);
        entry.is_some_and(|entry| entry.starts_with(&ENTRY_SIGNATURE))
    };
    has_signature(bytes) && prefix(bytes).is_some_and(leads_to_entry)
}

pub fn parse(file: &Candidate<'_>, start: u64) -> Result<Archive> {
    let header: ArchiveHeader =
        file.bytes.read(start)?.ok_or_else(|| problem!("The StuffIt header is cut short."))?;
    let five = Five { file, start };
    let header_len = MAX_ARCHIVE_HEADER_LEN.min(header.header_len.get().into());
    let whole = file.bytes.read_up_to(start, header_len)?;
    if has_crc_at(&whole, offset_of!(ArchiveHeader, crc), true) {
        let archive = walk(&five, file.bytes, start..start + header_len, header.archive_len.get())?;
        let comment = header.comment_in(&whole).and_then(|comment| five.comment(comment));
        return Ok(Archive { comment, ..archive });
    }
    let first = junk::find(file.bytes, start, |_, there| Ok(five.may_start(there)))?;
    let mut archive = walk(&five, file.bytes, start..first.unwrap_or(file.bytes.len()), 0)?;
    archive.note(problem!("The StuffIt header fails its CRC checksum."));
    Ok(archive)
}

impl ArchiveHeader {
    fn comment_in<'a>(&self, whole: &'a [u8]) -> Option<&'a [u8]> {
        let reserved_len = if self.flags & ARCHIVE_HAS_RESERVED == 0 { 0 } else { RESERVED_LEN };
        let rest = whole.get(size_of::<Self>() + reserved_len..)?;
        let lens: CommentLens = prefix(rest).filter(|_| self.flags & ARCHIVE_HAS_COMMENT != 0)?;
        let end = rest.len().checked_sub(lens.after_text.get().into())?;
        rest.get(end.checked_sub(lens.text.get().into())?..end)
    }
}

impl EntryHeader {
    fn is_plausible(&self) -> bool {
        self.name_len <= MAX_NAME_LEN && usize::from(self.header_len.get()) >= self.name_end()
    }

    fn is_folder(&self) -> bool {
        self.flags & IS_FOLDER != 0
    }

    fn name_start(&self) -> usize {
        size_of::<Self>() + if self.is_folder() { 0 } else { self.data.key_len.into() }
    }

    fn name_end(&self) -> usize {
        self.name_start() + usize::from(self.name_len.get())
    }

    fn comment_in<'a>(&self, whole: &'a [u8]) -> Option<&'a [u8]> {
        let rest = whole.get(self.name_end()..).filter(|_| self.flags & HAS_COMMENT != 0)?;
        let (lens, text) = CommentLens::read_from_prefix(rest).ok()?;
        text.get(..lens.text.get().into())
    }

    fn fork(&self, fields: &ForkFields) -> ForkRecord {
        ForkRecord {
            len: fields.len.get().into(),
            stored_len: fields.stored_len.get().into(),
            crc: fields.crc.get(),
            method: fields.method,
            is_encrypted: self.flags & IS_ENCRYPTED != 0 && fields.key_len > 0,
        }
    }
}

struct Five<'a> {
    file: &'a Candidate<'a>,
    start: u64,
}

impl Five<'_> {
    fn decode(&self, text: &[u8]) -> String {
        self.file.apple_encoding().decode_unless_utf8(text)
    }

    fn comment(&self, text: &[u8]) -> Option<Box<str>> {
        text::comment(&self.decode(text))
    }

    /// Completes `entry` from its second header, unless that is cut short.
    fn with_system_header(&self, mut entry: Entry, first: &EntryHeader) -> Result<Option<Entry>> {
        let fixed_len = size_of::<SystemHeader>() + if first.system == MAC { 32 } else { 28 };
        let most = fixed_len + size_of::<ForkFields>() + usize::from(u8::MAX);
        let bytes = self.file.bytes.read_up_to(entry.headers.end, most as u64)?;
        let Some((fixed, rest)) = bytes.split_at_checked(fixed_len) else { return Ok(None) };
        let Ok((header, info)) = SystemHeader::read_from_prefix(fixed) else { return Ok(None) };
        let (resource, len) = match prefix::<ForkFields>(rest) {
            _ if header.flags.get() & HAS_RESOURCE_FORK == 0 => (ForkRecord::default(), fixed_len),
            Some(fields) => {
                let key_len = usize::from(fields.key_len);
                (first.fork(&fields), fixed_len + size_of::<ForkFields>() + key_len)
            }
            None => return Ok(None),
        };
        let Some(whole) = bytes.get(..len) else { return Ok(None) };
        entry.headers.end += len as u64;
        entry.is_intact &= has_crc_at(whole, offset_of!(SystemHeader, crc), true);
        match first.system {
            MAC => entry.attributes.finder = FinderInfo::parse(info),
            WINDOWS => entry.attributes.msdos = prefix(info).map(|bits: U32| bits.get() as u16),
            _ => {}
        }
        let data = first.fork(&first.data);
        entry.kind = if first.is_folder() { Kind::Folder } else { Kind::File { resource, data } };
        Ok(Some(entry))
    }
}

impl Container for Five<'_> {
    fn may_start(&self, there: &[u8]) -> bool {
        there.starts_with(&ENTRY_SIGNATURE)
            && prefix(there).is_some_and(|header: EntryHeader| header.is_plausible())
    }

    fn entry_at(&self, offset: u64) -> Result<Option<Entry>> {
        let bytes = self.file.bytes;
        let is_header = |it: &EntryHeader| it.signature == ENTRY_SIGNATURE && it.is_plausible();
        let Some(header) = bytes.read(offset)?.filter(is_header) else { return Ok(None) };
        let len = u64::from(header.header_len.get());
        let whole = bytes.read_up_to(offset, len)?;
        let Some(name) = whole.get(header.name_start()..header.name_end()) else { return Ok(None) };
        let entry = Entry {
            headers: offset..offset + len,
            is_intact: has_crc_at(&whole, offset_of!(EntryHeader, crc), true),
            kind: Kind::EndOfFolder,
            parent: Parent::Linked(link(self.start, header.parent.get())),
            attributes: Attributes {
                name: Some(self.decode(name).into()),
                created: Date::since_1904(header.created.get()),
                modified: Date::since_1904(header.modified.get()),
                comment: header.comment_in(&whole).and_then(|comment| self.comment(comment)),
                ..Attributes::default()
            },
        };
        if header.is_folder() && header.data.len == u32::MAX {
            return Ok(Some(entry));
        }
        self.with_system_header(entry, &header)
    }
}
