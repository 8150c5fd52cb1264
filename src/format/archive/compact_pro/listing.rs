//! Turns the directory's entries into members.

use super::directory::{Directory, EntryKind, FileRecord, HEADER_LEN};
use crate::apple::{Attributes, Date, FinderInfo};
use crate::base::error::{Problem, problem};
use crate::base::text;
use crate::codec::Fork;
use crate::codec::compact_pro::{PackedFork, forks};
use crate::format::{Archive, Candidate, Member, MemberKind};

/// Folders in all the members' pathnames. Each member has its own copy of their names.
const MAX_PATH_COMPONENTS: usize = 1_000_000;

const ENCRYPTED: u16 = 1;
/// For the resource fork, and for the data fork.
const HAS_LZH: [u16; 2] = [2, 4];

pub fn list(directory: &Directory, file: &Candidate<'_>) -> Archive {
    let encoding = file.apple_encoding();
    let mut archive = Archive {
        comment: text::comment(&encoding.decode(&directory.comment)),
        problems: directory.damage.iter().cloned().collect(),
        ..Archive::default()
    };
    archive.frame(0..HEADER_LEN);
    archive.frame(directory.place.clone());

    // Each open folder's name, and the number of its last entry.
    let (mut open, mut components): (Vec<(String, usize)>, _) = (Vec::new(), 0);
    for (number, entry) in directory.entries.iter().enumerate() {
        while open.pop_if(|(_, last)| *last < number).is_some() {}
        components += open.len();
        if components > MAX_PATH_COMPONENTS {
            archive.note(problem!(
                "Its pathnames are past the limit of {MAX_PATH_COMPONENTS} folders in all, so the rest is left out."
            ));
            archive.frame(0..directory.place.start);
            break;
        }
        let name = encoding.decode(&entry.name);
        let folders = open.iter().map(|(name, _)| name.clone()).collect();
        let (kind, mut attributes, caveat) = match &entry.kind {
            EntryKind::File(record) => {
                (file_of(record, directory, &mut archive), attributes(record), caveat(record))
            }
            EntryKind::Folder { descendants } => {
                open.push((name.clone(), number + usize::from(*descendants)));
                (MemberKind::Folder, Attributes::default(), None)
            }
        };
        attributes.name = (!name.is_empty()).then(|| name.as_str().into());
        archive.members.push(Member { folders, name: Some(name), kind, attributes, caveat });
    }
    archive
}

fn attributes(record: &FileRecord) -> Attributes {
    Attributes {
        finder: FinderInfo::parse(&[&record.type_and_creator[..], &record.finder_flags].concat()),
        created: Date::since_1904(record.created.get()),
        modified: Date::since_1904(record.modified.get()),
        ..Attributes::default()
    }
}

/// An empty file has no fork to check its CRC, which may or may not be inverted.
fn caveat(record: &FileRecord) -> Option<Problem> {
    let is_empty = record.lens == [0, 0] && record.flags.get() & ENCRYPTED == 0;
    (is_empty && !matches!(record.crc.get(), 0 | u32::MAX))
        .then(|| problem!("It is empty, but its CRC checksum is that of a file with bytes."))
}

fn file_of(record: &FileRecord, directory: &Directory, archive: &mut Archive) -> MemberKind {
    let (start, mut end) = (u64::from(record.offset.get()), u64::from(record.offset.get()));
    let packed = [0, 1].map(|side| {
        let stored = end..end + u64::from(record.stored_lens[side].get());
        end = stored.end;
        let has_lzh = record.flags.get() & HAS_LZH[side] != 0;
        PackedFork { stored, len: record.lens[side].get().into(), has_lzh }
    });
    let obstacle = if record.volume != directory.volume {
        let (there, here) = (record.volume, directory.volume);
        Some(problem!("It starts in part {there} of a split archive, and this is part {here}."))
    } else if record.flags.get() & ENCRYPTED != 0 {
        archive.frame(start..end);
        Some(problem!("It is encrypted, which is not supported."))
    } else {
        None
    };
    let [resource, data] = match obstacle {
        Some(problem) => packed.map(|fork| match fork.len {
            0 => Fork::empty(),
            len => Fork::unreadable(len, problem.clone()),
        }),
        None => forks(packed, record.crc.get()),
    };
    MemberKind::File { data, resource: (resource.len != Some(0)).then_some(resource) }
}
