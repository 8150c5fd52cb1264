//! Compact Pro.

mod archive;
mod packing;

pub use archive::{Entry, File, archive, archive_with, file, folder};
pub use packing::{lzh, runs};
