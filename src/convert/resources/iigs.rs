//! The IIgs's resource fork: *Apple IIgs Toolbox Reference*, volume 3, chapter 45.

use std::collections::HashMap;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, IntoBytes};

use super::stored::{Stored, extent};
use crate::base::bytes::{ReadAt, pascal_string, prefix};
use crate::base::error::Result;
use crate::base::limits::MAX_RESOURCES;
use crate::convert::conversion::ResourceType;

/// The header and the 128 bytes that are left to the application.
const FIRST_FREE_OFFSET: u32 = 140;
const END_OF_INDEX: u16 = 0;
const NEEDS_CONVERTER: u16 = 1 << 11;
/// The type of the resources that hold the names of another type's.
const NAMES: u16 = 0x8014;
/// Such a resource's ID, less the type that it has the names for.
const NAMES_ID: u32 = 0x1_0000;

#[derive(FromBytes)]
#[repr(C)]
struct Header {
    version: U32,
    map_offset: U32,
    map_len: U32,
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct MapHeader {
    _next: U32,
    _flags: U16,
    map_offset: U32,
    _map_len: U32,
    index_offset: U16,
    _file_number: U16,
    _id: U16,
    index_size: U32,
    index_used: U32,
    _free_list_size: U16,
    _free_list_used: U16,
}

#[derive(FromBytes)]
#[repr(C)]
pub struct Reference {
    kind: U16,
    id: U32,
    offset: U32,
    attributes: U16,
    len: U32,
    _handle: U32,
}

#[derive(FromBytes)]
#[repr(C)]
struct NamesHeader {
    _version: U16,
    count: U32,
}

impl Header {
    fn fits(&self, fork_len: u64) -> bool {
        self.version == 0
            && self.map_offset >= FIRST_FREE_OFFSET
            && self.map_len >= size_of::<MapHeader>() as u32
            && extent(self.map_offset.get().into(), self.map_len.get(), fork_len).is_some()
    }
}

pub fn may_start(head: &[u8], len: u64) -> bool {
    prefix::<Header>(head).is_some_and(|header| header.fits(len))
}

/// None at all, unless the map is sound.
pub fn references(fork: &dyn ReadAt) -> Result<Vec<Reference>> {
    let head = fork.read_up_to(0, size_of::<Header>() as u64)?;
    let Some(header) = prefix::<Header>(&head).filter(|header| header.fits(fork.len())) else {
        return Ok(Vec::new());
    };
    let start = u64::from(header.map_offset.get());
    let index_len =
        |map: &MapHeader| u64::from(map.index_size.get()) * size_of::<Reference>() as u64;
    let is_sound = |map: &MapHeader| {
        map.map_offset == header.map_offset
            && usize::from(map.index_offset.get()) >= size_of::<MapHeader>()
            && map.index_used <= map.index_size
            && map.index_size <= MAX_RESOURCES as u32
            && start + u64::from(map.index_offset.get()) + index_len(map) <= fork.len()
    };
    let Some(map) = fork.read::<MapHeader>(start)?.filter(is_sound) else {
        return Ok(Vec::new());
    };
    let index = fork.read_up_to(start + u64::from(map.index_offset.get()), index_len(&map))?;
    let rows = index.chunks_exact(size_of::<Reference>()).filter_map(prefix::<Reference>);
    Ok(rows.take_while(|row| row.kind != END_OF_INDEX).collect())
}

pub fn read(fork: &dyn ReadAt) -> Result<Vec<Stored>> {
    let references = references(fork)?;
    let mut names = names(fork, &references)?;
    let stored = |row: &Reference| Stored {
        kind: ResourceType::Iigs(row.kind.get()),
        id: row.id.get().into(),
        name: names.remove(&(row.kind.get(), row.id.get())).unwrap_or_default(),
        extent: extent(row.offset.get().into(), row.len.get(), fork.len()),
        is_packed: row.attributes.get() & NEEDS_CONVERTER != 0,
    };
    Ok(references.iter().map(stored).collect())
}

/// By type and ID.
fn names(fork: &dyn ReadAt, references: &[Reference]) -> Result<HashMap<(u16, u32), Vec<u8>>> {
    // Lists that overlap must not make the work grow past the fork's size.
    let (mut names, mut allowance) = (HashMap::new(), fork.len());
    for list in references.iter().filter(|row| row.kind == NAMES) {
        let Ok(kind) = u16::try_from(list.id.get().wrapping_sub(NAMES_ID)) else { continue };
        let bytes =
            fork.read_up_to(list.offset.get().into(), allowance.min(list.len.get().into()))?;
        allowance -= bytes.as_slice().len() as u64;
        let Ok((header, mut rest)) = NamesHeader::read_from_prefix(&bytes) else { continue };
        let next = |_| {
            let (id, after) = U32::read_from_prefix(rest).ok()?;
            let name = pascal_string(after)?;
            rest = &after[1 + name.len()..];
            Some(((kind, id.get()), name.to_vec()))
        };
        names.extend((0..header.count.get()).map_while(next));
    }
    Ok(names)
}
