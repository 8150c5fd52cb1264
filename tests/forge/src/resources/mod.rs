//! Resource forks.

mod iigs;
mod mac;

pub use iigs::iigs_fork;
pub use mac::{mac_fork, mac_fork_with_attributes};
