//! AppleDouble: a header beside each data file. It is both read and written.

mod folder;
mod header;
mod header_names;
mod layout;
pub mod pairing;
mod pathname;
mod reach;

pub use folder::{Folder, Scope};
pub use layout::LAYOUT;
pub use reach::{Reach, reach_of_change};
