//! The directory's entries, and where CP/M's blocks lie.

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes, transmute};

use crate::apple::Date;
use crate::base::bytes::ReadAt;
use crate::base::error::{Problem, Result, split_damage};
use crate::format::disk::apple2::reading::structure;
use crate::format::disk::order::{SECTOR_LEN, TRACK_LEN, USUAL_TRACKS};

pub const RECORD_LEN: u64 = 128;
pub const BLOCK_LEN: u64 = 1024;
pub const EXTENT_LEN: u64 = 16 * BLOCK_LEN;
/// What formatting leaves in every byte, and so the status of an entry that is not in use.
pub const FILLER: u8 = 0xE5;

const SYSTEM_TRACKS: u64 = 3;
const DIRECTORY_BLOCKS: u8 = 2;
const TOTAL_BLOCKS: u8 = 140;
/// Where each of a track's sectors is in ProDOS order.
const SKEW: [u8; 16] = [0, 9, 3, 12, 6, 15, 1, 10, 4, 13, 7, 8, 2, 11, 5, 14];

/// Where a block's four sectors start. The last blocks wrap round to the system tracks.
pub fn sectors(block: u8) -> impl Iterator<Item = u64> {
    let track = (SYSTEM_TRACKS + u64::from(block / 4)) % USUAL_TRACKS;
    let places = &SKEW[usize::from(block % 4) * 4..][..4];
    places.iter().map(move |&place| track * TRACK_LEN + u64::from(place) * SECTOR_LEN)
}

pub fn can_hold_data(block: u8) -> bool {
    (DIRECTORY_BLOCKS..TOTAL_BLOCKS).contains(&block)
}

/// One extent of a file, or something else of that size.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Entry {
    /// In a file's entry, its user.
    pub status: u8,
    /// Eight characters and three, with attributes in their high bits.
    name: [u8; 11],
    extent_low: u8,
    bytes_in_last_record: u8,
    extent_high: u8,
    records: u8,
    pub blocks: [u8; 16],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Unused,
    File,
    /// It keeps the system tracks, or DOS's half of a hybrid, from being given to a file.
    Reservation,
    Label,
    Dates,
    Junk,
}

impl Entry {
    pub fn role(&self) -> Role {
        let name = self.plain_name();
        let has_name = name[0] != b' ' && name.iter().all(|byte| (b' '..=b'~').contains(byte));
        match self.status {
            FILLER => Role::Unused,
            0 if self.as_bytes() == [0; size_of::<Self>()] => Role::Unused,
            0..16 if has_name => Role::File,
            16..31 if has_name && self.is_sound() => Role::File,
            // CP/M 3 keeps passwords in these.
            16..31 if has_name => Role::Unused,
            31 if has_name => Role::Reservation,
            32 => Role::Label,
            33 => Role::Dates,
            _ => Role::Junk,
        }
    }

    pub fn plain_name(&self) -> [u8; 11] {
        self.name.map(|byte| byte & 0x7F)
    }

    pub fn name(&self) -> String {
        let name = self.plain_name();
        let (stem, extension) = name.split_at(8);
        let [stem, extension] =
            [stem, extension].map(|part| String::from_utf8_lossy(part.trim_ascii_end()));
        if extension.is_empty() { stem.into_owned() } else { format!("{stem}.{extension}") }
    }

    pub fn is_read_only(&self) -> bool {
        self.name[8] & 0x80 != 0
    }

    /// In a label, whether the first of each file's dates is that of its last use.
    pub fn dates_accesses(&self) -> bool {
        self.extent_low & 0x40 != 0
    }

    pub fn has_possible_counts(&self) -> bool {
        self.extent_low < 32 && self.extent_high & 0x7F < 16 && self.records <= 128
    }

    pub fn is_sound(&self) -> bool {
        self.has_possible_counts()
            && self.blocks.iter().all(|&block| block == 0 || can_hold_data(block))
    }

    /// Where it starts in its file.
    pub fn start(&self) -> u64 {
        (u64::from(self.extent_high & 0x0F) * 32 + u64::from(self.extent_low & 0x1F)) * EXTENT_LEN
    }

    /// Where its file ends, if it is the last extent.
    pub fn end(&self) -> u64 {
        let spare = match u64::from(self.bytes_in_last_record) {
            used @ 1..RECORD_LEN => RECORD_LEN - used,
            _ => 0,
        };
        self.start() + (u64::from(self.records) * RECORD_LEN).min(EXTENT_LEN).saturating_sub(spare)
    }
}

/// Every fourth entry, on a disk that has dates, holds those of the three before it.
#[derive(FromBytes)]
#[repr(C)]
struct DatesEntry {
    _status: u8,
    files: [FileDates; 3],
    _reserved: u8,
}

#[derive(Clone, Copy, FromBytes)]
#[repr(C)]
pub struct FileDates {
    pub created_or_accessed: Stamp,
    pub modified: Stamp,
    _password_mode: [u8; 2],
}

#[derive(Clone, Copy, FromBytes)]
#[repr(C)]
pub struct Stamp {
    /// 1 is the first day of 1978.
    day: U16,
    bcd_hour: u8,
    bcd_minute: u8,
}

impl Stamp {
    pub fn date(self) -> Option<Date> {
        const DAY_ZERO_SINCE_1904: u32 = 27_028;
        let [hour, minute] = [self.bcd_hour, self.bcd_minute]
            .map(|bcd| u32::from(bcd >> 4) * 10 + u32::from(bcd & 15));
        if self.day == 0 || hour > 23 || minute > 59 {
            return None;
        }
        let days = DAY_ZERO_SINCE_1904 + u32::from(self.day);
        Date::since_1904(((days * 24 + hour) * 60 + minute).checked_mul(60)?)
    }
}

pub struct Directory {
    /// Those in a sector that cannot be read are there as unused ones.
    pub entries: Vec<Entry>,
    pub unreadable: Option<Problem>,
}

impl Directory {
    pub fn read(blocks: &dyn ReadAt) -> Result<Self> {
        let mut directory = Self { entries: Vec::with_capacity(64), unreadable: None };
        for offset in (0..DIRECTORY_BLOCKS).flat_map(sectors) {
            let entries: [Entry; 8] =
                split_damage(structure(blocks, offset))?.unwrap_or_else(|reason| {
                    directory.unreadable = Some(reason);
                    transmute!([FILLER; SECTOR_LEN as usize])
                });
            directory.entries.extend(entries);
        }
        Ok(directory)
    }

    pub fn dates(&self, place: usize) -> Option<FileDates> {
        let entry = *self.entries.get(place | 3).filter(|entry| entry.role() == Role::Dates)?;
        let dates: DatesEntry = transmute!(entry);
        dates.files.get(place % 4).copied()
    }
}
