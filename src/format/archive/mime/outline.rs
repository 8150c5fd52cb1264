//! A message with the bulk of its attachments left out.
//!
//! The mail parser wants its whole input in memory, and all that applefs wants from the parser is
//! where each part lies.

use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem};
use crate::base::limits::{MAX_MAIL_TEXT, MIB};

const PIECE_LEN: u64 = 64 << 10;
/// Encoders fill lines of 60 characters or more.
const BULK_LINE_LEN: usize = 60;

#[derive(Default)]
pub struct Outline {
    text: Vec<u8>,
    /// For each gap, its place in `text` and the total left out up to its end.
    gaps: Vec<(usize, u64)>,
    /// A bulk line that is left out only if another follows, since a part may end with it.
    held: Vec<u8>,
    is_in_bulk: bool,
}

impl Outline {
    /// Outlines the message, if it mentions one of the lower-case `keywords`.
    pub fn read(bytes: &dyn ReadAt, keywords: &[&str]) -> Result<Option<Self>> {
        let mut outline = Self::default();
        let (mut offset, mut is_mentioned) = (0, false);
        while offset < bytes.len() {
            let mut piece = bytes.read_up_to(offset, PIECE_LEN)?;
            if offset + (piece.len() as u64) < bytes.len() {
                let last_line_end = memchr::memrchr(b'\n', &piece)
                    .or(memchr::memrchr(b'\r', &piece[..piece.len() - 1]));
                piece.truncate(last_line_end.map_or(piece.len(), |at| at + 1));
            }
            offset += piece.len() as u64;
            let lower = piece.to_ascii_lowercase();
            is_mentioned |=
                keywords.iter().any(|word| memchr::memmem::find(&lower, word.as_bytes()).is_some());
            if !outline.is_too_long() {
                mend_line_ends(&mut piece);
                piece.split_inclusive(|&byte| byte == b'\n').for_each(|line| outline.add(line));
            }
        }
        outline.text.append(&mut outline.held);
        if is_mentioned && outline.is_too_long() {
            return Err(problem!(
                "The message has more than the limit of {} MiB of text.",
                MAX_MAIL_TEXT / MIB
            )
            .into());
        }
        Ok(is_mentioned.then_some(outline))
    }

    fn is_too_long(&self) -> bool {
        self.text.len() as u64 > MAX_MAIL_TEXT
    }

    /// Keeps the first and last lines of a run of bulk, so that no part starts or ends in a gap.
    fn add(&mut self, line: &[u8]) {
        let content = line.trim_ascii_end();
        let is_bulk = content.len() >= BULK_LINE_LEN
            && !content.starts_with(b"--")
            && memchr::memchr3(b':', b' ', b'\t', content).is_none();
        if is_bulk && self.is_in_bulk {
            let left_out = self.gaps.last().map_or(0, |&(_, total)| total) + self.held.len() as u64;
            self.gaps.pop_if(|(place, _)| *place == self.text.len());
            self.gaps.push((self.text.len(), left_out));
            line.clone_into(&mut self.held);
        } else {
            self.text.append(&mut self.held);
            self.text.extend_from_slice(line);
        }
        self.is_in_bulk = is_bulk;
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub fn file_offset(&self, place: usize) -> u64 {
        let gaps_before = &self.gaps[..self.gaps.partition_point(|&(at, _)| at <= place)];
        place as u64 + gaps_before.last().map_or(0, |&(_, total)| total)
    }
}

/// The parser does not know the classic Mac's line end, a CR on its own.
fn mend_line_ends(piece: &mut [u8]) {
    if !piece.contains(&b'\n') {
        piece.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
}
