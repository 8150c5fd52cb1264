//! StuffIt's methods 13 and 15.

mod arithmetic;
mod arsenic;
mod arsenic_block;
mod method13;
mod method13_codes;
mod tables;

pub use arsenic::Arsenic;
pub use method13::Method13;
