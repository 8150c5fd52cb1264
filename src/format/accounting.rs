//! Holds every format to one rule: each byte of a container is shown, is known framing or
//! padding, or is named in a problem.

use std::ops::Range;

use super::member::Archive;
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem};

/// More stretches than these are counted, and not named one by one.
const MAX_NAMED: usize = 8;
const PIECE_LEN: u64 = 64 << 10;
/// What XMODEM, CP/M, disk blocks and editors fill a file's end with.
const FILLERS: &[u8] = b"\0\x1A\r\n";

/// Adds a problem for each stretch that no fork and no framing covers, unless it is padding.
pub fn name_strays(archive: &mut Archive, bytes: &dyn ReadAt) -> Result<()> {
    let mut covered = std::mem::take(&mut archive.framing);
    let forks = archive.members.iter().flat_map(|member| member.kind.forks());
    covered.extend(forks.map(|fork| fork.stored.clone()).filter(|stored| !stored.is_empty()));
    covered.push(bytes.len()..bytes.len());
    covered.sort_unstable_by_key(|stretch| stretch.start);

    let (mut reached, mut count) = (0, 0);
    for stretch in covered {
        let gap = reached..stretch.start.min(bytes.len());
        reached = reached.max(stretch.end);
        if gap.is_empty() || is_padding(bytes, gap.clone())? {
            continue;
        }
        count += 1;
        if count <= MAX_NAMED {
            let (len, start) = (gap.end - gap.start, gap.start);
            archive.problems.push(problem!(
                "The {len} bytes at offset {start} belong to no file; ..original has them."
            ));
        }
    }
    if count > MAX_NAMED {
        let more = count - MAX_NAMED;
        archive.problems.push(problem!("{more} more stretches of bytes belong to no file."));
    }
    Ok(())
}

fn is_padding(bytes: &dyn ReadAt, gap: Range<u64>) -> Result<bool> {
    for start in gap.clone().step_by(PIECE_LEN as usize) {
        let piece = bytes.read_up_to(start, PIECE_LEN.min(gap.end - start))?;
        if !piece.iter().all(|byte| FILLERS.contains(byte)) {
            return Ok(false);
        }
    }
    Ok(true)
}
