//! tar, gzip and compress.

mod compressed;
mod tar;

use crate::format::Format;

pub static FORMATS: &[&Format] = &[&tar::FORMAT, &compressed::GZIP, &compressed::COMPRESS];
