//! The codes in which binary files travel as text.

pub mod base64;
pub mod binhex;
pub mod binscii;
pub mod layered;
pub mod lines;
pub mod margin;
mod markup;
pub mod plain;
pub mod quoted_printable;
pub mod search;
pub mod strays;
pub mod uuencode;
pub mod uuencode_parts;
