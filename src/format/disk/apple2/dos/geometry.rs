//! Where DOS's tracks and sectors lie among a disk's blocks.

use std::fmt;

use zerocopy::{FromBytes, IntoBytes};

use crate::base::bytes::ReadAt;
use crate::format::disk::order::{
    FEWEST_TRACKS, MOST_TRACKS, PRODOS_TO_DOS, SECTOR_LEN, TRACK_LEN, USUAL_TRACKS,
};

/// Half of a 3.5-inch disk, as UniDOS and AmDOS divide it.
const LARGEST: Geometry = Geometry { tracks: 50, sectors: 32 };

#[derive(Clone, Copy, PartialEq, Eq, FromBytes, IntoBytes)]
#[repr(C)]
pub struct Address {
    pub track: u8,
    pub sector: u8,
}

impl Address {
    /// Track 0 holds no files, and so stands for nothing there.
    pub fn is_none(self) -> bool {
        self.track == 0
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "track {}, sector {}", self.track, self.sector)
    }
}

#[derive(Clone, Copy)]
pub struct Geometry {
    pub tracks: u8,
    pub sectors: u8,
}

impl Geometry {
    /// An image that is cut short still has the usual number of tracks to point to.
    pub fn of_dos_3_3(len: u64) -> Option<Self> {
        match len / TRACK_LEN {
            tracks @ FEWEST_TRACKS..=MOST_TRACKS => {
                Some(Self { tracks: tracks.max(USUAL_TRACKS) as u8, sectors: 16 })
            }
            _ => (len == LARGEST.len()).then_some(LARGEST),
        }
    }

    pub fn of_dos_3_2(len: u64) -> Option<Self> {
        let tracks = len / (13 * SECTOR_LEN);
        (FEWEST_TRACKS..=MOST_TRACKS)
            .contains(&tracks)
            .then_some(Self { tracks: tracks.max(USUAL_TRACKS) as u8, sectors: 13 })
    }

    fn len(self) -> u64 {
        u64::from(self.tracks) * u64::from(self.sectors) * SECTOR_LEN
    }

    /// Where a sector starts, unless it is off the disk.
    pub fn offset(self, Address { track, sector }: Address) -> Option<u64> {
        (track < self.tracks && sector < self.sectors).then(|| {
            let place =
                if self.sectors == 16 { PRODOS_TO_DOS[usize::from(sector)] } else { sector };
            (u64::from(track) * u64::from(self.sectors) + u64::from(place)) * SECTOR_LEN
        })
    }
}

#[derive(Clone, Copy)]
pub struct Disk<'a> {
    pub blocks: &'a dyn ReadAt,
    pub geometry: Geometry,
}
