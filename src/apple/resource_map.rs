//! The map of a Mac resource fork: *Inside Macintosh: More Macintosh Toolbox*, page 1-121.

use zerocopy::FromBytes;
use zerocopy::big_endian::{I16, U16, U32};

use super::finder::OsType;
use crate::base::bytes::{ReadAt, pascal_string, prefix};
use crate::base::error::Result;
use crate::base::limits::{MAX_RESOURCE, MAX_RESOURCES, MIB};

/// More than a map's 16-bit offsets and counts can reach.
const MAX_MAP_LEN: u64 = MIB;
const NO_NAME: u16 = 0xFFFF;
const MAY_BE_COMPRESSED: u8 = 0x01;

#[derive(FromBytes)]
#[repr(C)]
struct Header {
    data_offset: U32,
    map_offset: U32,
    data_len: U32,
    map_len: U32,
}

#[derive(FromBytes)]
#[repr(C)]
struct MapHeader {
    _reserved: [u8; 22],
    _attributes: U16,
    types_offset: U16,
    names_offset: U16,
}

#[derive(FromBytes)]
#[repr(C)]
struct TypeRow {
    code: [u8; 4],
    last_place: U16,
    references_offset: U16,
}

#[derive(FromBytes)]
#[repr(C)]
struct ReferenceRow {
    id: I16,
    name_offset: U16,
    attributes: u8,
    data_offset: [u8; 3],
    _handle: U32,
}

/// All that the map says of a resource. Its length is in front of its bytes.
pub struct Reference {
    pub code: OsType,
    pub id: i16,
    /// Empty if it has none.
    pub name: Vec<u8>,
    pub may_be_compressed: bool,
    len_at: u64,
}

impl Reference {
    /// Where its bytes start in the fork.
    pub fn start(&self) -> u64 {
        self.len_at + size_of::<U32>() as u64
    }

    /// In a damaged fork, this can be missing or reach past the end.
    pub fn stated_len(&self, fork: &dyn ReadAt) -> Result<Option<u32>> {
        Ok(fork.read::<U32>(self.len_at)?.map(U32::get))
    }
}

impl Header {
    fn fits(&self, fork_len: u64) -> bool {
        let [data, map, data_len, map_len] =
            [self.data_offset, self.map_offset, self.data_len, self.map_len]
                .map(|field| u64::from(field.get()));
        data >= size_of::<Self>() as u64
            && (data + data_len <= map || map + map_len <= data)
            && map_len >= size_of::<MapHeader>() as u64
            && (map + map_len).max(data + data_len) <= fork_len
    }
}

/// Whether a fork of `len` bytes could start with `head`.
pub fn may_start(head: &[u8], len: u64) -> bool {
    prefix::<Header>(head).is_some_and(|header| header.fits(len))
}

/// None at all, unless the map is sound.
pub fn references(fork: &dyn ReadAt) -> Result<Vec<Reference>> {
    let head = fork.read_up_to(0, size_of::<Header>() as u64)?;
    let Some(header) = prefix::<Header>(&head).filter(|header| header.fits(fork.len())) else {
        return Ok(Vec::new());
    };
    let map_len = MAX_MAP_LEN.min(header.map_len.get().into());
    let map = fork.read_up_to(header.map_offset.get().into(), map_len)?;
    Ok(parse_map(&map, header.data_offset.get().into()).unwrap_or_default())
}

fn parse_map(map: &[u8], data_start: u64) -> Option<Vec<Reference>> {
    let header = prefix::<MapHeader>(map)?;
    let types_offset = usize::from(header.types_offset.get());
    let list = map.get(types_offset..).filter(|_| types_offset >= size_of::<MapHeader>())?;
    let names = map.get(header.names_offset.get().into()..).unwrap_or_default();
    let (last_place, types) = U16::read_from_prefix(list).ok()?;
    let room = MAX_RESOURCES.min(map.len() / size_of::<ReferenceRow>());
    let mut references = Vec::new();
    for kind in rows::<TypeRow>(types, last_place)? {
        let table = list.get(kind.references_offset.get().into()..)?;
        for row in rows::<ReferenceRow>(table, kind.last_place)? {
            let name = Some(row.name_offset.get())
                .filter(|&offset| offset != NO_NAME)
                .and_then(|offset| pascal_string(names.get(offset.into()..)?));
            let [high, middle, low] = row.data_offset;
            references.push(Reference {
                code: OsType(kind.code),
                id: row.id.get(),
                name: name.unwrap_or_default().to_vec(),
                may_be_compressed: row.attributes & MAY_BE_COMPRESSED != 0,
                len_at: data_start + u64::from(u32::from_be_bytes([0, high, middle, low])),
            });
        }
        if references.len() > room {
            return None;
        }
    }
    Some(references)
}

/// The rows of a table, if all of them are there.
fn rows<T: FromBytes>(table: &[u8], last_place: U16) -> Option<impl Iterator<Item = T>> {
    let count = usize::from(last_place.get().wrapping_add(1));
    Some(table.get(..count * size_of::<T>())?.chunks_exact(size_of::<T>()).filter_map(prefix))
}

/// As much of one resource as `fork` has.
pub fn find(fork: &dyn ReadAt, code: OsType, id: i16) -> Result<Option<Vec<u8>>> {
    let found = references(fork)?.into_iter().find(|it| (it.code, it.id) == (code, id));
    let Some(reference) = found else { return Ok(None) };
    let read = |len: u32| fork.read_up_to(reference.start(), MAX_RESOURCE.min(len.into()));
    reference.stated_len(fork)?.map(read).transpose()
}
