//! HFS, the Macintosh's file system from 1985 to 1998.

mod catalogue;
mod folders;
mod nodes;
mod overflow;
mod tree;
mod volume;

pub use volume::FILE_SYSTEM;
