//! What `--readable` adds beside an Apple file: modern files, and a folder of its resources.

mod convertible;
mod file;
mod kind;
mod message;
mod resource_folder;
mod resource_index;
mod verified;

pub use file::{Shown, views_of};
pub use kind::Kind;
pub use message::message_in;
pub use resource_folder::{Inside, ResourceFolder};
