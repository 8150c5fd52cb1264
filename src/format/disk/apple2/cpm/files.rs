//! Joins the directory's extents into files.

use super::directory::{BLOCK_LEN, Directory, EXTENT_LEN, Entry, Role, can_hold_data, sectors};
use crate::apple::{Attributes, Extra, ProdosType};
use crate::base::bytes::ReadAt;
use crate::base::error::{Problem, Result, problem};
use crate::codec::Fork;
use crate::format::disk::apple2::reading::{Gathering, access};
use crate::format::disk::order::SECTOR_LEN;
use crate::format::disk::volume::Volume;
use crate::format::{Member, MemberKind};

pub fn read(blocks: &dyn ReadAt) -> Result<Volume> {
    let directory = Directory::read(blocks)?;
    let with_role =
        |role| directory.entries.iter().enumerate().filter(move |(_, entry)| entry.role() == role);
    let label = with_role(Role::Label).next().map(|(_, label)| label);
    let name = label.map(Entry::name).filter(|name| !name.is_empty());
    let mut volume = Volume { name, ..Volume::default() };

    let lost = match (&directory.unreadable, with_role(Role::Junk).next()) {
        (Some(reason), _) => Some(problem!("Part of the directory cannot be read. {reason}")),
        (None, Some((place, _))) => {
            Some(problem!("Entry {} of the directory is damaged.", place + 1))
        }
        (None, None) => None,
    };
    let mut extents: Vec<_> = with_role(Role::File).collect();
    let file_of = |entry: &Entry| (entry.status, entry.plain_name());
    extents.sort_by_key(|(_, entry)| (file_of(entry), entry.start()));
    for file in extents.chunk_by(|(_, one), (_, other)| file_of(one) == file_of(other)) {
        let (place, first) = file[0];
        let mut attributes = Attributes {
            prodos_type: Some(ProdosType::new(0, 0)),
            access: Some(access(first.is_read_only())),
            ..Attributes::default()
        };
        if let Some(dates) = directory.dates(place) {
            attributes.modified = dates.modified.date();
            match (dates.created_or_accessed.date(), label.is_some_and(Entry::dates_accesses)) {
                (date, true) => attributes.extras.extend(date.map(Extra::Accessed)),
                (date, false) => attributes.created = date,
            }
        }
        let kind = MemberKind::File { data: fork(file, lost.as_ref()), resource: None };
        let mut member = Member::at(&first.name(), None, kind, attributes);
        member.folders.extend((first.status > 0).then(|| first.status.to_string()));
        volume.members.push(member);
    }
    volume.problems.extend(lost);
    Ok(volume)
}

/// The file that `extents` make, which are in order. `lost` is why others may be missing.
fn fork(extents: &[(usize, &Entry)], lost: Option<&Problem>) -> Fork {
    let len = extents.last().map_or(0, |(_, last)| last.end());
    let mut fork = Gathering::default();
    let mut previous_start = None;
    for (_, extent) in extents {
        if previous_start.replace(extent.start()) == Some(extent.start()) {
            fork.lose(0, || problem!("The directory has two entries for one part of it."));
            continue;
        }
        if !extent.has_possible_counts() {
            fork.lose(0, || problem!("Its entry in the directory has an impossible length."));
        }
        match (extent.start() - fork.len(), lost) {
            (gap @ 1.., Some(reason)) => fork.lose(gap, || reason.clone()),
            (gap, _) => fork.push(None, gap),
        }
        for block in extent.blocks {
            match (block, BLOCK_LEN.min(len - fork.len())) {
                (_, 0) => break,
                (0, span) => fork.push(None, span),
                _ if can_hold_data(block) => sectors(block)
                    .for_each(|offset| fork.push(Some(offset), SECTOR_LEN.min(len - fork.len()))),
                (_, span) => {
                    fork.lose(span, || problem!("It points off the disk, to block {block}."))
                }
            }
        }
    }
    // Only a full extent can have another after it.
    if let Some(reason) =
        lost.filter(|_| previous_start.is_some_and(|start| len == start + EXTENT_LEN))
    {
        fork.lose(0, || reason.clone());
    }
    fork.finish()
}
