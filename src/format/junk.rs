//! Finds headers that lie behind junk: before an archive, or between its members.

use super::candidate::Candidate;
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, split_damage};
use crate::base::limits::KIB;
use crate::base::text::before_nul;

/// How far into a file its archive may start.
pub const MAX_PREAMBLE: u64 = 64 * KIB;
/// What America Online put before its downloads.
const AOL_LEN: usize = 32;
/// No test of a header needs more of it.
const WINDOW: u64 = 128;

/// Whether these bytes, which begin the last `len` of a file, are surely a format's first header.
pub type StartTest = fn(bytes: &[u8], len: u64) -> bool;

/// The first offset from `from` on at which `is_header` holds. It is shown the bytes there.
pub fn find(
    bytes: &dyn ReadAt,
    from: u64,
    mut is_header: impl FnMut(u64, &[u8]) -> Result<bool>,
) -> Result<Option<u64>> {
    // Pieces grow, so that a search costs in proportion to what it skips.
    let (mut start, mut piece_len) = (from, WINDOW);
    while start < bytes.len() {
        // A damaged member around these bytes says so for itself.
        let Ok(piece) = split_damage(bytes.read_up_to(start, piece_len + WINDOW))? else { break };
        for at in 0..piece.len().min(piece_len as usize) {
            if is_header(start + at as u64, &piece[at..])? {
                return Ok(Some(start + at as u64));
            }
        }
        start += piece_len;
        piece_len = (2 * piece_len).min(64 * KIB);
    }
    Ok(None)
}

/// Where an archive first starts in `head`, whatever is before it.
pub fn first_start(head: &[u8], file_len: u64, is_start: StartTest) -> Option<usize> {
    (0..head.len()).find(|&at| is_start(&head[at..], file_len.saturating_sub(at as u64)))
}

/// Where an archive would start after the junk that transfers are known to add.
pub fn usual_starts(head: &[u8]) -> impl Iterator<Item = usize> + Clone {
    let is_blank = |byte: &u8| *byte == 0 || byte.is_ascii_whitespace();
    let blanks = head.iter().take(KIB as usize).take_while(|byte| is_blank(byte)).count();
    // Some signatures begin with a byte that is blank itself.
    let starts = [AOL_LEN, blanks.saturating_sub(1), blanks, headers_len(head).unwrap_or(0)];
    starts.into_iter().filter(|start| (1..head.len()).contains(start))
}

/// The length of the mail, news or HTTP headers that `head` begins with, and of their blank line.
pub fn headers_len(head: &[u8]) -> Option<usize> {
    let is_field = |line: &[u8]| {
        let name = line.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'-');
        matches!(line.split_at(name.count()), ([_, ..], [b':', ..]))
    };
    if !(is_field(head) || head.starts_with(b"HTTP/") || head.starts_with(b"From ")) {
        return None;
    }
    let text = before_nul(head);
    let blank_lines: [&[u8]; 3] = [b"\r\n\r\n", b"\n\n", b"\r\r"];
    blank_lines.iter().filter_map(|end| Some(memchr::memmem::find(text, end)? + end.len())).min()
}

/// Where the archive starts in a file that is known to have junk before it.
pub fn preamble_len(file: &Candidate<'_>, is_start: StartTest) -> Result<u64> {
    let head = file.bytes.read_up_to(0, MAX_PREAMBLE)?;
    Ok(first_start(&head, file.bytes.len(), is_start).unwrap_or(0) as u64)
}
