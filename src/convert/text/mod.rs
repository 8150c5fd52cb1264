//! Plain text, and resources that are strings.

mod plain;
mod safe;
mod strings;

pub use safe::safe;

use super::conversion::{Conversion, ResourceConversion};

pub static OF_FILES: &[&Conversion] = &[&plain::CONVERSION];
pub static OF_RESOURCES: &[&ResourceConversion] = &[&strings::CONVERSION];
