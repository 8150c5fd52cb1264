//! Verified bytes: a file in SOURCE, a fork inside other content, or something generated.
//! It knows no formats.

mod begun;
mod bytes;
mod derived;
mod file;
mod gathered;
mod generated;
mod joined;
mod journal;
mod note;
mod part;
mod scratch;
mod store;
mod stream;

pub use bytes::Content;
pub use derived::{Recipe, derived};
pub use file::of_file;
pub use generated::generated;
pub use joined::Joined;
pub use note::Notes;
pub use part::{may_have_listing_problem, part};
pub use store::Store;
