//! The ways to carry a resource fork and a type beside a file.
//!
//! A new layout is one file with a [`Layout`], and a row in [`table`].

pub mod appledouble;
mod basilisk;
mod files;
mod layout;
mod namedfork;
mod naps;
mod table;
mod wrapped;

pub use layout::{Claim, Layout, Showing, Sidecar, Subject};
pub use table::{DEFAULT_LAYOUT, LAYOUTS, layout_named};
