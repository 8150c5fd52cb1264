//! What each format says of itself.

use std::fmt::{self, Debug};

use super::accounting;
use super::candidate::Candidate;
use super::member::Archive;
use crate::base::error::Result;

pub struct Format {
    /// For `--formats`.
    pub name: &'static str,
    /// For `user.applefs.format`.
    pub title: &'static str,
    /// The usual ends of its files' names, in lower case and with the dot.
    pub extensions: &'static [&'static str],
    /// Whether its folder stands for the first file in it.
    pub is_wrapper: bool,
    /// Whether a file's first bytes, its length and its name leave it in the running.
    pub(super) suspects: fn(head: &[u8], file: &Candidate<'_>) -> bool,
    /// Whether it is of this format, at as little cost as will settle that. Damage means that
    /// it is, but cannot be opened.
    pub(super) confirms: fn(&Candidate<'_>) -> Result<bool>,
    pub(super) parse: fn(&Candidate<'_>) -> Result<Archive>,
}

impl Format {
    /// Reads the headers of a file that is of this format, and accounts for all its bytes.
    pub fn open(&self, file: &Candidate<'_>) -> Result<Archive> {
        let mut archive = (self.parse)(file)?;
        archive.check_bounds(file.bytes.len());
        accounting::name_strays(&mut archive, file.bytes)?;
        Ok(archive)
    }
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        (self.name, self.title) == (other.name, other.title)
    }
}

impl Debug for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name)
    }
}
