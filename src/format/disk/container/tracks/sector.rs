//! What a search of a track finds.

use std::fmt;

use crate::base::error::{Problem, problem};

/// Where on a disk a track is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub track: u8,
    pub side: u8,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.side {
            0 => write!(f, "Track {}", self.track),
            _ => write!(f, "Track {} of the second side", self.track),
        }
    }
}

/// A sound address field, and what follows it.
pub struct Sector {
    pub place: Place,
    /// From 0.
    pub number: u8,
    /// Whether the address says that the disk is formatted on both sides.
    pub is_two_sided: bool,
    pub data: Result<Vec<u8>, Fault>,
}

#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Absent,
    Unwritten,
    Corrupt,
}

impl Fault {
    pub fn of(self, place: Place, number: u8) -> Problem {
        let what = match self {
            Self::Absent => "cannot be found",
            Self::Unwritten => "has no data",
            Self::Corrupt => "fails its checksum",
        };
        problem!("{place}, sector {number} {what}.")
    }
}
