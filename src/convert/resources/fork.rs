//! Either kind of fork. Its bytes tell which, and its file's type does not.

use super::stored::Stored;
use super::{iigs, mac};
use crate::apple::resource_map;
use crate::base::bytes::ReadAt;
use crate::base::error::Result;

/// How much [`may_start`] wants.
pub const HEAD_LEN: u64 = 16;

/// Whether a fork of `len` bytes could start with `head`.
pub fn may_start(head: &[u8], len: u64) -> bool {
    resource_map::may_start(head, len) || iigs::may_start(head, len)
}

/// Whether it is a resource fork, and not an empty one. This reads only the map.
pub fn holds_any(fork: &dyn ReadAt) -> Result<bool> {
    Ok(!resource_map::references(fork)?.is_empty() || !iigs::references(fork)?.is_empty())
}

/// Its resources, in the order of its map.
pub fn read(fork: &dyn ReadAt) -> Result<Vec<Stored>> {
    let resources = mac::read(fork)?;
    if resources.is_empty() { iigs::read(fork) } else { Ok(resources) }
}
