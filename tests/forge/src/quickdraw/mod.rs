//! QuickDraw's pictures and icons.
