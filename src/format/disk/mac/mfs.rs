//! MFS, the flat file system of the first Macintosh.

use zerocopy::FromBytes;
use zerocopy::big_endian::{U16, U32};

use super::allocation::{Area, Gathering};
use super::header::{self, HEADER_AT, Header, SECTOR_LEN};
use crate::apple::{Attributes, Date, FinderInfo};
use crate::base::bytes::{ReadAt, pascal_string};
use crate::base::encoding::Encoding;
use crate::base::error::{Problem, Result, problem, split_damage};
use crate::codec::Fork;
use crate::format::disk::volume::{FileSystem, Volume};
use crate::format::{Member, MemberKind};

pub static FILE_SYSTEM: FileSystem = FileSystem {
    title: "MFS",
    folder_name: None,
    recognises: |disk| Header::recognise(disk, [0xD2, 0xD7]),
    read,
};

const IN_USE: u8 = 0x80;
const LOCKED: u8 = 0x01;
/// The number of the first allocation block. In the map, 0 marks a free block and 1 a fork's last.
const FIRST_BLOCK: u16 = 2;
/// As many as 12 bits can number, less the three marks.
const MAX_BLOCKS: u64 = 0xFFF - FIRST_BLOCK as u64;

/// A directory entry, up to its name.
#[derive(FromBytes)]
#[repr(C)]
struct Entry {
    flags: u8,
    _version: u8,
    finder: [u8; 16],
    _id: U32,
    data: ForkEntry,
    resource: ForkEntry,
    created: U32,
    modified: U32,
}

#[derive(FromBytes)]
#[repr(C)]
struct ForkEntry {
    first_block: U16,
    len: U32,
    _allocated_len: U32,
}

fn read(disk: &dyn ReadAt, encoding: Option<Encoding>) -> Result<Volume> {
    let encoding = encoding.unwrap_or(Encoding::MAC_ROMAN);
    let header: Header = disk.read(HEADER_AT)?.ok_or_else(header::cut_short)?;
    if header.is_squeezed_into(disk)? {
        return Err(header.out_of_place(disk).into());
    }
    let mut map = BlockMap::read(disk, header.area())?;
    let mut volume = Volume { name: header.name(encoding), ..Volume::default() };

    let expected = usize::from(header.file_count.get());
    let start = u64::from(header.directory_start.get());
    let mut sectors = start..start + u64::from(header.directory_len.get());
    // A length that is too great would have files' contents taken for entries.
    let first_block_sector = header.area().start / SECTOR_LEN;
    if sectors.contains(&first_block_sector) && start < first_block_sector {
        sectors.end = first_block_sector;
    }
    for sector in sectors.take_while(|sector| sector * SECTOR_LEN < disk.len()) {
        let bytes = split_damage(disk.read_up_to(sector * SECTOR_LEN, SECTOR_LEN))?;
        let is_sound = bytes
            .is_ok_and(|bytes| list(&bytes, &mut map, encoding, &mut volume.members).is_some());
        if !is_sound {
            volume.problems.push(problem!("Block {sector} of the directory is damaged."));
        }
    }
    if !volume.problems.is_empty() && disk.len() < header.area().end() {
        return Err(header.out_of_place(disk).into());
    }
    let found = volume.members.len();
    if found < expected {
        volume.problems.push(problem!("The directory lists {found} of its {expected} files."));
    }
    Ok(volume)
}

/// Adds the files in one sector of the directory, and gives `None` at an entry that is not one.
fn list(
    mut sector: &[u8],
    map: &mut BlockMap,
    encoding: Encoding,
    members: &mut Vec<Member>,
) -> Option<()> {
    while let Ok((entry, rest)) = Entry::read_from_prefix(sector) {
        if entry.flags & IN_USE == 0 {
            break;
        }
        let recorded = pascal_string(rest).filter(|name| !name.is_empty())?;
        sector = rest.get((1 + recorded.len()).next_multiple_of(2)..).unwrap_or_default();
        let name = encoding.decode(recorded);
        let attributes = Attributes {
            name: Some(name.as_str().into()),
            finder: FinderInfo::parse(&entry.finder),
            mac_locked: entry.flags & LOCKED != 0,
            created: Date::since_1904(entry.created.get()),
            modified: Date::since_1904(entry.modified.get()),
            ..Attributes::default()
        };
        let data = map.fork(&entry.data);
        let resource = (entry.resource.len != 0).then(|| map.fork(&entry.resource));
        let kind = MemberKind::File { data, resource };
        members.push(Member {
            folders: Vec::new(),
            name: Some(name),
            kind,
            attributes,
            caveat: None,
        });
    }
    Some(())
}

/// For each allocation block, the one that follows it in its fork.
struct BlockMap {
    area: Area,
    /// `None` where the map cannot be read.
    links: Vec<Option<u16>>,
    /// How many forks have passed through each block, and the last one that did.
    visits: Vec<(u8, usize)>,
    fork_count: usize,
}

impl BlockMap {
    /// Forks that share a block are for `check` to report. This many would make listing quadratic.
    const MAX_SHARERS: u8 = 8;

    fn read(disk: &dyn ReadAt, area: Area) -> Result<Self> {
        let area = Area { block_count: area.block_count.min(MAX_BLOCKS), ..area };
        let link = |block: u64| {
            let at = HEADER_AT + size_of::<Header>() as u64 + block * 3 / 2;
            let pair = split_damage(disk.read::<U16>(at))?.ok().flatten();
            let shift = if block.is_multiple_of(2) { 4 } else { 0 };
            Ok(pair.map(|pair| pair.get() >> shift & 0xFFF))
        };
        let links = (0..area.block_count).map(link).collect::<Result<Vec<_>>>()?;
        Ok(Self { area, visits: vec![(0, 0); links.len()], links, fork_count: 0 })
    }

    fn fork(&mut self, entry: &ForkEntry) -> Fork {
        self.fork_count += 1;
        let mut fork = Gathering::new(self.area, entry.len.get());
        let mut link = Some(entry.first_block.get());
        while fork.next_block().is_some() {
            match self.visit(link) {
                Ok(block) => {
                    fork.add(block as u64, 1);
                    link = self.links[block];
                }
                Err(problem) => return fork.finish(|| problem).into_fork(),
            }
        }
        fork.finish(ends_early).into_fork()
    }

    /// The place in the map of the block that `link` leads to.
    fn visit(&mut self, link: Option<u16>) -> Result<usize, Problem> {
        let link = link.ok_or_else(|| problem!("Its part of the block map cannot be read."))?;
        let block = usize::from(link.checked_sub(FIRST_BLOCK).ok_or_else(ends_early)?);
        let off_the_disk = || problem!("Its chain of blocks points off the disk.");
        let (sharers, last) = self.visits.get_mut(block).ok_or_else(off_the_disk)?;
        if self.links[block] == Some(0) {
            return Err(problem!("Its chain of blocks leads to one that is free."));
        } else if *last == self.fork_count {
            return Err(problem!("Its chain of blocks runs in a loop."));
        } else if *sharers == Self::MAX_SHARERS {
            return Err(problem!("Its blocks belong to several other files."));
        }
        (*sharers, *last) = (*sharers + 1, self.fork_count);
        Ok(block)
    }
}

fn ends_early() -> Problem {
    problem!("Its chain of blocks ends before it does.")
}
