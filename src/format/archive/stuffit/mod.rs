//! StuffIt 1 to 5, and PackIt, which came before it.

mod classic;
mod comment;
mod entry;
mod five;
mod folders;
mod format;
mod packit;
mod start;
mod walk;

use crate::format::Format;

pub static FORMATS: &[&Format] = &[&format::FORMAT, &packit::FORMAT];
