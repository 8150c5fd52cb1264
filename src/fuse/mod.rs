//! The FUSE layer: inodes, replies, errno, and keeping the kernel's caches true.

pub mod allocator;
mod buffers;
mod callbacks;
mod core;
mod inode;
mod inodes;
mod intake;
mod invalidate;
mod keeper;
mod kernel;
mod lanes;
mod outdated;
mod ownership;
mod pins;
mod prefetch;
mod recent;
mod reminders;
mod requester;
mod resolver;

pub use self::core::{Core, Report, STATUS_XATTR};
pub use callbacks::{Callbacks, THREADS};
pub use keeper::keep;
pub use ownership::Ownership;
