//! The methods that only ZIP has, as PKWARE's APPNOTE describes them.
//!
//! They are written here because no crate's decoders can be cloned for a checkpoint.

mod deflate64;
mod implode;
mod reduce;
mod shrink;

pub use deflate64::Deflate64;
pub use implode::Implode;
pub use reduce::Reduce;
pub use shrink::Shrink;
