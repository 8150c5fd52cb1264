//! Formats that are made to hold one file.

pub mod applesingle;
pub mod binhex;
pub mod binscii;
pub mod macbinary;
pub mod squeeze;
pub mod uuencode;
