//! A disk in chunks that are each compressed alone, as DART and NDIF keep one.

mod adc;
mod coding;
mod kencode;
mod map;

pub use coding::Coding;
pub use map::Chunks;
