//! AppleDouble: a header beside each data file. It is both read and written.

mod header;
pub mod header_names;
mod layout;
pub mod pairing;
mod pathname;
mod reach;

pub use header::Header;
pub use layout::LAYOUT;
pub use reach::reach_of_change;
