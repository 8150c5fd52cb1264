//! Pictures and sounds.

pub mod apple2;
pub mod art;
pub mod iigs;
pub mod sound;
