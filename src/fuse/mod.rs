//! The FUSE layer: inodes, replies, errno, and keeping the kernel's caches true.

pub mod allocator;
mod buffers;
mod callbacks;
mod core;
mod inode;
mod inodes;
mod invalidate;
mod keeper;
mod ownership;
mod prefetch;
mod recent;
mod reminders;

pub use self::core::{Core, Report, STATUS_XATTR};
pub use callbacks::{Callbacks, THREADS};
pub use keeper::keep;
pub use ownership::Ownership;
