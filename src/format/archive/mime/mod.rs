//! Mail with Apple files attached, as RFC 1740 describes it, and mailboxes.

mod attachments;
mod body;
mod date;
mod envelopes;
mod field;
mod format;
mod inline;
mod letter;
mod mailbox;
mod outline;
mod part;

pub use attachments::{has_binhex_in_text, with_binhex_first};
pub use format::{ANY_MESSAGE, FORMAT, MAILBOX};
pub use inline::Gatherer;
pub use letter::Letter;
