//! The Apple partition map, and the older one of the Macintosh Plus.

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, IntoBytes};

use super::header::{HEADER_AT, SECTOR_LEN};
use crate::base::bytes::ReadAt;
use crate::base::encoding::Encoding;
use crate::base::error::{Result, split_damage};
use crate::format::disk::volume::Partition;

const MAX_ENTRIES: u32 = 256;
/// Words in the types of partitions that hold no files, or the other side of a hybrid CD.
const NOT_VOLUMES: [&str; 10] = [
    "partition_map",
    "driver",
    "apple_free",
    "apple_scratch",
    "apple_void",
    "apple_extra",
    "apple_patches",
    "iso",
    "cd_rom",
    "cd_da",
];

/// The start of block 0.
#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Device {
    signature: [u8; 2],
    block_len: U16,
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Entry {
    signature: [u8; 2],
    _reserved: U16,
    entry_count: U32,
    start: U32,
    len: U32,
    name: [u8; 32],
    kind: [u8; 32],
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct OldMap {
    signature: [u8; 2],
    entries: [OldEntry; 42],
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct OldEntry {
    start: U32,
    len: U32,
    file_system: [u8; 4],
}

/// The partitions that may hold a volume, if the disk has a map.
pub fn partitions(disk: &dyn ReadAt) -> Result<Option<Vec<Partition>>> {
    let device = split_damage(disk.read::<Device>(0))?.ok().flatten();
    let device = device.filter(|device| device.signature == *b"ER");
    let claimed = device.as_ref().map(|device| u64::from(device.block_len.get()));
    let block_len = claimed.filter(|len| matches!(len, 1024 | 2048)).unwrap_or(SECTOR_LEN);
    // A CD's map often counts in sectors, whatever block 0 says.
    for stride in [SECTOR_LEN, block_len] {
        let count = Entry::at(disk, stride)?.map_or(0, |first| first.entry_count.get());
        if (1..=MAX_ENTRIES).contains(&count) {
            return listed(disk, count, stride, block_len).map(Some);
        }
    }
    if device.is_none() {
        return Ok(None);
    }
    let map = disk.read::<OldMap>(SECTOR_LEN)?.filter(|map| map.signature == *b"TS");
    Ok(map.map(|map| map.partitions()))
}

fn listed(disk: &dyn ReadAt, count: u32, stride: u64, block_len: u64) -> Result<Vec<Partition>> {
    let mut partitions: Vec<Partition> = Vec::new();
    for place in 1..=u64::from(count) {
        let Some(entry) = Entry::at(disk, place * stride)? else {
            // It may have been a volume's, so it must not go unmentioned.
            partitions.push(Partition { name: None, extent: 0..0 });
            continue;
        };
        let kind = text(&entry.kind).to_ascii_lowercase();
        if entry.len == 0 || NOT_VOLUMES.iter().any(|word| kind.contains(word)) {
            continue;
        }
        let (start, len) = (u64::from(entry.start.get()), u64::from(entry.len.get()));
        let is_in_blocks = stride != block_len
            && !has_hfs_at(disk, start * stride)?
            && has_hfs_at(disk, start * block_len)?;
        let unit = if is_in_blocks { block_len } else { stride };
        let extent = start * unit..(start + len) * unit;
        if partitions.iter().all(|other| other.extent.start != extent.start) {
            let name = Some(text(&entry.name)).filter(|name| !name.is_empty());
            partitions.push(Partition { name, extent });
        }
    }
    Ok(partitions)
}

fn has_hfs_at(disk: &dyn ReadAt, start: u64) -> Result<bool> {
    Ok(split_damage(disk.read(start + HEADER_AT))? == Ok(Some(*b"BD")))
}

fn text(field: &[u8]) -> String {
    Encoding::MAC_ROMAN.decode(&field[..memchr::memchr(0, field).unwrap_or(field.len())])
}

impl Entry {
    fn at(disk: &dyn ReadAt, offset: u64) -> Result<Option<Self>> {
        let entry = split_damage(disk.read::<Self>(offset))?.ok().flatten();
        Ok(entry.filter(|entry| entry.signature == *b"PM"))
    }
}

impl OldMap {
    /// Junk may follow the last entry, with only a start of zero between them.
    fn partitions(&self) -> Vec<Partition> {
        let entries = self.entries.iter().take_while(|entry| entry.start != 0 && entry.len != 0);
        entries
            .filter(|entry| entry.file_system != [0; 4])
            .map(|entry| {
                let (start, len) = (u64::from(entry.start.get()), u64::from(entry.len.get()));
                Partition { name: None, extent: start * SECTOR_LEN..(start + len) * SECTOR_LEN }
            })
            .collect()
    }
}
