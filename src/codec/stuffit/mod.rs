//! StuffIt's older methods, and PackIt's.

mod fixed_huffman;
pub mod lzhuf;
mod miller_wegman;
mod numbers;
pub mod packit;
mod tree;

pub use numbers::codec;
