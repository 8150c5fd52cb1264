//! NDIF, of Disk Copy 6: chunks in the data fork, and their map in the resource fork.

use crc::{Algorithm, Crc, Table};
use zerocopy::FromBytes;
use zerocopy::big_endian::{U16, U32};

use super::chunks::{Chunks, Coding};
use super::integrity;
use crate::apple::{OsType, resource_map};
use crate::base::bytes::prefix;
use crate::base::error::{Problem, Result, problem, split_damage};
use crate::format::Candidate;
use crate::format::disk::image::{Container, Image};

pub static NDIF: Container =
    Container { title: "NDIF", description: "NDIF disk image", suspects, open };

const BLOCK_LEN: u64 = 512;
/// Disk Copy's own limit, of 2 GiB.
const MAX_BLOCKS: u64 = 0x40_0000;
const END: u8 = 0xFF;
const NO_CHECKSUM: [u32; 2] = [0, u32::MAX];

/// CRC-32 with its polynomial the wrong way round, and no inversion at the end.
static CRC28: Crc<u32, Table<16>> = Crc::<u32, Table<16>>::new(&Algorithm {
    width: 32,
    poly: 0xEDB8_8320,
    init: u32::MAX,
    refin: true,
    refout: true,
    xorout: 0,
    check: 0x03B0_D416,
    residue: 0,
});

#[derive(FromBytes)]
#[repr(C)]
struct Header {
    version: U16,
    _file_system: U16,
    _name: [u8; 64],
    blocks: U32,
    _buffer_blocks: U32,
    data_offset: U32,
    checksum: U32,
}

/// What follows the header from version 10 on.
#[derive(FromBytes)]
#[repr(C)]
struct Extension {
    is_segmented: U32,
    _reserved: [u8; 36],
    count: U32,
}

#[derive(Clone, Copy, FromBytes)]
#[repr(C)]
struct Entry {
    first_block: [u8; 3],
    kind: u8,
    offset: U32,
    len: U32,
}

impl Entry {
    fn first_block(&self) -> u64 {
        self.first_block.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
    }

    fn coding(&self) -> Coding {
        let unsupported =
            |name| Coding::Lost(problem!("The NDIF compression method {name} is not supported."));
        match self.kind {
            0x00 => Coding::Zeros,
            0x02 => Coding::Raw,
            0x80 => Coding::KenCode,
            0x81 => Coding::WordRuns,
            0x82 => Coding::Lzhuf,
            0x83 => Coding::Adc,
            0xF0 => unsupported("$F0 (StuffIt)".to_owned()),
            other => unsupported(format!("${other:02X}")),
        }
    }
}

struct Map {
    header: Header,
    is_segmented: bool,
    entries: Vec<Entry>,
}

impl Map {
    fn of(file: &Candidate<'_>) -> Result<Option<Self>> {
        let Some(fork) = file.resource else {
            return Ok(None);
        };
        // A damaged fork says so for itself, and is most likely no image's.
        let found = split_damage(resource_map::find(fork, OsType(*b"bcem"), 128))?.unwrap_or(None);
        Ok(found.map(|bytes| Self::read(&bytes)).transpose()?)
    }

    fn read(bytes: &[u8]) -> Result<Self, Problem> {
        let (header, rest) = Header::read_from_prefix(bytes).map_err(|_| damaged_map())?;
        if u64::from(header.blocks.get()) > MAX_BLOCKS {
            return Err(problem!("Its NDIF map is of a disk of more than 2 GiB."));
        }
        let (is_segmented, entries) = match header.version.get() {
            2 => {
                let (count, table) = U32::read_from_prefix(rest).map_err(|_| damaged_map())?;
                (false, entries_without_lengths(table, count.get() as usize))
            }
            10..=12 => {
                let (more, table) = Extension::read_from_prefix(rest).map_err(|_| damaged_map())?;
                let entries = table.chunks_exact(size_of::<Entry>()).filter_map(prefix);
                (more.is_segmented != 0, entries.take(more.count.get() as usize).collect())
            }
            other => return Err(problem!("NDIF version {other} is not supported.")),
        };
        Ok(Self { header, is_segmented, entries })
    }

