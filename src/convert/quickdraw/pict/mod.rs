//! PICT: a recording of calls to QuickDraw, as *Inside Macintosh: Imaging With QuickDraw* gives
//! it in appendix A.
//!
//! `opcodes` reads the calls, `port` turns each into a mark, and `canvas` paints the marks. A
//! listing does all but the painting, so a picture that is listed can be drawn.

mod area;
mod budget;
mod canvas;
mod header;
mod ink;
mod opcodes;
mod port;
mod region;
mod spans;
mod view;

pub use view::{FILE, RESOURCE};
