//! A disk as a drive sees it: tracks of nibbles, bits or flux, in which sectors have to be found.

mod gcr;
mod geometry;
mod mfm;
mod nibble_codes;
mod recording;
mod sector;
mod signal;

pub use geometry::Drive;
pub use recording::image;
pub use sector::Place;
pub use signal::{Form, Signal};
