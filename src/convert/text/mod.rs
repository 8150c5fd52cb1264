//! Plain text, and resources that are strings.

use super::conversion::{Conversion, ResourceConversion};

pub static OF_FILES: &[&Conversion] = &[];
pub static OF_RESOURCES: &[&ResourceConversion] = &[];
