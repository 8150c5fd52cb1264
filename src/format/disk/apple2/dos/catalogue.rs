//! The volume table of contents, and the chain of sectors that names the files.

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, IntoBytes};

use super::geometry::{Address, Disk};
use crate::base::error::{Problem, Result, problem, split_damage};
use crate::format::disk::apple2::reading::structure;

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct Vtoc {
    _unused: u8,
    pub first_catalogue_sector: Address,
    _release: [u8; 3],
    pub volume_number: u8,
    _reserved: [u8; 32],
    pub pairs_per_list: u8,
    _allocation: [u8; 12],
    pub tracks: u8,
    pub sectors_per_track: u8,
}

impl Vtoc {
    pub const ADDRESS: Address = Address { track: 17, sector: 0 };

    pub fn of(disk: Disk<'_>) -> Result<Self> {
        structure(disk.blocks, disk.geometry.offset(Self::ADDRESS).unwrap_or(u64::MAX))
    }
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct CatalogueSector {
    _unused: u8,
    next: Address,
    _reserved: [u8; 8],
    entries: [Entry; 7],
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct Entry {
    pub first_list: Address,
    type_and_lock: u8,
    name: [u8; 30],
    /// With those of its lists.
    pub sector_count: U16,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileType {
    Text,
    Integer,
    Applesoft,
    Binary,
    Special,
    Relocatable,
    NewA,
    NewB,
}

impl Entry {
    const LOCKED: u8 = 0x80;

    fn is_deleted(&self) -> bool {
        self.first_list.track >= 0x80
    }

    pub fn is_locked(&self) -> bool {
        self.type_and_lock & Self::LOCKED != 0
    }

    /// As in `CATALOG`, the highest bit decides.
    pub fn file_type(&self) -> FileType {
        match self.type_and_lock & !Self::LOCKED {
            0x00 => FileType::Text,
            0x01 => FileType::Integer,
            0x02..0x04 => FileType::Applesoft,
            0x04..0x08 => FileType::Binary,
            0x08..0x10 => FileType::Special,
            0x10..0x20 => FileType::Relocatable,
            0x20..0x40 => FileType::NewA,
            0x40.. => FileType::NewB,
        }
    }

    pub fn name(&self) -> String {
        let plain = self.name.map(|byte| match (byte, byte & 0x3F) {
            (0x80.., _) => byte & 0x7F,
            // Inverse and flashing characters are numbered as on the screen, letters first.
            (_, glyph @ ..0x20) => glyph + 0x40,
            (_, glyph) => glyph,
        });
        String::from_utf8_lossy(&plain).trim_end_matches(' ').to_owned()
    }
}

#[derive(Default)]
pub struct Catalogue {
    pub entries: Vec<Entry>,
    /// Why it ends early.
    pub problem: Option<Problem>,
    /// How many of its links lead to the sector just below, as those that DOS writes do.
    pub steps_down: u32,
}

impl Catalogue {
    pub fn read(disk: Disk<'_>, vtoc: &Vtoc) -> Result<Self> {
        let (mut catalogue, mut visited) = (Self::default(), Vec::new());
        // Junk may follow the first entry that was never used. Only the links count after that.
        let mut is_complete = false;
        let mut address = vtoc.first_catalogue_sector;
        while !address.is_none() {
            let sector = match split_damage(next_sector(disk, address, &mut visited))? {
                Ok(sector) => sector,
                Err(problem) => {
                    catalogue.problem = (!is_complete).then_some(problem);
                    break;
                }
            };
            for entry in sector.entries {
                is_complete |= entry.first_list.is_none();
                if !is_complete && !entry.is_deleted() {
                    catalogue.entries.push(entry);
                }
            }
            let below = Address { sector: address.sector.wrapping_sub(1), ..address };
            catalogue.steps_down += u32::from(sector.next == below);
            if is_complete && sector.next.track != address.track {
                break;
            }
            address = sector.next;
        }
        Ok(catalogue)
    }
}

fn next_sector(
    disk: Disk<'_>,
    address: Address,
    visited: &mut Vec<Address>,
) -> Result<CatalogueSector> {
    let offset = disk.geometry.offset(address);
    let offset =
        offset.ok_or_else(|| problem!("The catalogue leads off the disk, to {address}."))?;
    if address == Vtoc::ADDRESS || visited.contains(&address) {
        return Err(problem!("The catalogue loops back to {address}.").into());
    }
    visited.push(address);
    Ok(split_damage(structure(disk.blocks, offset))?
        .map_err(|reason| problem!("The catalogue cannot be read from {address} on. {reason}"))?)
}
