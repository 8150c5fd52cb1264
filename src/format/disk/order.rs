//! The orders in which a 5.25-inch disk's sectors are kept in a file.

use super::image::{Image, SectorOrder};
use crate::base::limits::KIB;
use crate::codec::{Extents, Fork};
use crate::format::Candidate;

pub const SECTOR_LEN: u64 = 256;
pub const TRACK_LEN: u64 = 16 * SECTOR_LEN;
/// An image that is cut shorter than this has lost DOS's catalogue.
pub const FEWEST_TRACKS: u64 = 18;
pub const USUAL_TRACKS: u64 = 35;
pub const MOST_TRACKS: u64 = 40;

const THIRTEEN_SECTOR_LEN: u64 = USUAL_TRACKS * 13 * SECTOR_LEN;
pub const LARGE_FLOPPY_LEN: u64 = 800 * KIB;
/// What a transfer or a copier may have added to an image.
const MAX_PADDING: u64 = 512;

/// The physical sector that each of a track's sectors in ProDOS order is.
const PRODOS_TO_PHYSICAL: [u8; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15];
/// The DOS sector that each of them is. It is its own inverse.
pub const PRODOS_TO_DOS: [u8; 16] = [0, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 15];

/// Whether a file's length, or its name, makes it worth reading past its head for a file system
/// that has no mark there.
pub fn may_be_floppy(file: &Candidate<'_>) -> bool {
    let len = file.bytes.len();
    let is_padded = |exact: u64| (exact..=exact + MAX_PADDING).contains(&len);
    let is_named = || [".dsk", ".do", ".po", ".d13"].iter().any(|end| file.has_extension(end));
    [THIRTEEN_SECTOR_LEN, USUAL_TRACKS * TRACK_LEN].into_iter().any(is_padded)
        || len == MOST_TRACKS * TRACK_LEN
        || (FEWEST_TRACKS * TRACK_LEN..=LARGE_FLOPPY_LEN).contains(&len) && is_named()
}

/// Whether it has the size of a 5.25-inch disk with 16 sectors to a track.
pub fn is_small_floppy(image: &Image) -> bool {
    let len = image.blocks.len.unwrap_or(0);
    (FEWEST_TRACKS..=MOST_TRACKS).contains(&(len / TRACK_LEN)) && len != THIRTEEN_SECTOR_LEN
}

/// The orders that `image` may be in, with the one that its file's name suggests first.
pub fn candidates(image: &Image, file: &Candidate<'_>) -> Vec<SectorOrder> {
    match image.order {
        Some(known) => vec![known],
        None if !image.blocks.codec.is_stored() => vec![SectorOrder::ProDos],
        None if image.blocks.len == Some(LARGE_FLOPPY_LEN) => {
            vec![SectorOrder::ProDos, SectorOrder::Dos]
        }
        None if !is_small_floppy(image) => vec![SectorOrder::ProDos],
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
