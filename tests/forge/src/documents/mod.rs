//! BASIC programs, source code and documents.

pub mod appleworks;
mod programs;
mod samples;
mod styled;

pub use programs::{applesoft, high_ascii, integer_basic, pascal_text};
pub use samples::samples;
pub use styled::{Document, Run, simple_text, teach};
