//! DOS 3.3, and DOS 3.2 with its 13 sectors to a track.

mod catalogue;
mod file;
mod geometry;
mod recognition;
mod sector_list;

use self::catalogue::{Catalogue, Vtoc};
use self::geometry::{Disk, Geometry};
use super::reading::UsedIndexes;
use crate::apple::Attributes;
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem};
use crate::format::disk::order::LARGE_FLOPPY_LEN;
use crate::format::disk::volume::{FileSystem, Partition, Volume};
use crate::format::{Member, MemberKind};

pub static DOS_3_3: FileSystem = FileSystem {
    title: "DOS 3.3",
    folder_name: Some("DOS"),
    recognises: |blocks| recognition::score(blocks, Geometry::of_dos_3_3(blocks.len())),
    read: |blocks, _| read(blocks, Geometry::of_dos_3_3(blocks.len())),
};

pub static DOS_3_2: FileSystem = FileSystem {
    title: "DOS 3.2",
    folder_name: Some("DOS"),
    recognises: |blocks| recognition::score(blocks, Geometry::of_dos_3_2(blocks.len())),
    read: |blocks, _| read(blocks, Geometry::of_dos_3_2(blocks.len())),
};

/// The two volumes that UniDOS and AmDOS would make of a disk of this length.
pub fn halves(len: u64) -> Option<Vec<Partition>> {
    let halves = [0..len / 2, len / 2..len].map(|extent| Partition { name: None, extent });
    (len == LARGE_FLOPPY_LEN).then(|| halves.into())
}

fn read(blocks: &dyn ReadAt, geometry: Option<Geometry>) -> Result<Volume> {
    let geometry = geometry.ok_or_else(|| problem!("No DOS disk has this size."))?;
    let disk = Disk { blocks, geometry };
    let vtoc = Vtoc::of(disk)?;
    let Catalogue { entries, problem, .. } = Catalogue::read(disk, &vtoc)?;
    let mut volume = Volume {
        name: Some(vtoc.volume_number.to_string()),
        problems: problem.into_iter().collect(),
        ..Volume::default()
    };
    let mut used = UsedIndexes::default();
    for entry in &entries {
        let list = sector_list::read(disk, entry, &mut used)?;
        let (data, attributes) = file::interpret(disk, entry, &list)?;
        let name = entry.name();
        let raw = MemberKind::File { data: file::all_sectors(&list), resource: None };
        let raw_attributes = Attributes { access: attributes.access, ..Attributes::default() };
        let mut raw = Member::at(&name, None, raw, raw_attributes);
        raw.folders.push("..raw".to_owned());
        volume.unlisted.push(raw);
        let kind = MemberKind::File { data, resource: None };
        volume.members.push(Member::at(&name, None, kind, attributes));
    }
    Ok(volume)
}
