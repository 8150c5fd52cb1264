//! Every layout.

use super::layout::Layout;
use super::wrapped::{applesingle, binary2, macbinary};
use super::{appledouble, basilisk, files, namedfork, naps};

pub static DEFAULT_LAYOUT: &Layout = &namedfork::LAYOUT;

pub static LAYOUTS: &[&Layout] = &[
    &namedfork::LAYOUT,
    &files::LAYOUT,
    &naps::LAYOUT,
    &appledouble::LAYOUT,
    &basilisk::LAYOUT,
    &macbinary::LAYOUT,
    &applesingle::LAYOUT,
    &binary2::LAYOUT,
];

pub fn layout_named(name: &str) -> Option<&'static Layout> {
    LAYOUTS.iter().copied().find(|layout| layout.name == name)
}
