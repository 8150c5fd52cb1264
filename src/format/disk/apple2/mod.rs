//! The Apple II's file systems.

mod cpm;
mod dos;
mod pascal;
mod prodos;
mod reading;

pub use dos::halves as dos_halves;
pub use reading::CERTAIN;

use super::volume::FileSystem;

pub static FILE_SYSTEMS: &[&FileSystem] =
    &[&dos::DOS_3_3, &dos::DOS_3_2, &prodos::PRODOS, &pascal::PASCAL, &cpm::CPM];

/// Those that have a mark in a disk's first blocks.
pub static MARKED: &[&FileSystem] = &[&prodos::PRODOS, &pascal::PASCAL];
