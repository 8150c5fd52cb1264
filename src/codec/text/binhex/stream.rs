//! Follows a stream from its opening to its end, past whatever lies between its parts.
//!
//! Some prose, such as `---` or `Bill`, is made of digits alone. So there are several ways to
//! choose a stream's lines, and the CRCs tell which is right.

use std::ops::Range;

use super::decoder::BinHex;
use super::digits::{Unpacker, is_digit};
use super::opening::{CRC_LEN, Header, Opening};
use crate::base::error::Result;
use crate::codec::checksum::crc16;
use crate::codec::text::lines::Text;
use crate::codec::text::margin::Margin;
use crate::codec::text::markup;
use crate::codec::{Codec, Fork};

/// Prose that shows what BinHex looks like quotes no more digits than this.
const MAX_EXCERPT_LEN: usize = 16 * 64;
/// A line of digits that is this long is no word.
const LONG_LINE_LEN: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Sound,
    /// It fails a CRC, or the text ends first.
    Damaged,
    /// Prose interrupts it, and its pieces do not add up.
    Fragmentary,
    /// The same, but so short that it may be a mere quotation.
    Excerpt,
}

pub struct Stream {
    pub header: Header,
    pub condition: Condition,
    pub margin: Margin,
    pub data: Fork,
    pub resource: Fork,
    /// Its runs of lines.
    pub parts: Vec<Range<u64>>,
    /// The offset of its last line.
    pub last_line: u64,
}

impl Stream {
    pub fn follow(opening: &Opening, text: &Text<'_>) -> Result<Self> {
        let mut best = Reading::of(opening, text, Choice::Unbroken)?;
        for choice in [Choice::FullLines, Choice::RaggedParts] {
            if best.tally.is_sound() || (!best.is_interrupted && !best.is_ragged) {
                break;
            }
            let other = Reading::of(opening, text, choice)?;
            if other.tally.is_sound() || (best.is_interrupted && choice == Choice::FullLines) {
                best = other;
            }
        }
        Ok(best.into_stream(opening, text))
    }
}

/// Which lines belong to a stream, besides the one that closes it.
#[derive(Clone, Copy, PartialEq)]
enum Choice {
    /// All, up to the first that is not digits.
    Unbroken,
    /// Those that are as long as the longest of the first two.
    FullLines,
    /// Long ones, and any that directly follows a long one.
    RaggedParts,
}

/// Counts a stream's bytes, and checks its CRCs.
#[derive(Clone)]
struct Tally {
    unpacker: Unpacker,
    /// What is left of each section.
    left: [u64; 3],
    /// A section's CRC, and the two bytes that it has to match.
    crcs: (u16, u16),
    has_failed: bool,
}

impl Tally {
    fn push(&mut self, digits: &[u8], scratch: &mut Vec<u8>) {
        scratch.clear();
        let has_stray = self.unpacker.push(digits, scratch).is_err();
        let mut bytes = &scratch[..];
        for left in self.left.iter_mut().filter(|left| **left > 0) {
            let (own, rest) = bytes.split_at((*left).min(bytes.len() as u64) as usize);
            let covered_len = left.saturating_sub(CRC_LEN).min(own.len() as u64) as usize;
            let (covered, recorded) = own.split_at(covered_len);
            self.crcs.0 = crc16(self.crcs.0, covered);
            self.crcs.1 = recorded.iter().fold(self.crcs.1, |crc, &b| crc << 8 | u16::from(b));
            *left -= own.len() as u64;
            if *left > 0 {
                break;
            }
            self.has_failed |= self.crcs.0 != self.crcs.1;
            (self.crcs, bytes) = ((0, 0), rest);
        }
        self.has_failed |= has_stray && !self.is_complete();
    }

    fn is_complete(&self) -> bool {
        self.left == [0; 3]
    }

    fn is_sound(&self) -> bool {
        self.is_complete() && !self.has_failed
    }

    fn is_completed_by(&self, digits: &[u8], scratch: &mut Vec<u8>) -> bool {
        let mut trial = self.clone();
        trial.push(digits, scratch);
        trial.is_complete()
    }
}

/// A stream, as one [`Choice`] makes it out.
struct Reading {
    tally: Tally,
    parts: Vec<Range<u64>>,
    last_line: u64,
    digit_count: usize,
    /// The digits in a full line.
    width: usize,
    line_count: usize,
    is_closed: bool,
    /// Whether prose came before its end.
    is_interrupted: bool,
    /// Whether it has a short line before its last.
    is_ragged: bool,
}

