//! BinSCII: a ProDOS file in segments, each with its own alphabet, header and CRC.

use std::mem::{self, offset_of};
use std::ops::Range;

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::lines::{Lines, Style, Text};
use super::margin::Margin;
use super::markup;
use crate::base::bytes::{ReadAt, prefix};
use crate::base::error::{Problem, Result, problem};
use crate::codec::{Pieces, crc16};

pub const MARKER: &[u8] = b"FiLeStArTfIlEsTaRt";
const ROW_LEN: usize = 64;
const CODED_HEADER_LEN: usize = 36;

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    file_len: [u8; 3],
    offset: [u8; 3],
    info: FileInfo,
    len: [u8; 3],
    crc: U16,
}

/// What ProDOS records of a file.
#[derive(Clone, Copy, PartialEq, Eq, Hash, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct FileInfo {
    pub access: u8,
    pub file_type: u8,
    pub aux_type: U16,
    pub storage_type: u8,
    pub blocks: U16,
    pub created: [U16; 2],
    pub modified: [U16; 2],
}

/// What all the segments of one file have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct FileId {
    pub name: Vec<u8>,
    pub len: u64,
    pub info: FileInfo,
}

#[derive(Clone, Debug)]
pub struct Segment {
    /// In the text.
    pub stored: Range<u64>,
    /// In its file.
    pub place: Range<u64>,
    /// The CRC of its bytes, if they are all there and pass it.
    pub crc: Option<u16>,
}

pub enum Found {
    Segment(FileId, Segment, Vec<u8>),
    /// A marker and an alphabet, at this offset, with no sound header after them.
    BadHeader(u64),
}

/// Each character's value.
struct Alphabet([Option<u8>; 256]);

impl Alphabet {
    fn new(line: &[u8]) -> Option<Self> {
        let mut values = [None; 256];
        let is_new =
            |(&digit, value): (&u8, u8)| values[usize::from(digit)].replace(value).is_none();
        (line.len() == ROW_LEN && line.iter().zip(0..).all(is_new)).then_some(Self(values))
    }

    /// Four digits make three bytes, and the first digit is the least significant.
    fn decode(&self, digits: &[u8]) -> Option<Vec<u8>> {
        let (groups, []) = digits.as_chunks::<4>() else { return None };
        let mut bytes = Vec::with_capacity(3 * groups.len());
        for group in groups {
            let bits = group.iter().try_rfold(0, |bits: u32, &digit| {
                Some(bits << 6 | u32::from(self.0[usize::from(digit)]?))
            })?;
            bytes.extend(&bits.to_be_bytes()[1..]);
        }
        Some(bytes)
    }
}

