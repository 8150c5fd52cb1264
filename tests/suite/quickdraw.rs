//! The PNG views of PICT, MacPaint and icons.

mod bitmaps;
mod icons;
mod refusals;
mod shapes;
mod viewing;
