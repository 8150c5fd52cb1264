//! BinHex 4: six bits to a character, over a run-length code, with a CRC after each section.

mod decoder;
mod digits;
mod opening;
mod stream;

#[cfg(fuzzing)]
pub use decoder::BinHex;
pub use digits::is_digit;
pub use opening::{Header, Opening, may_open};
pub use stream::{Condition, Stream};
