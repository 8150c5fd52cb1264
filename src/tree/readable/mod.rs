//! What `--readable` adds beside an Apple file: modern files, and a folder of its resources.

mod convertible;
mod file;
mod kind;
mod resource_folder;
mod resource_index;

pub use file::{Shown, views_of};
pub use kind::Kind;
pub use resource_folder::{Inside, ResourceFolder};
