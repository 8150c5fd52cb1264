//! Sounds.

use super::conversion::ResourceConversion;

pub static OF_RESOURCES: &[&ResourceConversion] = &[];
