//! The comment of a StuffIt 1 to 4 archive, which is a resource of the archive's own file.

use zerocopy::FromBytes;
use zerocopy::big_endian::{U16, U32};

use crate::base::bytes::{ReadAt, prefix};
use crate::base::error::{Result, split_damage};
use crate::base::limits::{KIB, XATTR_SIZE_MAX};
use crate::base::text;
use crate::format::Candidate;

const TYPE: [u8; 4] = *b"SitC";
const TYPE_LIST_OFFSET_AT: usize = 24;
/// Two offsets of 16 bits lead from the start of the map to a reference.
const MAX_MAP_LEN: u64 = 129 * KIB;

#[derive(FromBytes)]
#[repr(C)]
struct TypeEntry {
    code: [u8; 4],
    _last_index: U16,
    references: U16,
}

#[derive(FromBytes)]
#[repr(C)]
struct Reference {
    _id_name_and_flags: [u8; 5],
    offset: [u8; 3],
}

/// A damaged resource fork says so for itself.
pub fn read(file: &Candidate<'_>) -> Result<Option<Box<str>>> {
    let Some(fork) = file.resource else { return Ok(None) };
    let bytes = split_damage(read_resource(fork))?.ok().flatten();
    Ok(bytes.and_then(|bytes| text::comment(&file.apple_encoding().decode(&bytes))))
}

fn read_resource(fork: &dyn ReadAt) -> Result<Option<Vec<u8>>> {
    let Some([data_at, map_at]) = fork.read::<[U32; 2]>(0)? else { return Ok(None) };
    let map = fork.read_up_to(map_at.get().into(), MAX_MAP_LEN)?;
    let Some(offset) = offset_in_data(&map) else { return Ok(None) };
    let start = u64::from(data_at.get()) + u64::from(offset);
    let Some(len) = fork.read::<U32>(start)? else { return Ok(None) };
    fork.read_up_to(start + size_of::<U32>() as u64, XATTR_SIZE_MAX.min(len.get().into())).map(Some)
}

fn offset_in_data(map: &[u8]) -> Option<u32> {
    let list = map.get(prefix::<U16>(map.get(TYPE_LIST_OFFSET_AT..)?)?.get().into()..)?;
    let (last_index, entries) = U16::read_from_prefix(list).ok()?;
    let entries =
        entries.chunks(size_of::<TypeEntry>()).take(last_index.get().wrapping_add(1).into());
    let entry: TypeEntry = entries.filter_map(prefix).find(|it: &TypeEntry| it.code == TYPE)?;
    let reference: Reference = prefix(list.get(entry.references.get().into()..)?)?;
    let [high, middle, low] = reference.offset;
    Some(u32::from_be_bytes([0, high, middle, low]))
}
