//! The ways of formatting a disk, and which of them a disk has.

use super::sector::{Fault, Place, Sector};
use super::signal::Signal;
use super::{gcr, mfm};
use crate::base::bytes::ReadAt;
use crate::base::error::Result;

/// Which signal, if any, a file has for each track.
pub type Signals<'a> = &'a dyn Fn(Place) -> Option<Signal>;

/// The bytes of each of a track's sectors, in the order of the plain image.
pub type Sectors = Vec<Result<Vec<u8>, Fault>>;

const USUAL_LARGE_TRACKS: u8 = 35;
const MOST_LARGE_TRACKS: u8 = 40;
const CATALOG_TRACK: u8 = 17;
const SMALL_TRACKS: u8 = 80;

/// What a container knows of its disk.
#[derive(Clone, Copy, Debug)]
pub enum Drive {
    /// 5.25-inch.
    Large,
    /// 3.5-inch, of 400K or 800K.
    Small,
    /// 3.5-inch, of 1440K.
    HighDensity,
}

#[derive(Clone, Copy, Debug)]
pub enum Geometry {
    ThirteenSectors,
    SixteenSectors,
    /// With fewer sectors to a track towards the middle.
    Zoned,
    Mfm,
}

impl Drive {
    /// How the disk is formatted, and its tracks in order.
    pub(super) fn examine(
        self,
        file: &dyn ReadAt,
        signals: Signals<'_>,
    ) -> Result<(Geometry, Vec<Place>)> {
        let (geometry, tracks, sides) = match self {
            Self::Large => {
                let geometry = large_geometry(file, signals)?;
                (geometry, large_track_count(geometry, file, signals)?, 1)
            }
            Self::Small => (Geometry::Zoned, SMALL_TRACKS, side_count(file, signals)?),
            Self::HighDensity => (Geometry::Mfm, SMALL_TRACKS, 2),
        };
        let places =
            (0..tracks).flat_map(|track| (0..sides).map(move |side| Place { track, side }));
        Ok((geometry, places.collect()))
    }
}

/// Track 0 is asked last, since it can have sectors of both kinds so that any drive boots it.
fn large_geometry(file: &dyn ReadAt, signals: Signals<'_>) -> Result<Geometry> {
    for track in [CATALOG_TRACK].into_iter().chain((0..USUAL_LARGE_TRACKS).rev()) {
        let place = Place { track, side: 0 };
        let [thirteen, sixteen] = [Geometry::ThirteenSectors, Geometry::SixteenSectors]
            .map(|geometry| geometry.readable_count(file, signals, place));
        match (thirteen?, sixteen?) {
            (0, 0) => {}
            (thirteen, sixteen) if thirteen > sixteen => return Ok(Geometry::ThirteenSectors),
            _ => break,
        }
    }
    Ok(Geometry::SixteenSectors)
}

/// A track past the usual ones counts if it is mostly readable, and not just a protection's mark.
fn large_track_count(geometry: Geometry, file: &dyn ReadAt, signals: Signals<'_>) -> Result<u8> {
    for track in USUAL_LARGE_TRACKS..MOST_LARGE_TRACKS {
        let place = Place { track, side: 0 };
        if geometry.readable_count(file, signals, place)? <= geometry.sector_count(place) / 2 {
            return Ok(track);
        }
    }
    Ok(MOST_LARGE_TRACKS)
}

/// A disk that was formatted again on one side still has old sectors on the other.
fn side_count(file: &dyn ReadAt, signals: Signals<'_>) -> Result<u8> {
    if (0..SMALL_TRACKS).all(|track| signals(Place { track, side: 1 }).is_none()) {
        return Ok(1);
    }
    for signal in (0..SMALL_TRACKS).filter_map(|track| signals(Place { track, side: 0 })) {
        if let Some(sector) = Geometry::Zoned.search(file, &signal)?.first() {
            return Ok(1 + u8::from(sector.is_two_sided));
        }
    }
    Ok(2)
}

impl Geometry {
    pub fn sector_len(self) -> u64 {
        match self {
            Self::ThirteenSectors | Self::SixteenSectors => 256,
            Self::Zoned | Self::Mfm => 512,
        }
    }

    pub fn sector_count(self, place: Place) -> usize {
        match self {
            Self::ThirteenSectors => 13,
            Self::SixteenSectors => 16,
            Self::Zoned => 12 - usize::from(place.track) / 16,
            Self::Mfm => 18,
        }
    }

    /// The number in the address of the sector that is at `slot` in the plain image's track.
    pub fn number_at(self, slot: usize) -> u8 {
        match self {
            Self::SixteenSectors => (slot % 8 * 2 + slot / 8) as u8,
            _ => slot as u8,
        }
    }

    fn search(self, file: &dyn ReadAt, signal: &Signal) -> Result<Vec<Sector>> {
        Ok(match self {
            Self::ThirteenSectors => gcr::THIRTEEN_SECTORS.sectors(&signal.nibbles(file)?),
            Self::SixteenSectors => gcr::SIXTEEN_SECTORS.sectors(&signal.nibbles(file)?),
            Self::Zoned => gcr::ZONED.sectors(&signal.nibbles(file)?),
            Self::Mfm => mfm::sectors(&signal.bits(file)?),
        })
    }

    /// Of a sector that is there twice, the first sound copy is taken.
    pub fn read(self, file: &dyn ReadAt, signal: Option<&Signal>, place: Place) -> Result<Sectors> {
        let mut sectors = vec![Err(Fault::Absent); self.sector_count(place)];
        let found = signal.map_or(Ok(Vec::new()), |signal| self.search(file, signal))?;
        for sector in found.into_iter().filter(|sector| sector.place == place) {
            let slot = (0..sectors.len()).find(|&slot| self.number_at(slot) == sector.number);
            match slot.map(|slot| &mut sectors[slot]) {
                Some(kept @ Err(Fault::Absent)) => *kept = sector.data,
                Some(kept @ Err(_)) if sector.data.is_ok() => *kept = sector.data,
                _ => {}
            }
        }
        Ok(sectors)
    }

    fn readable_count(
        self,
        file: &dyn ReadAt,
        signals: Signals<'_>,
        place: Place,
    ) -> Result<usize> {
        Ok(self.read(file, signals(place).as_ref(), place)?.iter().flatten().count())
    }
}
