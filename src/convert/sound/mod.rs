//! Sounds.

mod snd;
mod wav;

use super::conversion::ResourceConversion;

pub static OF_RESOURCES: &[&ResourceConversion] = &[&snd::CONVERSION];
