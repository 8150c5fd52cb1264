//! The Finder writes archives over 4 GiB without ZIP64, and lets sizes and offsets wrap.

use std::ops::Range;

use super::data::{DEFLATE, Data, MAX_DEFLATE_RATIO, STORED};
use super::entry::Entry;
use super::reader::Reader;
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, split_damage};
use crate::base::limits::{KIB, MAX_EXPANDED};
use crate::codec::{Expander, Fork};

pub const WRAP: u64 = 1 << 32;
/// How many places 4 GiB apart are tried for one header.
const MAX_LAPS: usize = 256;
/// How many stored bytes are expanded before their ratio is believed.
const SAMPLE_LEN: u64 = 16 * KIB;
const STEP_LEN: usize = 64 << 10;

pub fn has_header_at(reader: &mut Reader<'_>, at: u64, data: &Data) -> Result<bool> {
    Ok(Entry::local(reader, at)?.is_some_and(|entry| entry.data.name_crc == data.name_crc))
}

/// Moves each offset to where its header is. Members lie in the directory's order, before `limit`.
pub fn restore_offsets<'a>(
    reader: &mut Reader<'_>,
    members: impl Iterator<Item = &'a mut Data>,
    limit: u64,
) -> Result<()> {
    let mut reached = 0_u64;
    for data in members {
        let first = data.offset + reached.saturating_sub(data.offset).next_multiple_of(WRAP);
        let laps = |range: Range<u64>| range.step_by(WRAP as usize);
        for at in laps(first..limit).chain(laps(data.offset..first)).take(MAX_LAPS) {
            if has_header_at(reader, at, data)? {
                (data.offset, reached) = (at, limit.min(data.stored(at + 1).end));
                break;
            }
        }
    }
    Ok(())
}

/// Gives a member as many more times 4 GiB as fit between `start` and the next record.
pub fn restore_stored_len(data: &mut Data, start: u64, next: u64) {
    data.stored_len += next.saturating_sub(data.stored(start).end) / WRAP * WRAP;
}

/// Gives a member whose bytes begin at `start` its true expanded size, if there is a sign that
/// the recorded one has wrapped. If that is missed, the read that reaches its end fails.
pub fn restore_len(data: &mut Data, start: u64, bytes: &dyn ReadAt) -> Result<()> {
    if data.is_zip64 || data.len >= WRAP || data.is_encrypted() {
        return Ok(());
    }
    let found = match data.method {
        STORED => Some(data.stored_len),
        DEFLATE if (data.len + WRAP) / MAX_DEFLATE_RATIO <= data.stored_len => {
            split_damage(measure(data, start, bytes))?.ok().flatten()
        }
        _ => None,
    };
    data.len = found.filter(|len| len % WRAP == data.len).unwrap_or(data.len);
    Ok(())
}

/// Expands a member for as long as its ratio casts doubt on its recorded size.
fn measure(data: &Data, start: u64, bytes: &dyn ReadAt) -> Result<Option<u64>> {
    let Data { len, stored_len, .. } = *data;
    if data.stored(start).end > bytes.len() {
        return Ok(None);
    }
    let nearest_to_stored = len + (stored_len + WRAP / 2).saturating_sub(len) / WRAP * WRAP;
    let is_about_stored_len = |len: u64| len.abs_diff(stored_len) <= stored_len / 32;
    let mut expander = Expander::new(&Fork { len: None, checksum: None, ..data.fork(start) });
    let mut was_plausible = false;
    while let Some(estimate) = sample(&mut expander, bytes)? {
        let made = expander.position();
        if made > MAX_EXPANDED {
            return Ok(Some(len + made.next_multiple_of(WRAP)));
        }
        // A film or another archive would take long to expand, and holds no surprise.
        if is_about_stored_len(estimate) && is_about_stored_len(nearest_to_stored) {
            return Ok(Some(nearest_to_stored));
        }
        let is_surely_wrapped = made > len || stored_len > len + len / 4;
        // The Finder always writes descriptors, and a disk image is often empty only further on.
        let least = if data.has_descriptor() { len / 4 } else { 0 };
        let is_plausible = !is_surely_wrapped && (least..len + WRAP / 2).contains(&estimate);
        // One sample alone may straddle a change in the data.
        if is_plausible && was_plausible {
            return Ok(None);
        }
        was_plausible = is_plausible;
    }
    Ok(Some(expander.position()))
}

/// Expands a little more, and gives the size of the whole if the rest is like that. At the end
/// it gives `None`.
fn sample(expander: &mut Expander, bytes: &dyn ReadAt) -> Result<Option<u64>> {
    let (made_before, left_before) = (expander.position(), expander.stored_left());
    while left_before - expander.stored_left() < SAMPLE_LEN {
        expander.next(bytes, STEP_LEN).1?;
        if expander.is_finished() {
            return Ok(None);
        }
    }
    let (made, left) = (expander.position(), expander.stored_left());
    let ratio = (made - made_before) as f64 / (left_before - left) as f64;
    Ok(Some(made.saturating_add((ratio * left as f64) as u64)))
}
