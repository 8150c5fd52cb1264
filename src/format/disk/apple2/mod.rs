//! The Apple II's file systems.

use super::volume::FileSystem;

pub static FILE_SYSTEMS: &[&FileSystem] = &[];
