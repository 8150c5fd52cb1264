//! Whether a disk is DOS's. It has no mark, and its first sectors are the same in every order, so
//! the evidence is how well its catalogue and its files agree.

use super::catalogue::{Catalogue, Entry, Vtoc};
use super::geometry::{Disk, Geometry};
use super::{file, sector_list};
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, split_damage};
use crate::format::disk::apple2::reading::UsedIndexes;
use crate::format::disk::apple2::{cpm, pascal, prodos};
use crate::format::disk::order::SECTOR_LEN;

/// How many files with sound lists are enough to judge by, and how many to look at to find them.
const ENOUGH_FILES: u32 = 8;
const MOST_FILES: usize = 105;

/// So many links in a row outweigh a table of contents with the wrong geometry.
const CONVINCING_STEPS: u32 = 4;

pub fn score(blocks: &dyn ReadAt, geometry: Option<Geometry>) -> Result<Option<u32>> {
    let Some(geometry) = geometry else {
        return Ok(None);
    };
    let disk = Disk { blocks, geometry };
    let vtoc = Vtoc::of(disk)?;
    let first = vtoc.first_catalogue_sector;
    if first.is_none() || geometry.offset(first).is_none() {
        return Ok(None);
    }
    let Catalogue { entries, problem, steps_down } = Catalogue::read(disk, &vtoc)?;
    let has_geometry = vtoc.sectors_per_track == geometry.sectors
        && (Vtoc::ADDRESS.track + 1..=50).contains(&vtoc.tracks);
    if !has_geometry && steps_down < CONVINCING_STEPS {
        return Ok(None);
    }

    let (mut used, mut sound_files, mut agreement) = (UsedIndexes::default(), 0, 0);
    for entry in entries.iter().take(MOST_FILES) {
        let points = points(disk, entry, &mut used)?;
        agreement += points;
        sound_files += u32::from(points > 0);
        if sound_files == ENOUGH_FILES {
            break;
        }
    }
    let has_constants =
        has_geometry && usize::from(vtoc.pairs_per_list) == sector_list::PAIRS_PER_LIST;
    let is_blank = entries.is_empty() && problem.is_none();
    let is_dos = sound_files > 0
        || has_constants && (is_blank || steps_down > 0) && !has_other_file_system(blocks)?;
    Ok(is_dos.then_some(1 + 2 * steps_down + agreement))
}

/// How well a file's list, its entry and its header agree.
fn points(disk: Disk<'_>, entry: &Entry, used: &mut UsedIndexes) -> Result<u32> {
    let list = sector_list::read(disk, entry, used)?;
    let has_count = list.sector_count() == usize::from(entry.sector_count.get());
    // Any sector of zeros passes for an empty list.
    if !list.is_sound() || list.sectors.is_empty() && !has_count {
        return Ok(0);
    }
    let header = split_damage(file::header(disk, entry.file_type(), &list))?.unwrap_or(None);
    // DOS writes one byte more than it records.
    let has_length = header
        .is_some_and(|header| header.content.end / SECTOR_LEN + 1 == list.sectors.len() as u64);
    Ok(1 + 2 * u32::from(has_count) + u32::from(has_length))
}

/// A catalogue with no files on such a disk is left over from an earlier use.
fn has_other_file_system(blocks: &dyn ReadAt) -> Result<bool> {
    for other in [&prodos::PRODOS, &pascal::PASCAL, &cpm::CPM] {
        if let Ok(Some(_)) = split_damage((other.recognises)(blocks))? {
            return Ok(true);
        }
    }
    Ok(false)
}
