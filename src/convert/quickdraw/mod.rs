//! QuickDraw's pictures and icons.

mod colour;
mod colour_icon;
mod geometry;
mod icon;
mod macpaint;
mod packbits;
mod pict;
mod pixmap;
mod reader;

use super::conversion::{Conversion, ResourceConversion};

pub static OF_FILES: &[&Conversion] = &[&pict::FILE, &macpaint::MACPAINT];
pub static OF_RESOURCES: &[&ResourceConversion] =
    &[&pict::RESOURCE, &icon::ICON, &colour_icon::COLOUR_ICON];
