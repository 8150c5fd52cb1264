//! The FUSE layer: inodes, replies, errno, and keeping the kernel's caches true.

pub mod allocator;
mod buffers;
mod callbacks;
mod core;
mod guess;
mod habit;
mod inode;
mod inodes;
mod intake;
mod invalidate;
mod keeper;
mod kernel;
mod lanes;
mod listeners;
mod listing;
mod outdated;
mod ownership;
mod pins;
mod prefetch;
mod recent;
mod reminders;
mod requester;
mod resolver;
mod route;
mod scout;

pub use self::core::{Core, Report, STATUS_XATTR};
pub use callbacks::Callbacks;
pub use keeper::keep;
pub use listeners::THREADS;
pub use ownership::Ownership;
