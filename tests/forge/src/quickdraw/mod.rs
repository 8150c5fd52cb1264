//! QuickDraw's pictures and icons.

mod pict;
mod pixels;
mod scene;

pub use pict::{Pict, Rect, Verb, region, words};
pub use pixels::{Pixels, Rgb, Storage, macpaint};
pub use scene::{bell, sunset};
