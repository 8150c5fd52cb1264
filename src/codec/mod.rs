//! Streaming decoders, and the description of a fork that tells which one to run.
//!
//! A new decoder is one file with a [`Method`](method::Method), which a format then names.

pub mod aladdin;
mod bit_reader;
mod burst;
mod bwt;
pub mod bzip2;
mod checksum;
pub mod compact_pro;
pub mod compress;
pub mod deflate;
mod expander;
mod fork;
#[cfg(fuzzing)]
pub mod fuzzing;
mod huffman;
mod input;
mod lzw;
mod method;
mod pieces;
pub mod pkzip;
mod rle90;
#[cfg(test)]
mod round_trip;
mod runs;
pub mod shrinkit;
pub mod squeeze;
pub mod stuffit;
pub mod text;
mod window;

pub use checksum::{Checksum, crc16};
pub use expander::Expander;
pub use fork::Fork;
pub use method::Codec;
pub use pieces::{Extents, Pieces};
