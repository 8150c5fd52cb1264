//! NIB: the nibbles of each track of a 5.25-inch disk, with no header.

use std::ops::Range;

use super::integrity::cut_short;
use super::tracks::{self, Drive, Form, Place, Signal};
use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::format::Candidate;
use crate::format::disk::image::{Container, Image};

pub static NIB: Container =
    Container { title: "NIB", description: "NIB disk image", suspects, open };

const TRACK_LEN: u64 = 6656;
/// That of the variant called NB2.
const SHORT_TRACK_LEN: u64 = 6384;
const USUAL_TRACKS: u64 = 35;
const MOST_TRACKS: u64 = 40;

/// A file of any other length than the usual has to show that it begins with a track.
fn suspects(head: &[u8], file: &Candidate<'_>) -> bool {
    let is_address = |mark: &[u8]| matches!(mark, [0xD5, 0xAA, 0x96 | 0xB5, ..]);
    let len = file.bytes.len();
    len == USUAL_TRACKS * TRACK_LEN
        || (TRACK_LEN..(MOST_TRACKS + 1) * TRACK_LEN).contains(&len)
            && memchr::memchr_iter(0xD5, head).any(|at| is_address(&head[at..]))
            && head.iter().filter(|&&byte| byte < 0x80).count() < head.len() / 4
}

fn open(file: &Candidate<'_>) -> Result<Option<Image>> {
    let mut image = image(file.bytes, 0..file.bytes.len())?;
    let lost: u64 = image.unreadable.iter().map(|(lost, _)| lost.end - lost.start).sum();
    let end = image.framing.last().map_or(0, |tracks| tracks.end);
    image.problems.extend(cut_short(file.bytes, end));
    Ok((image.blocks.len != Some(lost)).then_some(image))
}

/// The disk whose tracks are `stored` in `file`.
pub fn image(file: &dyn ReadAt, stored: Range<u64>) -> Result<Image> {
    let len = stored.end - stored.start;
    // A transfer may have filled its last block.
    let is_short = len.checked_sub(USUAL_TRACKS * SHORT_TRACK_LEN).is_some_and(|over| over < 1024);
    let track_len = if is_short { SHORT_TRACK_LEN } else { TRACK_LEN };
    let end = stored.start + (len / track_len).clamp(USUAL_TRACKS, MOST_TRACKS) * track_len;
    let signals = |place: Place| {
        let start = stored.start + u64::from(place.track) * track_len;
        let stored = start..stored.end.min(start + track_len);
        (!stored.is_empty()).then_some(Signal { stored, form: Form::Nibbles })
    };
    let mut image = tracks::image(file, Drive::Large, &signals)?;
    image.framing.push(stored.start..end);
    Ok(image)
}
