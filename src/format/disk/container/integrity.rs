//! Whether an image is all there, and agrees with its checksums.

use std::ops::Range;

use crate::base::bytes::ReadAt;
use crate::base::error::{Problem, Result, problem};
use crate::base::limits::KIB;

const STEP: u64 = 64 * KIB;

/// The problem of a file that should go on until `end`, if it does not.
pub fn cut_short(file: &dyn ReadAt, end: u64) -> Option<Problem> {
    let len = file.len();
    (len < end).then(|| problem!("The image is cut short: it has {len} of its {end} bytes."))
}

/// The problem of a checksum over `part` of an image, if it is wrong.
pub fn mismatch(part: &str, found: u32, recorded: u32) -> Option<Problem> {
    (found != recorded).then(|| {
        problem!("The checksum of {part} is wrong: it comes to ${found:08X}, not ${recorded:08X}.")
    })
}

/// Takes a checksum on from `sum` over a stretch of `file`, without holding all of it.
pub fn sum_over(
    file: &dyn ReadAt,
    stretch: Range<u64>,
    sum: u32,
    add: fn(u32, &[u8]) -> u32,
) -> Result<u32> {
    stretch.clone().step_by(STEP as usize).try_fold(sum, |sum, start| {
        Ok(add(sum, &file.read_up_to(start, STEP.min(stretch.end - start))?))
    })
}

/// Continues the checksum of DiskCopy 4.2 and DART.
pub fn add_words(sum: u32, bytes: &[u8]) -> u32 {
    let words = bytes.as_chunks().0.iter().map(|&word| u16::from_be_bytes(word));
    words.fold(sum, |sum, word| sum.wrapping_add(word.into()).rotate_right(1))
}
