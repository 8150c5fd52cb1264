//! The containers of disk images.
