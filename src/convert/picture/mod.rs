//! Pictures that are a screen or a page of pixels.

mod colour;
mod double_hires;
mod hires;
mod kind;
mod pack_bytes;
mod page;
pub mod png;
mod print_shop;
mod super_hires;

use super::conversion::Conversion;

pub static OF_FILES: &[&Conversion] = &[
    &kind::conversion::<hires::Hires>(),
    &kind::conversion::<double_hires::DoubleHires>(),
    &kind::conversion::<super_hires::Brooks>(),
    &kind::conversion::<super_hires::Paintworks>(),
    &kind::conversion::<super_hires::Screen>(),
    &kind::conversion::<super_hires::Preferred>(),
    &kind::conversion::<print_shop::Graphic>(),
];