/// Finds a text's segments, in one pass.
pub struct Scanner<'a> {
    lines: Lines<'a>,
    margin: Margin,
    /// The last line that was read, without its margin, and where it is stored.
    line: Vec<u8>,
    stored: Range<u64>,
    is_at_marker: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &Text<'a>) -> Self {
        let style = Style { units: text.style.units, breaks_at_tags: true, ..Style::default() };
        let lines = Text { style, ..text.clone() }.lines();
        Self {
            lines,
            margin: Margin::default(),
            line: Vec::new(),
            stored: 0..0,
            is_at_marker: false,
        }
    }

    /// Moves to the next line that is not blank. Gives false at a marker, and at the end.
    fn advance(&mut self) -> Result<bool> {
        while let Some(line) = self.lines.next_line()? {
            let plain = markup::plain(&line.text);
            self.stored = line.stored.clone();
            if let Some(margin) = plain.trim_ascii_end().strip_suffix(MARKER) {
                (self.margin, self.is_at_marker) = (Margin::new(margin), true);
                return Ok(false);
            }
            let content = self.margin.strip(&plain).trim_ascii();
            let padding = content.iter().rev().take_while(|byte| b"\0\x1A".contains(byte)).count();
            content[..content.len() - padding].clone_into(&mut self.line);
            if !self.line.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn next_find(&mut self) -> Result<Option<Found>> {
        loop {
            while !self.is_at_marker && self.advance()? {}
            if !mem::take(&mut self.is_at_marker) {
                return Ok(None);
            }
            let start = self.stored.start;
            if self.advance()?
                && let Some(alphabet) = Alphabet::new(&self.line)
            {
                return self.segment(start, &alphabet).map(Some);
            }
        }
    }

    fn segment(&mut self, start: u64, alphabet: &Alphabet) -> Result<Found> {
        let header = if self.advance()? { header(&self.line, alphabet) } else { None };
        let Some((file, place)) = header else { return Ok(Found::BadHeader(start)) };
        let len = (place.end - place.start) as usize;
        let (mut bytes, mut end, mut crc) = (Vec::new(), self.stored.end, None);
        // The CRC makes it safe to pass over other lines, such as the headers of a next message.
        while self.advance()? {
            let Some(row) = alphabet.decode(&self.line) else { continue };
            if let [low, high, _] = row[..]
                && bytes.len() >= len
            {
                crc = Some(u16::from_le_bytes([low, high])).filter(|&it| it == crc16(0, &bytes));
                end = self.stored.end;
                break;
            }
            if bytes.len() < len && (self.line.len() == ROW_LEN || bytes.len() + row.len() >= len) {
                bytes.extend(row);
                end = self.stored.end;
            }
        }
        bytes.truncate(len);
        Ok(Found::Segment(file, Segment { stored: start..end, place, crc }, bytes))
    }
}

/// The name is in clear, after a letter for its length, and people edit it without that letter.
fn header(line: &[u8], alphabet: &Alphabet) -> Option<(FileId, Range<u64>)> {
    let (name, coded) = line.split_last_chunk::<CODED_HEADER_LEN>()?;
    let header: Header = prefix(&alphabet.decode(coded)?)?;
    let number =
        |[low, middle, high]: [u8; 3]| u64::from(u32::from_le_bytes([low, middle, high, 0]));
    let (len, offset) = (number(header.file_len), number(header.offset));
    let place = offset..offset + number(header.len);
    let file = FileId { name: name.get(1..)?.trim_ascii().to_vec(), len, info: header.info };
    let is_sound = header.crc == crc16(0, &header.as_bytes()[..offset_of!(Header, crc)]);
    (is_sound && place.end <= len).then_some((file, place))
}

/// One file's segments, in order and with no overlap.
#[derive(Debug)]
pub struct Segments {
    style: Style,
    len: u64,
    /// How much of that the segments cover.
    present_len: u64,
    segments: Vec<Segment>,
}

impl Segments {
    /// Of each segment that comes more than once, it keeps the first sound copy.
    pub fn new(style: Style, len: u64, mut segments: Vec<Segment>) -> Self {
        segments.sort_by_key(|segment| (segment.place.start, segment.crc.is_none()));
        segments.retain(|segment| !segment.place.is_empty());
        segments.dedup_by(|later, kept| later.place.start < kept.place.end);
        let present_len = segments.iter().map(|it| it.place.end - it.place.start).sum();
        Self { style, len, present_len, segments }
    }

    /// What is wrong with the first stretch that cannot be had.
    pub fn damage(&self) -> Option<Problem> {
        let mut offset = 0;
        while offset < self.len {
            match self.sound_segment_at(offset) {
                Ok(segment) => offset = segment.place.end,
                Err(problem) => return Some(problem),
            }
        }
        None
    }

    /// The segment that `offset` is in, or else the stretch that is missing around it.
    fn segment_at(&self, offset: u64) -> Result<&Segment, Range<u64>> {
        let (before, after) =
            self.segments.split_at(self.segments.partition_point(|it| it.place.end <= offset));
        after.first().filter(|segment| segment.place.contains(&offset)).ok_or_else(|| {
            let start = before.last().map_or(0, |segment| segment.place.end);
            start..after.first().map_or(self.len, |segment| segment.place.start)
        })
    }

    fn sound_segment_at(&self, offset: u64) -> Result<&Segment, Problem> {
        match self.segment_at(offset) {
            Ok(segment) if segment.crc.is_some() => Ok(segment),
            Ok(segment) => Err(bad_segment(segment)),
            Err(_) => {
                let there = self.present_len;
                Err(problem!(
                    "BinSCII segments are missing: the text has {there} of its {} bytes, and lacks the one at offset {offset}.",
                    self.len
                ))
            }
        }
    }
}

fn bad_segment(segment: &Segment) -> Problem {
    let start = segment.stored.start;
    problem!("The BinSCII segment at offset {start} is cut short or fails its CRC checksum.")
}

impl Pieces for Segments {
    fn piece_at(&self, offset: u64) -> Range<u64> {
        self.segment_at(offset).map_or_else(|missing| missing, |segment| segment.place.clone())
    }

    fn decode(&self, source: &dyn ReadAt, piece: Range<u64>) -> Result<Vec<u8>> {
        let segment = self.sound_segment_at(piece.start)?;
        let text = Text { source, range: segment.stored.clone(), style: self.style.clone() };
        match Scanner::new(&text).next_find()? {
            Some(Found::Segment(_, again, bytes)) if again.crc == segment.crc => Ok(bytes),
            _ => Err(bad_segment(segment).into()),
        }
    }

    fn heap_size(&self) -> usize {
        self.segments.capacity() * size_of::<Segment>()
    }
}
