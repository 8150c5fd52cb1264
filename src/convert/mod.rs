//! An Apple file or a resource into text, a picture or a sound. These are pure functions, and know
//! nothing of the tree.
//!
//! A new conversion is one file with a [`Conversion`] or a [`ResourceConversion`], and a row in
//! the `mod.rs` beside it.

mod conversion;
mod document;
#[cfg(fuzzing)]
pub mod fuzzing;
mod picture;
mod quickdraw;
pub mod resources;
mod sound;
mod table;
mod text;

pub use conversion::{AppleFile, Resource, ResourceType, Size};
pub use table::{of_files, of_resources};
pub use text::safe;
