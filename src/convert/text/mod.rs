//! Plain text, and resources that are strings.

mod plain;
mod safe;
mod strings;
mod zeros;

pub use safe::safe;
pub use zeros::{text_in, unpadded};

use super::conversion::{Conversion, ResourceConversion};

pub static OF_FILES: &[&Conversion] = &[&plain::CONVERSION];
pub static OF_RESOURCES: &[&ResourceConversion] = &[&strings::CONVERSION];
