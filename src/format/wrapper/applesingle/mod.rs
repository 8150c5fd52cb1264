//! AppleSingle and AppleDouble, versions 1 and 2: a table of numbered entries.

mod entries;
mod macos_attributes;

use std::collections::HashSet;
use std::ops::Range;

use zerocopy::{FromBytes, IntoBytes};

use crate::base::bytes::{ReadAt, prefix};
use crate::base::error::{Result, problem, split_damage};
use crate::base::limits::{MAX_HEADER_ATTRIBUTES, MIB, XATTR_SIZE_MAX};
use crate::codec::Fork;
use crate::format::junk::{self, StartTest};
use crate::format::{Archive, Candidate, Format, accounting};
use entries::Collector;

pub const SINGLE_FORMAT: Format = Format {
    name: "applesingle",
    title: "AppleSingle",
    extensions: &[".as", ".applesingle"],
    is_wrapper: true,
    suspects: |head, _| ByteOrder::of(head, SINGLE_MAGIC).is_some(),
    confirms: |file| Table::read(file, 0).map(|_| true),
    parse: |file| parse(file, SINGLE_MAGIC, is_single_start),
};

pub const DOUBLE_FORMAT: Format = Format {
    name: "appledouble",
    title: "AppleDouble",
    extensions: &[],
    suspects: |head, _| ByteOrder::of(head, DOUBLE_MAGIC).is_some(),
    parse: |file| parse(file, DOUBLE_MAGIC, is_double_start),
    ..SINGLE_FORMAT
};

const SINGLE_MAGIC: u32 = 0x0005_1600;
const DOUBLE_MAGIC: u32 = 0x0005_1607;
const DATA_FORK: u32 = 1;
const RESOURCE_FORK: u32 = 2;
/// A writer may round the last entry up to this.
const ALIGNMENT: u64 = 4;

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Header {
    magic: [u8; 4],
    version: [u8; 4],
    home_file_system: [u8; 16],
    entry_count: [u8; 2],
}

/// Early Intel Macs wrote the header and table, but not the entries, little-endian.
#[derive(Clone, Copy)]
enum ByteOrder {
    Big,
    Little,
}

impl ByteOrder {
    fn of(head: &[u8], magic: u32) -> Option<Self> {
        [Self::Big, Self::Little]
            .into_iter()
            .find(|order| head.get(..4).map(|bytes| order.number(bytes)) == Some(magic))
    }

    fn number(self, bytes: &[u8]) -> u32 {
        let push = |number: u32, &byte: &u8| number << 8 | u32::from(byte);
        match self {
            Self::Big => bytes.iter().fold(0, push),
            Self::Little => bytes.iter().rfold(0, push),
        }
    }
}

#[derive(Clone, Copy)]
struct Descriptor {
    id: u32,
    offset: u64,
    len: u64,
}

struct Table {
    is_single: bool,
    /// Version 1 names it, and version 2 does not.
    home_file_system: Option<[u8; 16]>,
    descriptors: Vec<Descriptor>,
    /// Where it lies, with its header.
    place: Range<u64>,
}

impl Table {
    const DESCRIPTOR_LEN: usize = 12;

    fn read(file: &Candidate<'_>, start: u64) -> Result<Self> {
        let header: Header = file
            .bytes
            .read(start)?
            .ok_or_else(|| problem!("The AppleSingle or AppleDouble header is cut short."))?;
        let single = ByteOrder::of(&header.magic, SINGLE_MAGIC);
        let order = single.or(ByteOrder::of(&header.magic, DOUBLE_MAGIC)).unwrap_or(ByteOrder::Big);
        let title = if single.is_some() { SINGLE_FORMAT.title } else { DOUBLE_FORMAT.title };
        let home_file_system = match order.number(&header.version) {
            0x0001_0000 => Some(header.home_file_system),
            0x0002_0000 => None,
            other => {
                return Err(
                    problem!("The {title} header has the unknown version ${other:08X}.").into()
                );
            }
        };

        let table_len = order.number(&header.entry_count) as usize * Self::DESCRIPTOR_LEN;
        let table = file.bytes.read_up_to(start + size_of::<Header>() as u64, table_len as u64)?;
        if table.len() < table_len {
            return Err(problem!("The {title} table of entries is cut short.").into());
        }
        let descriptors: Vec<_> = table
            .chunks_exact(Self::DESCRIPTOR_LEN)
            .map(|row| Descriptor {
                id: order.number(&row[..4]),
                offset: start + u64::from(order.number(&row[4..8])),
                len: order.number(&row[8..]).into(),
            })
            .filter(|entry| entry.id != 0 || entry.len != 0)
            .collect();

        // To show an empty file for a table that makes no sense would be to guess.
        let has_fork =
            descriptors.iter().any(|entry| matches!(entry.id, DATA_FORK | RESOURCE_FORK));
        if !has_fork && descriptors.iter().any(|entry| entry.overruns(file)) {
            return Err(problem!(
                "The {title} table names no fork, and points past the end of the file."
            )
            .into());
        }
        let place = start..start + (size_of::<Header>() + table_len) as u64;
        Ok(Self { is_single: single.is_some(), home_file_system, descriptors, place })
    }

