//! QuickDraw's pictures and icons.

use super::conversion::{Conversion, ResourceConversion};

pub static OF_FILES: &[&Conversion] = &[];
pub static OF_RESOURCES: &[&ResourceConversion] = &[];
