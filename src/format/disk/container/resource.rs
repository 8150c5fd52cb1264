//! Finds one resource in a Mac resource fork.

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, IntoBytes};

use crate::base::bytes::{ReadAt, prefix};
use crate::base::error::Result;
use crate::base::limits::{KIB, MIB};

/// All that a map's 16-bit offsets can reach.
const MAX_MAP_LEN: u64 = 128 * KIB;
/// All that a resource fork can hold.
const MAX_RESOURCE_LEN: u64 = 16 * MIB;
const TYPE_LIST_OFFSET_AT: usize = 24;

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Header {
    data_offset: U32,
    map_offset: U32,
    _data_len: U32,
    map_len: U32,
}

#[derive(FromBytes)]
#[repr(C)]
struct Type {
    code: [u8; 4],
    last_place: U16,
    references_offset: U16,
}

#[derive(FromBytes)]
#[repr(C)]
struct Reference {
    id: U16,
    _name_offset: U16,
    attributes_and_offset: U32,
    _handle: U32,
}

/// As much of a resource as `fork` has.
pub fn find(fork: &dyn ReadAt, code: [u8; 4], id: u16) -> Result<Option<Vec<u8>>> {
    let Some(header) = fork.read::<Header>(0)? else {
        return Ok(None);
    };
    let map_len = MAX_MAP_LEN.min(header.map_len.get().into());
    let map = fork.read_up_to(header.map_offset.get().into(), map_len)?;
    let Some(offset) = offset_in(&map, code, id) else {
        return Ok(None);
    };
    let start = u64::from(header.data_offset.get()) + offset;
    let len = fork.read::<U32>(start)?.map(|len| MAX_RESOURCE_LEN.min(len.get().into()));
    len.map(|len| fork.read_up_to(start + 4, len)).transpose()
}

fn offset_in(map: &[u8], code: [u8; 4], id: u16) -> Option<u64> {
    let list = map.get(prefix::<U16>(map.get(TYPE_LIST_OFFSET_AT..)?)?.get().into()..)?;
    let (last_place, types) = U16::read_from_prefix(list).ok()?;
    let kind = rows::<Type>(types, last_place).find(|kind| kind.code == code)?;
    let references = list.get(kind.references_offset.get().into()..)?;
    let reference = rows::<Reference>(references, kind.last_place).find(|row| row.id == id)?;
    Some((reference.attributes_and_offset.get() & 0xFF_FFFF).into())
}

fn rows<T: FromBytes>(table: &[u8], last_place: U16) -> impl Iterator<Item = T> {
    let count = last_place.get().wrapping_add(1);
    table.chunks_exact(size_of::<T>()).take(count.into()).filter_map(prefix)
}
