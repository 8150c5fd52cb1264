//! How long an answer may be believed.

use std::time::Duration;

/// In order of length, so that what rests on several things takes the `min`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lifetime {
    /// It rests on something outside its own folder, or on a file that was changing.
    Brief,
    /// Its folder is not watched.
    Unwatched,
    /// Any change to it will be reported.
    UntilChanged,
}

impl Lifetime {
    /// Short enough that the daemon's caches and the kernel's, one after the other, still show a
    /// change within 1 second and 5 seconds.
    pub fn duration(self) -> Option<Duration> {
        match self {
            Self::Brief => Some(Duration::from_millis(300)),
            Self::Unwatched => Some(Duration::from_millis(1200)),
            Self::UntilChanged => None,
        }
    }
}
