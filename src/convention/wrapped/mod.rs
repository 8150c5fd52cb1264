//! The layouts that wrap each file, for the way to a real machine or another tool.

pub mod applesingle;
pub mod binary2;
mod file;
pub mod macbinary;
mod names;
