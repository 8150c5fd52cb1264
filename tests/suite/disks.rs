//! What holds for every disk image.