    /// Accounts for the table, the entries, and the room that they were left to grow into.
    fn frame(&self, bytes: &dyn ReadAt, archive: &mut Archive) -> Result<()> {
        archive.frame(self.place.clone());
        let mut entries = self.descriptors.clone();
        entries.retain(|entry| entry.offset <= bytes.len());
        entries.sort_by_key(|entry| entry.offset);
        let (mut reached, mut reserved_end) = (self.place.end, None);
        for entry in entries {
            let hole = reached..entry.offset;
            if !hole.is_empty() && (reserved_end == Some(hole.end) || is_blank(bytes, &hole)?) {
                archive.frame(hole);
            }
            if entry.len > 0 {
                archive.frame(entry.offset..entry.offset + entry.len);
                reached = reached.max(entry.offset + entry.len);
            }
            reserved_end = entries::room(entry.id).map(|room| entry.offset + room);
        }
        let tail = reached..bytes.len();
        if tail.end < tail.start + ALIGNMENT && is_blank(bytes, &tail)? {
            archive.frame(tail);
        }
        Ok(())
    }
}

/// Whether a stretch is one byte over and over.
fn is_blank(bytes: &dyn ReadAt, stretch: &Range<u64>) -> Result<bool> {
    let first = bytes.read_up_to(stretch.start, 1)?;
    Ok(stretch.end > stretch.start + 1 && accounting::holds_only(bytes, stretch.clone(), &first)?)
}

impl Descriptor {
    fn overruns(&self, file: &Candidate<'_>) -> bool {
        self.len > 0 && self.offset + self.len > file.bytes.len()
    }
}

pub fn is_single_start(bytes: &[u8], _: u64) -> bool {
    is_start(bytes, SINGLE_MAGIC)
}

pub fn is_double_start(bytes: &[u8], _: u64) -> bool {
    is_start(bytes, DOUBLE_MAGIC)
}

fn is_start(bytes: &[u8], magic: u32) -> bool {
    bytes.starts_with(&magic.to_be_bytes())
        && prefix::<Header>(bytes).is_some_and(|header| {
            matches!((header.version, header.entry_count), ([0, 1 | 2, 0, 0], [0, 1..=255]))
        })
}

fn parse(file: &Candidate<'_>, magic: u32, is_start: StartTest) -> Result<Archive> {
    let is_at_start = ByteOrder::of(&file.bytes.read_up_to(0, 4)?, magic).is_some();
    let start = if is_at_start { 0 } else { junk::preamble_len(file, is_start)? };
    // Behind junk, nothing has yet made sure that the table can be read.
    let table = match split_damage(Table::read(file, start))? {
        Ok(table) => table,
        Err(problem) => return Ok(Archive::unreadable(problem)),
    };
    let mut collector = Collector::new(file, table.home_file_system);
    let (mut data, mut resource) = (Fork::empty(), None);
    let mut seen = HashSet::new();
    let mut allowance = MAX_HEADER_ATTRIBUTES;

    for entry in table.descriptors.iter().filter(|entry| entry.len > 0) {
        let id = entry.id;
        if id == DATA_FORK && !table.is_single && !seen.contains(&id) {
            collector.problems.push(problem!(
                "The AppleDouble header has a data fork of its own: {} bytes at offset {}.",
                entry.len,
                entry.offset
            ));
        }
        if !seen.insert(id) {
            collector
                .problems
                .push(problem!("Entry {id} appears more than once, and only the first is shown."));
        } else if id == DATA_FORK && table.is_single {
            data = Fork::stored(entry.offset, entry.len);
        } else if id == RESOURCE_FORK {
            resource = Some(Fork::stored(entry.offset, entry.len));
        } else if entry.overruns(file) {
            collector.problems.push(problem!("Entry {id} is cut short."));
        } else if entry.len > XATTR_SIZE_MAX && id != entries::FINDER_INFO {
            collector.add_oversized(id);
        } else if let Some(left) = allowance.checked_sub(entry.len) {
            allowance = left;
            collector.add(
                id,
                entry.offset - start,
                file.bytes.read_up_to(entry.offset, entry.len)?,
            );
        } else {
            let limit = MAX_HEADER_ATTRIBUTES / MIB;
            collector
                .problems
                .push(problem!("Entry {id} takes the attributes past the limit of {limit} MiB."));
        }
    }
    let mut archive = Archive {
        data_pathname: collector.data_pathname.filter(|_| !table.is_single),
        problems: collector.problems,
        ..Archive::wrapper(data, resource, collector.attributes)
    };
    table.frame(file.bytes, &mut archive)?;
    Ok(archive)
}
