//! Pictures that are a screen or a page of pixels.

pub mod png;

use super::conversion::Conversion;

pub static OF_FILES: &[&Conversion] = &[];
