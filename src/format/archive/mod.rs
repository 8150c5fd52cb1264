//! Formats that hold many files.

mod acu;
pub mod binary2;
pub mod compact_pro;
pub mod further;
pub mod mime;
pub mod nufx;
pub mod stuffit;
pub mod unix;
pub mod zip;
