//! BASIC programs, source code and documents.

use super::conversion::Conversion;

pub static OF_FILES: &[&Conversion] = &[];
