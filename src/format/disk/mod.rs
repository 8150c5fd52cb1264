//! Disk images. A container gives blocks and a file system reads blocks; neither knows the other.
//!
//! A new container is one file and a row in [`container`]. A new file system is one file, a row in
//! [`apple2`] or [`mac`], and a row in [`formats`].

mod apple2;
mod assembly;
mod blocks;
mod container;
mod formats;
mod image;
mod mac;
mod order;
mod survey;
mod volume;

pub use formats::{ANY, FORMATS, SEVERAL_VOLUMES, format_of};
pub use survey::container_of;
