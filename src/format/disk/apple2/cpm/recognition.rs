//! Whether a disk is CP/M's. It has no mark, so its whole directory has to make sense.

use super::directory::{BLOCK_LEN, Directory, Entry, FILLER, RECORD_LEN, Role, sectors};
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, split_damage};
use crate::format::disk::apple2::reading::structure;
use crate::format::disk::order::{FEWEST_TRACKS, MOST_TRACKS, TRACK_LEN};

/// How many files' ends are looked at.
const ENOUGH_FILES: usize = 8;
/// What ends a text, and often fills the rest of its record.
const END_OF_TEXT: u8 = 0x1A;

pub fn score(blocks: &dyn ReadAt) -> Result<Option<u32>> {
    if !(FEWEST_TRACKS..=MOST_TRACKS).contains(&(blocks.len() / TRACK_LEN)) {
        return Ok(None);
    }
    let entries = Directory::read(blocks)?.entries;
    let (mut convincing, mut junk) = (0, 0);
    for entry in &entries {
        match entry.role() {
            Role::File | Role::Reservation if is_convincing(entry) => convincing += 1,
            Role::File if entry.is_sound() => {}
            Role::File | Role::Junk => junk += 1,
            _ => {}
        }
    }
    // One sector's worth of junk is damage, if enough else is sound.
    if convincing == 0 || junk > convincing && (junk > 8 || convincing < 3) {
        return Ok(None);
    }

    // A short directory reads well in several orders, but its files do not.
    let mut score = 4 * (entries.len() as u32 + convincing - junk);
    let files = entries.iter().filter(|entry| entry.role() == Role::File && is_convincing(entry));
    for entry in files.take(ENOUGH_FILES) {
        let last = (entry.end() - entry.start()).saturating_sub(1);
        let [first, last] = [0, last].map(|at| record(blocks, entry, at));
        let (first, last) = (first?, last?);
        let is_written =
            |record: &[u8; RECORD_LEN as usize]| *record != [FILLER; RECORD_LEN as usize];
        score += u32::from(is_written(&first)) + u32::from(is_written(&last));
        score += u32::from(last.ends_with(&[END_OF_TEXT; 2]));
    }
    Ok(Some(score))
}

/// Whether it has just the blocks that its length calls for, and some.
fn is_convincing(entry: &Entry) -> bool {
    let count = entry.blocks.iter().take_while(|&&block| block != 0).count();
    let (used, rest) = entry.blocks.split_at(count);
    entry.is_sound()
        && count > 0
        && (entry.role() == Role::Reservation
            || count as u64 == (entry.end() - entry.start()).div_ceil(BLOCK_LEN))
        && rest.iter().all(|&block| block == 0)
        && (1..count).all(|place| !used[..place].contains(&used[place]))
}

/// The record that the byte `at` of an extent is in, or filler if it cannot be read.
fn record(blocks: &dyn ReadAt, entry: &Entry, at: u64) -> Result<[u8; RECORD_LEN as usize]> {
    let mut records = sectors(entry.blocks[(at / BLOCK_LEN) as usize])
        .flat_map(|sector| [sector, sector + RECORD_LEN]);
    let offset = records.nth((at % BLOCK_LEN / RECORD_LEN) as usize).unwrap_or(u64::MAX);
    Ok(split_damage(structure(blocks, offset))?.unwrap_or([FILLER; RECORD_LEN as usize]))
}
