//! Uuencode: between `begin` and `end`, lines of six bits to a character, each led by its length.

use std::ops::Range;
use std::sync::Arc;

use super::lines::{Line, Splitter, Style, Text};
use super::margin::Margin;
use crate::base::error::{Result, problem};
use crate::codec::Codec;
use crate::codec::fork::Fork;
use crate::codec::input::{Input, corrupt};
use crate::codec::method::{Decoder, Method};

/// The lines that follow `begin`.
#[derive(Debug, Default)]
pub struct Uuencode(pub Style);

impl Method for Uuencode {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        InParts { style: self.0.clone(), gaps: Arc::default() }.decoder(None)
    }
}

/// The same, with other text between them.
#[derive(Debug)]
pub(super) struct InParts {
    pub style: Style,
    /// Where that text is stored, in order.
    pub gaps: Arc<[Range<u64>]>,
}

impl Method for InParts {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        let (lines, gaps) = (Splitter::new(self.style.clone()), self.gaps.clone());
        Box::new(Rows { lines, gaps, has_backquotes: false, has_ended: false })
    }
}

#[derive(Clone)]
struct Rows {
    lines: Splitter,
    gaps: Arc<[Range<u64>]>,
    /// An encoder that writes zeros as these leaves no spaces for a mailer to trim.
    has_backquotes: bool,
    has_ended: bool,
}

impl Decoder for Rows {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        while output.len() < goal && !self.has_ended {
            let line = self.lines.next(input)?;
            let line = line.ok_or_else(|| problem!("It is cut short: its uuencode has no end."))?;
            let passed = self.gaps.partition_point(|gap| gap.end <= line.stored.start);
            if self.gaps.get(passed).is_some_and(|gap| gap.contains(&line.stored.start)) {
                continue;
            }
            let row = line.text.trim_ascii_end();
            self.has_ended = is_end(row);
            if self.has_ended || row.is_empty() {
                continue;
            }
            let (len, digits) = split_row(row).ok_or_else(|| corrupt("uuencode"))?;
            self.has_backquotes |= digits.contains(&b'`');
            if self.has_backquotes && digits.len() * 6 < len * 8 {
                return Err(corrupt("uuencode").into());
            }
            let digit = |place: usize| digits.get(place).map_or(0, |&digit| value(digit));
            output.extend((0..len).map(|place| {
                let (first, shift) = (place / 3 * 4 + place % 3, place % 3 * 2);
                digit(first) << (2 + shift) | digit(first + 1) >> (4 - shift)
            }));
        }
        Ok(())
    }
}

fn value(digit: u8) -> u8 {
    digit.wrapping_sub(b' ') & 0x3F
}

pub fn is_end(row: &[u8]) -> bool {
    row.strip_prefix(b"end").is_some_and(|rest| rest.iter().all(u8::is_ascii_control))
}

/// The number of bytes in a row, and its digits, less any checksum after them.
pub(super) fn split_row(row: &[u8]) -> Option<(usize, &[u8])> {
    const MAX_CHECKSUM_LEN: usize = 2;
    let len = usize::from(value(*row.first()?));
    let full_len = 1 + len.div_ceil(3) * 4;
    let coded = &row[..full_len.min(row.len())];
    let is_coded = coded.iter().all(|digit| (b' '..=b'`').contains(digit));
    (is_coded && row.len() <= full_len + MAX_CHECKSUM_LEN).then(|| (len, &coded[1..]))
}

/// Whether `row` is one of the usual 45 bytes.
pub fn is_full_row(row: &[u8]) -> bool {
    row.len() > 60 && row[0] == b'M' && split_row(row).is_some()
}

/// A uuencoded file in a text.
pub struct Uuencoded {
    pub name: Vec<u8>,
    pub data: Fork,
}

impl Uuencoded {
    /// The file that `line` begins, unless only prose follows.
    pub fn at(line: &Line, text: &Text<'_>) -> Result<Option<Self>> {
        let Some((margin, name)) = split_begin(&line.text) else {
            return Ok(None);
        };
        let style = Style { units: text.style.units, margin, ..Style::default() };
        let rest = Text { style: style.clone(), ..text.starting_at(line.stored.end) };
        let mut lines = rest.few_lines();
        let (mut stored, mut full_rows) = (line.stored.end..line.stored.end, 0);
        let mut has_end = false;
        while !has_end && let Some(line) = lines.next_line()? {
            let row = line.text.trim_ascii_end();
            has_end = is_end(row);
            let is_row = row.is_empty() || split_row(row).is_some() && split_begin(row).is_none();
            if !is_row && !has_end {
                break;
            }
            full_rows += usize::from(is_full_row(row));
            stored.end = line.stored.end;
        }
        let data = Fork { stored, codec: Codec::new(Uuencode(style)), ..Fork::default() };
        Ok((has_end || full_rows > 0).then(|| Self { name: name.to_vec(), data }))
    }
}

/// What comes before and after `begin 644`.
pub fn split_begin(line: &[u8]) -> Option<(Margin, &[u8])> {
    const BEGIN: &[u8] = b"begin ";
    let start = memchr::memchr_iter(b'b', line).find(|&at| line[at..].starts_with(BEGIN))?;
    let rest = line[start + BEGIN.len()..].trim_ascii();
    let (mode, name) =
        rest.split_at(rest.iter().take_while(|byte| matches!(byte, b'0'..=b'7')).count());
    let is_begin = (1..=6).contains(&mode.len()) && name.starts_with(b" ");
    is_begin.then(|| (Margin::new(&line[..start]), name.trim_ascii()))
}
