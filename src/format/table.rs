//! Every format, and the choice among them.

use super::archive::{binary2, mime, nufx, zip};
use super::candidate::Candidate;
use super::definition::Format;
use super::unopened;
use super::wrapper::{applesingle, binhex, macbinary};
use crate::base::error::{Problem, Result, split_damage};

/// In the order in which they are tried: the surest signatures come first.
static FORMATS: &[&Format] = &[
    &binary2::FORMAT,
    &applesingle::SINGLE_FORMAT,
    &applesingle::DOUBLE_FORMAT,
    &nufx::FORMAT,
    &macbinary::FORMAT,
    &zip::FORMAT,
    &mime::FORMAT,
    &binhex::FORMAT,
];

/// The names that `--formats` takes.
pub fn names() -> impl Iterator<Item = &'static str> {
    FORMATS.iter().map(|format| format.name)
}

pub fn named(name: &str) -> Option<&'static Format> {
    FORMATS.iter().copied().find(|format| format.name == name)
}

#[derive(Clone, Debug, PartialEq)]
pub enum Identity {
    Plain,
    Archive(&'static Format),
    /// It has a format's signature or name, and no more.
    Unopenable(Problem),
}

/// The formats that open, in the table's order.
#[derive(Clone, Debug)]
pub struct Formats(Vec<&'static Format>);

impl Default for Formats {
    fn default() -> Self {
        Self(FORMATS.to_vec())
    }
}

impl FromIterator<&'static Format> for Formats {
    fn from_iter<I: IntoIterator<Item = &'static Format>>(chosen: I) -> Self {
        let chosen: Vec<_> = chosen.into_iter().collect();
        Self(FORMATS.iter().copied().filter(|format| chosen.contains(format)).collect())
    }
}

impl Formats {
    pub fn contains(&self, format: &Format) -> bool {
        self.0.contains(&format)
    }

    /// Whether [`Self::identify`] would have to read more than `head`.
    pub fn suspect(&self, head: &[u8], file: &Candidate<'_>) -> bool {
        self.0.iter().any(|format| (format.suspects)(head, file))
    }

    /// Tells which of these formats a file has.
    ///
    /// `head` comes apart from `file.bytes` because nearly every file is dismissed on it, and
    /// reading a compressed member in earnest means verifying all of it.
    pub fn identify(&self, head: &[u8], file: &Candidate<'_>) -> Result<Identity> {
        for &format in self.0.iter().filter(|format| (format.suspects)(head, file)) {
            match split_damage((format.confirms)(file))? {
                Ok(true) => return Ok(Identity::Archive(format)),
                Ok(false) => {}
                Err(problem) => return Ok(Identity::Unopenable(problem)),
            }
        }
        Ok(Identity::Plain)
    }

    /// The title of the format that a file has, if it is one that these do not open.
    pub fn unopened(&self, head: &[u8], file: &Candidate<'_>) -> Result<Option<&'static str>> {
        let others =
            Self(FORMATS.iter().copied().filter(|format| !self.contains(format)).collect());
        match others.identify(head, file)? {
            Identity::Archive(format) => Ok(Some(format.title)),
            _ => unopened::title(head, file),
        }
    }
}
