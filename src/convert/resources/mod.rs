//! The resources in a Mac or IIgs resource fork.

mod fork;
mod iigs;
mod mac;
mod stored;

pub use fork::{HEAD_LEN, holds_any, may_start, read};
pub use stored::Stored;
