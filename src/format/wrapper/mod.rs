//! Formats that are made to hold one file.

pub mod applesingle;
pub mod binhex;
pub mod macbinary;
