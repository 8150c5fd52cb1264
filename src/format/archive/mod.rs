//! Formats that hold many files.

pub mod binary2;
pub mod mime;
pub mod nufx;
pub mod zip;
