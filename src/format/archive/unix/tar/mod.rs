//! tar: Version 7's, ustar, GNU's and pax.

mod extended;
mod format;
mod header;
mod sparse;
mod walk;

pub use format::FORMAT;
