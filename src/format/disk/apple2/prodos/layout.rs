//! The structures on a ProDOS volume.

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, IntoBytes};

use crate::apple::{Date, FinderInfo};
use crate::base::encoding::Encoding;
use crate::format::disk::apple2::reading::decode_name;

pub const VOLUME_DIRECTORY: u16 = 2;

/// The storage types.
pub const DELETED: u8 = 0x0;
pub const SEEDLING: u8 = 0x1;
pub const SAPLING: u8 = 0x2;
pub const TREE: u8 = 0x3;
pub const PASCAL_AREA: u8 = 0x4;
pub const FORKED: u8 = 0x5;
pub const SUBDIRECTORY: u8 = 0xD;
pub const SUBDIRECTORY_HEADER: u8 = 0xE;
pub const VOLUME_HEADER: u8 = 0xF;

/// How every entry and header begins.
#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct Label {
    storage_type_and_len: u8,
    name: [u8; 15],
}

impl Label {
    pub fn storage_type(&self) -> u8 {
        self.storage_type_and_len >> 4
    }

    fn bytes(&self) -> &[u8] {
        &self.name[..usize::from(self.storage_type_and_len & 0x0F)]
    }

    /// With bit 15 set, each lower bit of `case_bits` makes one letter lower case.
    pub fn name(&self, case_bits: U16, encoding: Option<Encoding>) -> String {
        let (mut name, bits) = (self.name, case_bits.get());
        for (place, letter) in name.iter_mut().enumerate() {
            if bits & 0x8000 != 0 && bits & (0x4000 >> place) != 0 {
                letter.make_ascii_lowercase();
            }
        }
        decode_name(&name[..self.bytes().len()], encoding)
    }
}

#[derive(Clone, Copy, FromBytes, IntoBytes)]
#[repr(C)]
pub struct Stamp {
    date: U16,
    time: U16,
}

impl Stamp {
    pub fn date(self) -> Option<Date> {
        Date::prodos(self.date.get(), self.time.get())
    }
}

/// The start of the volume directory's first block.
#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct VolumeHeader {
    previous: U16,
    _next: U16,
    pub label: Label,
    _reserved: [u8; 6],
    pub case_bits: U16,
    _created: Stamp,
    _versions: [u8; 2],
    _access: u8,
    entry_len: u8,
    entries_per_block: u8,
    _file_count: U16,
    _bitmap: U16,
    pub total_blocks: U16,
}

impl VolumeHeader {
    pub fn is_valid(&self) -> bool {
        self.previous == 0
            && self.label.storage_type() == VOLUME_HEADER
            && !self.label.bytes().is_empty()
            && usize::from(self.entry_len) == size_of::<Entry>()
            && matches!(self.entries_per_block, 12 | 13)
    }
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct DirectoryBlock {
    pub previous: U16,
    pub next: U16,
    /// In a directory's first block, the first is its header.
    pub entries: [Entry; 13],
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct Entry {
    pub label: Label,
    pub file_type: u8,
    pub storage: Storage,
    pub created: Stamp,
    pub case_bits: U16,
    pub access: u8,
    pub aux_type: U16,
    pub modified: Stamp,
    /// The first block of the directory that it is in.
    pub directory: U16,
}

impl Entry {
    /// In a header, the number of entries in use, which lies where a file has its date.
    pub fn file_count(&self) -> u16 {
        self.modified.date.get()
    }
}

#[derive(Clone, Copy, FromBytes, IntoBytes)]
#[repr(C)]
pub struct Storage {
    pub key_block: U16,
    pub blocks_used: U16,
    len: [u8; 3],
}

impl Storage {
    pub fn len(self) -> u64 {
        let [low, middle, high] = self.len;
        u32::from_le_bytes([low, middle, high, 0]).into()
    }
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct IndexBlock {
    low: [u8; 256],
    high: [u8; 256],
}

impl IndexBlock {
    pub fn pointers(&self) -> impl Iterator<Item = u16> {
        self.low.iter().zip(&self.high).map(|(&low, &high)| u16::from_le_bytes([low, high]))
    }
}

/// The key block of a file with two forks.
#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct ForksBlock {
    pub data: ForkEntry,
    finder: [FinderEntry; 2],
    _unused: [u8; 212],
    pub resource: ForkEntry,
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct ForkEntry {
    pub storage_type: u8,
    pub storage: Storage,
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct FinderEntry {
    len: u8,
    /// 1 for `FInfo`, 2 for `FXInfo`.
    kind: u8,
    bytes: [u8; 16],
}

impl ForksBlock {
    pub fn finder_info(&self) -> Option<FinderInfo> {
        let half = |kind: u8| {
            let is_wanted = |entry: &&FinderEntry| {
                usize::from(entry.len) == size_of::<FinderEntry>() && entry.kind == kind
            };
            self.finder.iter().find(is_wanted).map_or([0; 16], |entry| entry.bytes)
        };
        FinderInfo::parse([half(1), half(2)].as_flattened())
    }
}