    fn chunks(&self, file_len: u64) -> Chunks {
        let blocks = u64::from(self.header.blocks.get());
        let (mut chunks, mut reached) = (Chunks::new(file_len, 0), 0);
        let ends = self.entries.iter().skip(1).map(Entry::first_block).chain([blocks]);
        for (entry, end) in self.entries.iter().zip(ends) {
            if entry.kind == END || entry.first_block() != reached || end < reached || end > blocks
            {
                break;
            }
            let start = u64::from(self.header.data_offset.get()) + u64::from(entry.offset.get());
            let stored = start..start + u64::from(entry.len.get());
            chunks.push((end - reached) * BLOCK_LEN, stored, entry.coding());
            reached = end;
        }
        chunks.push((blocks - reached) * BLOCK_LEN, 0..0, Coding::Lost(damaged_map()));
        chunks
    }
}

fn damaged_map() -> Problem {
    problem!("The NDIF map is damaged.")
}

/// In version 2, each chunk's bytes end where those of the next begin.
fn entries_without_lengths(table: &[u8], count: usize) -> Vec<Entry> {
    let rows = table.as_chunks::<8>().0;
    let offset = |row: &[u8; 8]| u32::from_be_bytes([row[4], row[5], row[6], row[7]]);
    let entry = |(place, row): (usize, &[u8; 8])| Entry {
        first_block: [row[0], row[1], row[2]],
        kind: row[3],
        offset: offset(row).into(),
        len: rows.get(place + 1).map_or(0, offset).saturating_sub(offset(row)).into(),
    };
    rows.iter().take(count).enumerate().map(entry).collect()
}

/// The data fork has no mark, and may be large, so the resource fork alone settles it.
fn suspects(head: &[u8], file: &Candidate<'_>) -> bool {
    !head.is_empty() && !matches!(Map::of(file), Ok(None))
}

fn open(file: &Candidate<'_>) -> Result<Option<Image>> {
    Ok(Map::of(file)?.map(|map| {
        let mut image = map.chunks(file.bytes.len()).into_image(file.bytes);
        if map.is_segmented && !image.problems.is_empty() {
            image.problems =
                vec![problem!("It is the first part of a segmented image; the rest is not read.")];
        }
        Image { audit: Some(audit), ..image }
    }))
}

fn audit(file: &Candidate<'_>) -> Result<Vec<Problem>> {
    let Some(map) = Map::of(file)?.filter(|map| !NO_CHECKSUM.contains(&map.header.checksum.get()))
    else {
        return Ok(Vec::new());
    };
    let mut digest = CRC28.digest();
    let obstacle = map.chunks(file.bytes.len()).scan(file.bytes, |data, _| digest.update(data))?;
    let wrong = || integrity::mismatch("the disk", digest.finalize(), map.header.checksum.get());
    Ok(obstacle.or_else(wrong).into_iter().collect())
}

#[cfg(test)]
mod tests {
    use forge::disk_containers::{Coding, ndif};
    use forge::resources::mac_fork;

    use super::*;

    #[test]
    fn only_a_resource_fork_with_a_map_is_cause_to_read_the_data_fork() {
        let image = ndif(&[1; 512], 10, 512, &[Coding::Raw]);
        let is_suspect = |resource: &Vec<u8>| {
            let (bytes, resource) = (&image.data, Some(resource as _));
            suspects(bytes, &Candidate { bytes, name: b"", encoding: None, resource, chosen: &[] })
        };
        assert!(is_suspect(&image.resource));
        assert!(!is_suspect(&mac_fork(&[(b"styl", 128, b"", b"bold")])));
    }

    #[test]
    fn an_empty_floppy_has_the_checksum_that_disk_copy_shows() {
        assert_eq!(CRC28.checksum(&vec![0; 819_200]), 0x0321_EDEE);
    }
}
