//! The plain image of a disk whose tracks are recorded.

use std::ops::Range;

use super::geometry::{Drive, Geometry, Signals};
use super::sector::Place;
use super::signal::Signal;
use crate::base::bytes::ReadAt;
use crate::base::error::{Error, Result, split_damage};
use crate::codec::{Fork, Pieces};
use crate::format::disk::image::{Image, SectorOrder};

/// Its pieces are each unreadable sector alone, and what lies between them in a track.
#[derive(Debug)]
struct Recording {
    geometry: Geometry,
    tracks: Vec<Track>,
    /// Where each piece ends.
    ends: Vec<u64>,
}

#[derive(Debug)]
struct Track {
    /// In the plain image.
    start: u64,
    place: Place,
    signal: Option<Signal>,
}

/// Reads every track once, to learn which sectors are lost, and keeps none of them.
pub fn image(file: &dyn ReadAt, drive: Drive, signals: Signals<'_>) -> Result<Image> {
    let (geometry, places) = drive.examine(file, signals)?;
    let mut recording = Recording { geometry, tracks: Vec::new(), ends: Vec::new() };
    let (mut unreadable, mut offset) = (Vec::new(), 0);
    for place in places {
        let track = Track { start: offset, place, signal: signals(place) };
        let sectors = split_damage(geometry.read(file, track.signal.as_ref(), place))?;
        for slot in 0..geometry.sector_count(place) {
            let sector = offset..offset + geometry.sector_len();
            offset = sector.end;
            let reason = match sectors.as_ref().map(|sectors| &sectors[slot]) {
                Ok(Ok(_)) => continue,
                Ok(Err(fault)) => fault.of(place, geometry.number_at(slot)),
                Err(damage) => damage.clone(),
            };
            recording.ends.extend([sector.start, sector.end]);
            unreadable.push((sector, reason));
        }
        recording.ends.push(offset);
        recording.tracks.push(track);
    }
    recording.ends.dedup();
    Ok(Image {
        blocks: Fork::of_pieces(offset, recording),
        order: Some(SectorOrder::ProDos),
        unreadable,
        ..Image::default()
    })
}

impl Pieces for Recording {
    fn piece_at(&self, offset: u64) -> Range<u64> {
        let (before, after) = self.ends.split_at(self.ends.partition_point(|&end| end <= offset));
        before.last().copied().unwrap_or(0)..after.first().copied().unwrap_or(offset)
    }

    fn decode(&self, source: &dyn ReadAt, piece: Range<u64>) -> Result<Vec<u8>> {
        let track = self.tracks.iter().rfind(|track| track.start <= piece.start);
        let Track { start, place, signal } = track.ok_or(Error::Changed)?;
        let sectors = self.geometry.read(source, signal.as_ref(), *place)?;
        let slot_at = |offset| ((offset - start) / self.geometry.sector_len()) as usize;
        let mut bytes = Vec::with_capacity((piece.end - piece.start) as usize);
        for slot in slot_at(piece.start)..slot_at(piece.end) {
            match sectors.get(slot).ok_or(Error::Changed)? {
                Ok(data) => bytes.extend_from_slice(data),
                Err(fault) => return Err(fault.of(*place, self.geometry.number_at(slot)).into()),
            }
        }
        Ok(bytes)
    }

    fn heap_size(&self) -> usize {
        self.tracks.capacity() * size_of::<Track>() + self.ends.capacity() * size_of::<u64>()
    }
}
