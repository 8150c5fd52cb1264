//! The orders in which a 5.25-inch disk's sectors are kept in a file.

use super::image::{Image, SectorOrder};
use crate::codec::{Extents, Fork};
use crate::format::Candidate;

const SECTOR_LEN: u64 = 256;
const TRACK_LEN: u64 = 16 * SECTOR_LEN;
const USUAL_TRACKS: u64 = 35;
const MOST_TRACKS: u64 = 40;

/// The physical sector that each of a track's sectors in ProDOS order is.
const PRODOS_TO_PHYSICAL: [u8; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15];
/// The DOS sector that each of them is. It is its own inverse.
pub const PRODOS_TO_DOS: [u8; 16] = [0, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 15];

/// The orders that `image` may be in, with the one that its file's name suggests first.
pub fn candidates(image: &Image, file: &Candidate<'_>) -> Vec<SectorOrder> {
    let tracks = image.blocks.len.unwrap_or(0) / TRACK_LEN;
    let is_floppy =
        image.blocks.codec.is_stored() && (USUAL_TRACKS - 1..=MOST_TRACKS).contains(&tracks);
    match image.order {
        Some(known) => vec![known],
        None if !is_floppy => vec![SectorOrder::ProDos],
        None if file.has_extension(".po") => {
            vec![SectorOrder::ProDos, SectorOrder::Dos, SectorOrder::Physical]
        }
        None if file.has_extension(".img") => {
            vec![SectorOrder::Physical, SectorOrder::Dos, SectorOrder::ProDos]
        }
        None => vec![SectorOrder::Dos, SectorOrder::ProDos, SectorOrder::Physical],
    }
}

/// `blocks`, which are stored in `order`, in ProDOS order. Where the last track is cut short, its
/// sectors lie past the end of `blocks`.
pub fn in_prodos_order(blocks: &Fork, order: SectorOrder) -> Fork {
    let places = match order {
        SectorOrder::ProDos => return blocks.clone(),
        SectorOrder::Dos => PRODOS_TO_DOS,
        SectorOrder::Physical => PRODOS_TO_PHYSICAL,
    };
    let tracks = (blocks.stored_len() / TRACK_LEN)
        .max(blocks.stored_len().div_ceil(TRACK_LEN).min(USUAL_TRACKS));
    let mut extents = Extents::default();
    for track in (0..tracks).map(|track| blocks.stored.start + track * TRACK_LEN) {
        places.iter().for_each(|&place| {
            extents.push(Some(track + u64::from(place) * SECTOR_LEN), SECTOR_LEN)
        });
    }
    let stored = blocks.stored.start..blocks.stored.end.min(blocks.stored.start + extents.len());
    Fork { stored, ..Fork::of_extents(extents) }
}
