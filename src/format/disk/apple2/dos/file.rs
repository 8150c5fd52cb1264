//! A file's bytes. DOS's catalogue has no lengths, so they come from the sectors themselves.

use std::ops::Range;

use zerocopy::little_endian::U16;

use super::catalogue::{Entry, FileType};
use super::geometry::Disk;
use super::sector_list::{Sector, SectorList};
use crate::apple::{Attributes, Extra, ProdosType};
use crate::base::error::{Result, problem, split_damage};
use crate::codec::Fork;
use crate::format::disk::apple2::reading::{Gathering, access, structure};
use crate::format::disk::order::SECTOR_LEN;

const APPLESOFT_ADDRESS: u16 = 0x0801;

/// What a file's first sector says of it.
pub struct Header {
    address: u16,
    /// Where its content is among its sectors.
    pub content: Range<u64>,
}

/// The header of a file whose type has one.
pub fn header(disk: Disk<'_>, file_type: FileType, list: &SectorList) -> Result<Option<Header>> {
    let first_words = || match list.sectors.first() {
        Some(&Sector::At(offset)) => structure::<[U16; 2]>(disk.blocks, offset),
        Some(Sector::OffDisk(address)) => {
            Err(problem!("It points off the disk, to {address}.").into())
        }
        Some(Sector::Hole) | None => {
            list.broken.clone().map_or(Ok([U16::ZERO; 2]), |problem| Err(problem.into()))
        }
    };
    let (address, start, len) = match file_type {
        FileType::Integer | FileType::Applesoft => (0, 2, first_words()?[0]),
        FileType::Binary => first_words().map(|[address, len]| (address.get(), 4, len))?,
        _ => return Ok(None),
    };
    Ok(Some(Header { address, content: start..start + u64::from(len) }))
}

pub fn interpret(disk: Disk<'_>, entry: &Entry, list: &SectorList) -> Result<(Fork, Attributes)> {
    let file_type = entry.file_type();
    let outline = match file_type {
        FileType::Text => sequential_len(disk, list)
            .map(|len| len.map(|len| Header { address: 0, content: 0..len })),
        _ => header(disk, file_type, list),
    };
    let (data, address) = match split_damage(outline)? {
        Ok(Some(Header { address, content })) => (gather(list, content), address),
        Ok(None) => (all_sectors(list), 0),
        Err(problem) => {
            let header_len = match file_type {
                FileType::Text => 0,
                FileType::Binary => 4,
                _ => 2,
            };
            (Fork { damage: Some(problem), ..gather(list, header_len..u64::MAX) }, 0)
        }
    };
    let (letter, prodos_type, aux_type) = match file_type {
        FileType::Text => ("T", 0x04, 0),
        FileType::Integer => ("I", 0xFA, 0),
        FileType::Applesoft => ("A", 0xFC, APPLESOFT_ADDRESS),
        FileType::Binary => ("B", 0x06, address),
        FileType::Special => ("S", 0xF2, 0),
        FileType::Relocatable => ("R", 0xFE, 0),
        FileType::NewA => ("A", 0xF3, 0),
        FileType::NewB => ("B", 0xF4, 0),
    };
    let attributes = Attributes {
        prodos_type: Some(ProdosType::new(prodos_type, aux_type.into())),
        access: Some(access(entry.is_locked())),
        extras: vec![Extra::Text("dos.type", letter.to_owned())],
        ..Attributes::default()
    };
    Ok((data, attributes))
}

/// Where a text file's first zero is, unless it has none, or looks like one for random access.
fn sequential_len(disk: Disk<'_>, list: &SectorList) -> Result<Option<u64>> {
    if !list.is_sound() || list.sectors.contains(&Sector::Hole) {
        return Ok(None);
    }
    let mut len = None;
    for (start, sector) in (0..).step_by(SECTOR_LEN as usize).zip(&list.sectors) {
        let &Sector::At(offset) = sector else { continue };
        let bytes: [u8; SECTOR_LEN as usize] = structure(disk.blocks, offset)?;
        if len.is_some() {
            if bytes != [0; SECTOR_LEN as usize] {
                return Ok(None);
            }
        } else if bytes.contains(&0) {
            len = Some(start + bytes.iter().take_while(|&&byte| byte != 0).count() as u64);
        }
    }
    Ok(len)
}

pub fn all_sectors(list: &SectorList) -> Fork {
    gather(list, 0..u64::MAX)
}

/// As much of `range` as there are sectors for.
fn gather(list: &SectorList, range: Range<u64>) -> Fork {
    let mut fork = Gathering::default();
    for (start, &sector) in (0..range.end).step_by(SECTOR_LEN as usize).zip(&list.sectors) {
        let skipped = range.start.saturating_sub(start);
        let len = (range.end - start).min(SECTOR_LEN) - skipped;
        match sector {
            Sector::At(offset) => fork.push(Some(offset + skipped), len),
            Sector::Hole => fork.push(None, len),
            Sector::OffDisk(address) => {
                fork.lose(len, || problem!("It points off the disk, to {address}."));
            }
        }
    }
    let needs_more = range.end > list.sectors.len() as u64 * SECTOR_LEN;
    if let Some(problem) = list.broken.as_ref().filter(|_| needs_more) {
        let recorded_len = if range.end == u64::MAX { 0 } else { range.end - range.start };
        fork.lose(recorded_len.saturating_sub(fork.len()), || problem.clone());
    }
    fork.finish()
}
