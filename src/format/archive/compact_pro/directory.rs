//! The header and the directory, as they are recorded.

use std::ops::Range;

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, IntoBytes};

use crate::base::bytes::{ReadAt, prefix};
use crate::base::error::{Problem, Result, problem};

pub const HEADER_LEN: u64 = size_of::<Header>() as u64;
/// Set in the length of a folder's name.
const FOLDER: u8 = 0x80;
const MAX_ENTRY_LEN: usize = FOLDER as usize + size_of::<FileRecord>();

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct Header {
    /// Always 1.
    mark: u8,
    /// Which part of a split archive this is, from 1.
    volume: u8,
    archive_id: U16,
    directory_offset: U32,
}

impl Header {
    pub fn is_plausible(&self) -> bool {
        self.mark == 1 && self.volume > 0
    }

    pub fn has_directory(&self, file_len: u64) -> bool {
        let offset = u64::from(self.directory_offset.get());
        offset >= HEADER_LEN && offset + size_of::<DirectoryHeader>() as u64 <= file_len
    }
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct DirectoryHeader {
    /// Of the rest of the directory, without the usual inversion.
    crc: U32,
    entry_count: U16,
    comment_len: u8,
}

/// What follows a file's name.
#[derive(FromBytes)]
#[repr(C)]
pub struct FileRecord {
    /// Where its forks start.
    pub volume: u8,
    pub offset: U32,
    pub type_and_creator: [u8; 8],
    pub created: U32,
    pub modified: U32,
    pub finder_flags: [u8; 2],
    pub crc: U32,
    pub flags: U16,
    /// The resource fork's and then the data fork's, which is also how they are stored.
    pub lens: [U32; 2],
    pub stored_lens: [U32; 2],
}

pub struct Entry {
    pub name: Vec<u8>,
    pub kind: EntryKind,
}

pub enum EntryKind {
    File(FileRecord),
    /// So many of the next entries are in it, at any depth.
    Folder {
        descendants: u16,
    },
}

pub struct Directory {
    pub volume: u8,
    pub place: Range<u64>,
    pub comment: Vec<u8>,
    pub entries: Vec<Entry>,
    pub damage: Option<Problem>,
}

impl Directory {
    pub fn read(bytes: &dyn ReadAt) -> Result<Self> {
        let header = bytes.read::<Header>(0)?.filter(|header| header.has_directory(bytes.len()));
        let header = header.ok_or_else(missing)?;
        let start = u64::from(header.directory_offset.get());
        let DirectoryHeader { crc, entry_count, comment_len } =
            bytes.read(start)?.ok_or_else(missing)?;
        let (count, comment_len) = (usize::from(entry_count.get()), usize::from(comment_len));

        let most = size_of::<DirectoryHeader>() + comment_len + count * MAX_ENTRY_LEN;
        let all = bytes.read_up_to(start, most as u64)?;
        let mut rest = &all[size_of::<DirectoryHeader>()..];
        let comment = rest.split_off(..comment_len).ok_or_else(missing)?.to_vec();
        let entries: Vec<_> = (0..count).map_while(|_| take_entry(&mut rest)).collect();
        let len = all.len() - rest.len();

        let damage = if entries.len() < count {
            let found = entries.len();
            Some(problem!("The directory is cut short: it has {found} of its {count} entries."))
        } else if !crc32fast::hash(&all[size_of_val(&crc)..len]) != crc.get() {
            Some(problem!("The directory fails its CRC checksum."))
        } else {
            None
        };
        Ok(Self {
            volume: header.volume,
            place: start..start + len as u64,
            comment,
            entries,
            damage,
        })
    }
}

fn missing() -> Problem {
    problem!("The Compact Pro directory is missing: this is cut short, or part of a split archive.")
}

fn take_entry(rest: &mut &[u8]) -> Option<Entry> {
    let (&first, after) = rest.split_first()?;
    let (name, after) = after.split_at_checked(usize::from(first & !FOLDER))?;
    let (kind, len) = match first & FOLDER {
        0 => (EntryKind::File(prefix(after)?), size_of::<FileRecord>()),
        _ => (EntryKind::Folder { descendants: prefix::<U16>(after)?.get() }, size_of::<U16>()),
    };
    *rest = &after[len..];
    Some(Entry { name: name.to_vec(), kind })
}
