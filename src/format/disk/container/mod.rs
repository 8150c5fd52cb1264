//! The containers that a disk can be in.

use super::image::Container;

/// In the order in which they are tried. A file that is in none is a raw image.
pub static CONTAINERS: &[&Container] = &[];