impl Reading {
    fn of(opening: &Opening, text: &Text<'_>, choice: Choice) -> Result<Self> {
        let left = opening.header.section_lens();
        let mut reading = Self {
            tally: Tally { unpacker: Unpacker::default(), left, crcs: (0, 0), has_failed: false },
            parts: Vec::new(),
            last_line: 0,
            digit_count: 0,
            width: 0,
            line_count: 0,
            is_closed: false,
            is_interrupted: false,
            is_ragged: false,
        };
        let refill_len = left.iter().sum::<u64>().clamp(1 << 10, 32 << 10) as usize;
        let mut lines = text.starting_at(opening.start()).lines_read_by(refill_len);
        let (mut scratch, mut is_in_part, mut follows_long) = (Vec::new(), false, false);
        while !reading.is_closed
            && !reading.tally.is_complete()
            && let Some(line) = lines.next_line()?
        {
            let plain = markup::plain(&line.text);
            let (digits, has_colon) = opening.placement.digits(line, &plain);
            let is_first = line.stored.start == opening.start();
            if digits.is_empty() && !has_colon && !is_first {
                follows_long = false;
                continue;
            }
            let is_own = is_first
                || if has_colon {
                    is_coded(digits, choice)
                        && (reading.tally.is_completed_by(digits, &mut scratch)
                            || (is_in_part && plain.trim_ascii_end().ends_with(b":")))
                } else {
                    reading.takes(digits, choice, follows_long)
                };
            if is_own {
                reading.tally.push(digits, &mut scratch);
                reading.add(line.stored.clone(), digits.len(), has_colon, is_in_part);
            } else if !Opening::all_in(line, &plain, text, true)?.is_empty() {
                break;
            } else {
                reading.is_interrupted = true;
                if choice == Choice::Unbroken {
                    break;
                }
            }
            (is_in_part, follows_long) = (is_own, is_own && digits.len() >= LONG_LINE_LEN);
        }
        Ok(reading)
    }

    fn takes(&self, digits: &[u8], choice: Choice, follows_long: bool) -> bool {
        let is_rule = || digits.iter().all(|digit| b"-*#+".contains(digit));
        // The opening colon takes the place of a digit, or does not.
        let is_full =
            digits.len() == self.width || (self.line_count == 1 && digits.len() == self.width + 1);
        let fits = match choice {
            Choice::Unbroken => true,
            Choice::FullLines => is_full && !is_rule(),
            Choice::RaggedParts => (follows_long || digits.len() >= LONG_LINE_LEN) && !is_rule(),
        };
        fits && (is_coded(digits, choice) || is_spoilt(digits))
    }

    fn add(&mut self, line: Range<u64>, digit_count: usize, is_last: bool, is_in_part: bool) {
        self.last_line = line.start;
        match self.parts.last_mut() {
            Some(part) if is_in_part => part.end = line.end,
            _ => self.parts.push(line),
        }
        self.is_ragged |= !is_last && digit_count < self.width;
        if self.line_count < 2 {
            self.width = self.width.max(digit_count);
        }
        self.line_count += 1;
        self.digit_count += digit_count;
        self.is_closed = is_last;
    }

    fn into_stream(self, opening: &Opening, text: &Text<'_>) -> Stream {
        let (header, margin) = (opening.header.clone(), opening.placement.margin.clone());
        let breaks_off = self.is_interrupted || (!margin.is_empty() && !self.is_closed);
        let condition = if self.tally.is_sound() {
            Condition::Sound
        } else if breaks_off && self.digit_count <= MAX_EXCERPT_LEN {
            Condition::Excerpt
        } else if self.is_interrupted {
            Condition::Fragmentary
        } else {
            Condition::Damaged
        };
        let method = BinHex {
            skip: 0,
            style: text.style.clone(),
            placement: opening.placement.clone(),
            gaps: self.parts.windows(2).map(|pair| pair[0].end..pair[1].start).collect(),
        };
        let stored = opening.start()..self.parts.last().map_or(0, |part| part.end);
        let section = |skip, len| Fork {
            stored: stored.clone(),
            codec: Codec::new(method.clone().skipping(skip)),
            len: Some(len),
            ..Fork::default()
        };
        let [header_len, data_len, _] = header.section_lens();
        let data = section(header_len, header.data_len);
        let resource = section(header_len + data_len, header.resource_len);
        let Self { parts, last_line, .. } = self;
        Stream { header, condition, margin, data, resource, parts, last_line }
    }
}

/// Among prose, a space gives a line away.
fn is_coded(digits: &[u8], choice: Choice) -> bool {
    let takes_spaces = choice == Choice::Unbroken;
    digits.iter().all(|&digit| is_digit(digit) || (takes_spaces && digit.is_ascii_whitespace()))
}

/// Whether this was a line of digits, before one or two of them were changed.
fn is_spoilt(digits: &[u8]) -> bool {
    digits.len() >= LONG_LINE_LEN
        && !digits.contains(&b' ')
        && digits.iter().filter(|&&digit| !is_digit(digit)).count() <= 2
        && digits.iter().filter(|&&digit| digit == digits[digits.len() / 2]).count() * 2
            < digits.len()
}
