//! applefs shows Apple II and classic Mac archives as folders, with both forks and all
//! attributes, through FUSE or on the command line.
//!
//! What applefs promises is its command line and its tree, which the README describes. The library
//! exports only [`run`], so that everything behind it stays free to improve.

mod apple;
mod base;
mod catalogue;
mod cli;
mod codec;
mod content;
mod convention;
mod convert;
mod format;
mod fuse;
mod mount;
mod source;
mod tree;

pub use cli::run;

/// Entry points for the targets in `fuzz/`. They exist only under `cargo fuzz`.
#[cfg(fuzzing)]
pub mod fuzzing {
    pub use crate::codec::fuzzing::decode;
    pub use crate::convert::fuzzing::convert;
    pub use crate::format::fuzzing::parse;
}
