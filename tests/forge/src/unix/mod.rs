//! tar and gzip. `compress` is in [`crate::lzw`].

pub mod gzip;
pub mod tar;
