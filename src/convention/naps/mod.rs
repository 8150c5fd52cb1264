//! NuLib2's attribute preservation strings: `NAME#ttaaaa`, and `NAME#ttaaaar` for the resource fork.

mod layout;
mod reader;
mod roster;
mod spelling;

pub use layout::LAYOUT;
pub use reader::READER;
