//! Why a command stops, in the one line that its user sees.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

use crate::base::error::{Error, describe};
use crate::base::text::printable_path;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{}: {cause}", printable_path(path))]
    At { path: PathBuf, cause: String },
    #[error("{0}")]
    Failed(String),
    #[error("{0}")]
    Usage(String),
    /// Whatever went wrong has been printed as it happened.
    #[error("see above")]
    Reported,
    /// Nobody is reading the output any more.
    #[error("the output was closed")]
    ClosedPipe,
}

impl Failure {
    pub fn at(path: &Path, cause: impl Display) -> Self {
        Self::At { path: path.to_owned(), cause: cause.to_string() }
    }

    /// For an error in writing to standard output.
    pub fn output(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Failed(format!("cannot write the output: {}", describe(&error))),
        }
    }
}

/// Names the path that an error is about.
pub trait At<T> {
    fn at(self, path: &Path) -> Result<T, Failure>;
}

impl<T, E: Into<Error>> At<T> for Result<T, E> {
    fn at(self, path: &Path) -> Result<T, Failure> {
        self.map_err(|error| Failure::at(path, error.into()))
    }
}
