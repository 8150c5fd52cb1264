//! The containers that a disk can be in.

mod bits;
mod chunks;
mod dart;
mod disk_copy;
mod integrity;
mod ndif;
mod nib;
mod raw_cd;
mod tracks;
mod two_img;
mod woz;

use super::image::Container;

/// In the order in which they are tried. A file that is in none is a raw image.
pub static CONTAINERS: &[&Container] = &[
    &two_img::TWO_IMG,
    &woz::WOZ,
    &woz::MOOF,
    &disk_copy::DISK_COPY,
    &ndif::NDIF,
    &dart::DART,
    &raw_cd::RAW_CD,
    &nib::NIB,
];
