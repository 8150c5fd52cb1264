//! The containers of disk images. Each takes a plain image: in ProDOS order, or in physical order
//! if it has 13 sectors to a track.

mod chunked;
mod compression;
mod formatting;
mod headed;
mod recording;

pub use chunked::{Forks, dart, ndif};
pub use compression::Coding;
pub use formatting::Flaw;
pub use headed::{disk_copy, two_img};
pub use recording::Recording;
