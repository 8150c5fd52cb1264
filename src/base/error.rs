//! What can go wrong between a file in SOURCE and the bytes a reader asked for.

use std::fmt;
use std::io;
use std::sync::Arc;

use crate::base::text::printable;

/// Something wrong with a file, in a sentence that is safe to print on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem(Arc<str>);

impl Problem {
    pub fn new(sentence: &str) -> Self {
        Self(printable(sentence).into())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Makes a [`Problem`] from a format string.
macro_rules! problem {
    ($($sentence:tt)*) => { $crate::base::error::Problem::new(&format!($($sentence)*)) };
}
pub(crate) use problem;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The bytes are at fault, so trying again gives the same result.
    #[error("{0}")]
    Damaged(Problem),
    /// The file in SOURCE is no longer the one that was looked up.
    #[error("the file changed while it was being read")]
    Changed,
    #[error("{}", describe(.0))]
    Io(#[from] io::Error),
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self::Damaged(problem)
    }
}

impl From<rustix::io::Errno> for Error {
    fn from(errno: rustix::io::Errno) -> Self {
        Self::Io(errno.into())
    }
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Separates damage, which is a fact about the file and can be kept, from passing failures.
pub fn split_damage<T>(result: Result<T>) -> Result<Result<T, Problem>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Error::Damaged(problem)) => Ok(Err(problem)),
        Err(other) => Err(other),
    }
}

/// An I/O error's text without the "(os error 2)" that users have no use for.
pub fn describe(error: &io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error").unwrap_or(text.len()));
    text
}
