//! Deflate, and the wrappers that it comes in.

pub mod gzip;
mod stream;

pub use stream::Deflate;
