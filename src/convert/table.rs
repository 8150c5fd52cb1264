//! Every conversion.

use super::conversion::{Conversion, ResourceConversion};
use super::{document, picture, quickdraw, sound, text};

/// Plain text comes after the documents that are also text.
pub fn of_files() -> impl Iterator<Item = &'static Conversion> {
    [document::OF_FILES, text::OF_FILES, picture::OF_FILES, quickdraw::OF_FILES]
        .into_iter()
        .flatten()
        .copied()
}

pub fn of_resources() -> impl Iterator<Item = &'static ResourceConversion> {
    [text::OF_RESOURCES, quickdraw::OF_RESOURCES, sound::OF_RESOURCES]
        .into_iter()
        .flatten()
        .copied()
}
