//! tar, gzip and compress.

use crate::format::Format;

pub static FORMATS: &[&Format] = &[];
