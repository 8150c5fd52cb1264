//! Compact Pro's forks: runs, with or without LZH over them, and one CRC for a file's two.

mod lzh;
mod pair;
mod unpacker;

pub use pair::{PackedFork, forks};
