//! What a fork's map says of one resource.

use std::ops::Range;

use crate::convert::conversion::ResourceType;

pub struct Stored {
    pub kind: ResourceType,
    pub id: i64,
    /// Empty if it has none.
    pub name: Vec<u8>,
    /// Absent if it does not lie within the fork.
    pub extent: Option<Range<u64>>,
    /// Whether its bytes are compressed, and so not what its type says.
    pub is_packed: bool,
}

/// The `len` bytes at `start`, if a fork of `fork_len` has them.
pub fn extent(start: u64, len: u32, fork_len: u64) -> Option<Range<u64>> {
    Some(start..start + u64::from(len)).filter(|extent| extent.end <= fork_len)
}
