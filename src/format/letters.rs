//! The formats whose files come with words.

use super::archive::mime::{self, Letter};
use super::candidate::Candidate;
use super::definition::Format;
use super::wrapper::binhex;
use crate::base::error::Result;

/// Which of an archive's folders have a [`Letter`].
pub enum Letters {
    None,
    Top(Letter),
    /// One for each of the folders `1`, `2` and so on, which it takes reading the file to find.
    Numbered(fn(&Candidate<'_>) -> Result<Vec<Letter>>),
}

impl Letters {
    pub fn of(format: &Format) -> Self {
        match format.title {
            title if title == binhex::FORMAT.title => Self::Top(Letter::Surrounding),
            title if title == mime::FORMAT.title => Self::Top(Letter::Alone),
            title if title == mime::MAILBOX.title => Self::Numbered(Letter::all_in_mailbox),
            _ => Self::None,
        }
    }
}
