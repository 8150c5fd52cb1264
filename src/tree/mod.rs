//! The tree that users see, for the mount and the other commands alike.
//!
//! A name goes through four steps, which are the same in SOURCE and inside an archive:
//!
//! 1. A catalogue finds it, as an entry.
//! 2. Pairing joins it to its header or other sidecars, or hides it if it is one.
//! 3. [`opening`] makes it a [`Node`], which is a folder if it is an archive.
//! 4. A [`plan`] gives it the names that the layout wants.
//!
//! Under `--readable`, [`views`] then get names that are still free. A name that a Mac spells
//! differently passes through [`spelling`] before the first step and after the last.

mod browse;
pub mod describe;
mod extras;
mod node;
mod opening;
mod plan;
mod readable;
mod resources;
mod root;
mod spelling;
mod view;
mod views;

pub use browse::{Listed, Portion};
pub use node::{Naming, Node};
pub use root::Tree;
pub use view::View;
