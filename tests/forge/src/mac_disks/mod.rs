//! Macintosh file systems and partition maps.

mod btree;
mod hfs;
mod mfs;
mod partitions;
mod volume;

pub use hfs::hfs;
pub use mfs::mfs;
pub use partitions::{old_partition_map, partition_map};
pub use volume::{Item, Volume};
