//! Compact Pro.

use crate::format::Format;

pub static FORMATS: &[&Format] = &[];
