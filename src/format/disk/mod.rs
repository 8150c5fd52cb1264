//! Disk images. A container gives blocks and a file system reads blocks; neither knows the other.

mod apple2;
mod container;
mod image;
mod mac;
mod volume;

use crate::format::Format;

/// The name of the format of a disk with several volumes, which `--formats` does not take.
pub const SEVERAL_VOLUMES: &str = "disk";

pub static FORMATS: &[&Format] = &[];
