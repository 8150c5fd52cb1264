//! The Super Hi-Res screen of the Apple IIgs, and the files that hold one.

mod brooks;
mod lines;
mod paintworks;
mod preferred;
mod screen;

pub use brooks::Brooks;
pub use paintworks::Paintworks;
pub use preferred::Preferred;
pub use screen::Screen;
