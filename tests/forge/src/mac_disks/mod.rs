//! Macintosh file systems and partition maps.

mod btree;
mod hfs;
mod mfs;
mod partitions;
mod raw_cd;
mod volume;

pub use hfs::hfs;
pub use mfs::mfs;
pub use partitions::{old_partition_map, partition_map};
pub use raw_cd::raw_cd;
pub use volume::{Item, Volume};
