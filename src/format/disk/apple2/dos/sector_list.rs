//! The chain of track/sector lists that says where a file's sectors are.

use zerocopy::{FromBytes, IntoBytes};

use super::catalogue::Entry;
use super::geometry::{Address, Disk};
use crate::base::error::{Problem, Result, problem, split_damage};
use crate::format::disk::apple2::reading::UsedIndexes;

pub const PAIRS_PER_LIST: usize = 122;

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct ListSector {
    _unused: u8,
    next: Address,
    _reserved: [u8; 9],
    pairs: [Address; PAIRS_PER_LIST],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sector {
    At(u64),
    Hole,
    OffDisk(Address),
}

#[derive(Default)]
pub struct SectorList {
    /// Up to the last that is not a hole.
    pub sectors: Vec<Sector>,
    /// Why there may be more than those.
    pub broken: Option<Problem>,
    list_count: usize,
}

impl SectorList {
    pub fn is_sound(&self) -> bool {
        self.broken.is_none() && !self.sectors.iter().any(|at| matches!(at, Sector::OffDisk(_)))
    }

    /// How many sectors the catalogue should say that it has.
    pub fn sector_count(&self) -> usize {
        self.list_count + self.sectors.iter().filter(|&&sector| sector != Sector::Hole).count()
    }

    /// Some programs leave the rest of a list as they found it. The catalogue's count shows where
    /// the file ends and that begins.
    fn drop_junk(&mut self, sector_count: usize) {
        let run = self.sectors.iter().take_while(|sector| matches!(sector, Sector::At(_))).count();
        let list_count = run.div_ceil(PAIRS_PER_LIST).max(1);
        if run > 0 && run + list_count == sector_count {
            self.sectors.truncate(run);
            (self.broken, self.list_count) = (None, list_count);
        }
    }
}

pub fn read(disk: Disk<'_>, entry: &Entry, used: &mut UsedIndexes) -> Result<SectorList> {
    let mut list = SectorList::default();
    list.broken = split_damage(follow(disk, entry.first_list, used, &mut list))?.err();
    if !list.is_sound() {
        list.drop_junk(entry.sector_count.get().into());
    }
    Ok(list)
}

fn follow(
    disk: Disk<'_>,
    mut address: Address,
    used: &mut UsedIndexes,
    list: &mut SectorList,
) -> Result<()> {
    let mut visited = Vec::new();
    while !address.is_none() {
        let Some(offset) = disk.geometry.offset(address) else {
            return Err(problem!("Its sector list is off the disk, at {address}.").into());
        };
        if visited.contains(&address) {
            return Err(problem!("Its sector list loops back to {address}.").into());
        }
        let ListSector { next, pairs, .. } = used.read(disk.blocks, offset)?;
        if let Some(last) = pairs.iter().rposition(|pair| !pair.is_none()) {
            list.sectors.resize(list.list_count * PAIRS_PER_LIST, Sector::Hole);
            list.sectors.extend(pairs[..=last].iter().map(|&pair| match pair.is_none() {
                true => Sector::Hole,
                false => disk.geometry.offset(pair).map_or(Sector::OffDisk(pair), Sector::At),
            }));
        }
        list.list_count += 1;
        if !next.is_none() {
            visited.push(address);
        }
        address = next;
    }
    Ok(())
}
