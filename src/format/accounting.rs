//! Holds every format to one rule: each byte of a container is shown, is known framing or
//! padding, or is named in a problem.

use std::ops::Range;

use super::member::Archive;
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem, split_damage};

/// More stretches than these are counted, and not named one by one.
const MAX_NAMED: usize = 8;
const PIECE_LEN: u64 = 64 << 10;
/// What XMODEM, CP/M, disk blocks and editors fill a file's end with.
const FILLERS: &[u8] = b"\0\x1A\r\n";
/// What XMODEM sends at a time. Binary II and MacBinary pad to it themselves.
pub(super) const BLOCK: u64 = 128;
/// The blocks of XMODEM, DOS 3.3, ProDOS and HFS, and YMODEM.
const BLOCK_LENS: [u64; 4] = [BLOCK, 256, 512, 1024];

/// Adds a problem for each stretch that no fork and no framing covers, unless it is padding.
pub fn name_strays(archive: &mut Archive, bytes: &dyn ReadAt) -> Result<()> {
    let mut covered = std::mem::take(&mut archive.framing);
    let members = archive.members.iter().filter(|_| archive.medium.is_none());
    let forks = members.flat_map(|member| member.kind.forks()).chain(&archive.medium);
    covered.extend(forks.map(|fork| fork.stored.clone()).filter(|stored| !stored.is_empty()));
    covered.sort_unstable_by_key(|stretch| stretch.start);

    let (mut reached, mut strays) = (0, Vec::new());
    for stretch in covered {
        let gap = reached..stretch.start.min(bytes.len());
        reached = reached.max(stretch.end);
        if !is_filled(bytes, gap.clone())? {
            strays.push(gap);
        }
    }
    if !is_padding_from(bytes, reached)? {
        strays.push(reached..bytes.len());
    }

    archive.problems.extend(strays.iter().take(MAX_NAMED).map(|&Range { start, end }| {
        match end - start {
            1 => problem!("The byte at offset {start} belongs to no file; ..original has it."),
            len => problem!(
                "The {len} bytes at offset {start} belong to no file; ..original has them."
            ),
        }
    }));
    if let more @ 1.. = strays.len().saturating_sub(MAX_NAMED) {
        archive.problems.push(problem!("{more} more stretches of bytes belong to no file."));
    }
    Ok(())
}

/// Whether all that follows `end` is what a transfer or a disk adds to a file.
pub(super) fn is_padding_from(bytes: &dyn ReadAt, end: u64) -> Result<bool> {
    // A damaged member around these bytes says so for itself.
    Ok(split_damage(fills_last_block(bytes, end))?.unwrap_or(true)
        || is_filled(bytes, end..bytes.len())?)
}

fn fills_last_block(bytes: &dyn ReadAt, end: u64) -> Result<bool> {
    let len = bytes.len().saturating_sub(end);
    for block in BLOCK_LENS.into_iter().filter(|&block| end.next_multiple_of(block) == bytes.len())
    {
        // A last block is filled with whatever its buffer held. Whole XMODEM blocks could as well
        // be another file, unless they repeat what the block before left there.
        if !len.is_multiple_of(BLOCK)
            || end >= block && bytes.read_up_to(end - block, len)? == bytes.read_up_to(end, len)?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

fn is_filled(bytes: &dyn ReadAt, stretch: Range<u64>) -> Result<bool> {
    Ok(split_damage(holds_only(bytes, stretch, FILLERS))?.unwrap_or(true))
}

/// Whether each byte in `stretch` is one of `values`.
pub(super) fn holds_only(bytes: &dyn ReadAt, stretch: Range<u64>, values: &[u8]) -> Result<bool> {
    // The first bytes nearly always settle it.
    let (mut start, mut piece_len) = (stretch.start, BLOCK);
    while start < stretch.end {
        let piece = bytes.read_up_to(start, piece_len.min(stretch.end - start))?;
        if !piece.iter().all(|byte| values.contains(byte)) {
            return Ok(false);
        }
        start += piece_len;
        piece_len = PIECE_LEN.min(2 * piece_len);
    }
    Ok(true)
}
