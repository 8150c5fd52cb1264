//! The Macintosh's file systems, and its ways of dividing a disk.

mod allocation;
mod header;
mod hfs;
mod mfs;
mod partition_map;

pub use partition_map::partitions;

use super::volume::FileSystem;

pub static FILE_SYSTEMS: &[&FileSystem] = &[&hfs::FILE_SYSTEM, &mfs::FILE_SYSTEM];
