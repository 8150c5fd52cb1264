//! StuffIt's methods 13 and 15.

mod arsenic;
pub(crate) mod coding;
mod method13;
mod tables;

pub use arsenic::{Blocks, arsenic, arsenic_with};
pub use method13::{CODE_FORMS, CodeForm, method13, method13_with};
