//! The Macintosh's file systems, and its ways of dividing a disk.

use super::volume::{FileSystem, Partition};
use crate::base::bytes::ReadAt;
use crate::base::error::Result;

pub static FILE_SYSTEMS: &[&FileSystem] = &[];

/// The partitions that may hold a volume, if the disk has a map.
pub fn partitions(_disk: &dyn ReadAt) -> Result<Option<Vec<Partition>>> {
    Ok(None)
}
