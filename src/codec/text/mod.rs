//! The codes in which binary files travel as text.

pub mod binhex;
pub mod mail;
