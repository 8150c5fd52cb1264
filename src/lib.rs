//! applefs shows Apple II and classic Mac archives as folders, with both forks and all
//! attributes, through FUSE or on the command line.
//!
//! What applefs promises is its command line and its tree, which the README describes. The library
//! exports only [`run`], so that everything behind it stays free to improve.

mod allocator;
mod apple;
mod bytes;
mod cache;
mod cli;
mod codec;
mod content;
mod error;
mod failure;
mod fingerprint;
mod format;
mod fuse;
#[cfg(fuzzing)]
pub mod fuzzing;
mod limits;
mod mount;
mod mount_table;
mod source;
mod text;
mod tree;

pub use cli::run;
