//! Squeeze, bare and with ACU's CRC.

mod acu;
mod decoder;

pub use acu::AcuSqueeze;
pub use decoder::{Squeeze, starts_with_tree};
