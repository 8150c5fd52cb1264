//! Mail with Apple files attached, as RFC 1740 describes it.

mod attachments;
mod body;
mod date;
mod field;
mod format;
mod inline;
mod outline;
mod part;

pub use attachments::{has_binhex_in_text, with_binhex_first};
pub use format::FORMAT;
pub use inline::Gatherer;
