//! Reads text as lines, however it was saved: in bytes or UTF-16, with any line ends, and quoted.

use std::borrow::Cow;
use std::ops::Range;

use super::margin::Margin;
use super::markup;
use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::base::text::before_nul;
use crate::codec::input::Input;

/// A line of more characters than this comes in pieces.
const PIECE_LEN: usize = 4096;
/// The most that a piece is shortened by, so that it cuts no tag, entity or escape in two.
const MAX_ESCAPE_LEN: usize = 64;
/// The second is what two conversions for DOS leave.
const LINE_ENDS: [&[u8]; 4] = [b"\r\n", b"\r\r\n", b"\n", b"\r"];
const MAX_LINE_END_LEN: usize = 3;
/// How many characters tell UTF-16 that has no byte order mark.
const SAMPLED_UNITS: usize = 32;

/// What a text's characters are stored in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Units {
    #[default]
    Bytes,
    Utf16Le,
    Utf16Be,
}

impl Units {
    /// Those of a text that starts with `head`, and the length of its byte order mark.
    pub fn of(head: &[u8]) -> (Self, u64) {
        let is_mostly_ascii = |units: Self| {
            let sample = || head.chunks_exact(2).take(SAMPLED_UNITS).map(|pair| units.value(pair));
            let ascii = sample().filter(|unit| matches!(unit, 0x09..=0x0D | 0x20..=0x7E));
            sample().all(|unit| unit != 0) && ascii.count() > SAMPLED_UNITS / 2
        };
        match head {
            [0xEF, 0xBB, 0xBF, ..] => (Self::Bytes, 3),
            [0xFF, 0xFE, ..] => (Self::Utf16Le, 2),
            [0xFE, 0xFF, ..] => (Self::Utf16Be, 2),
            _ if !head[..head.len().min(2 * SAMPLED_UNITS)].contains(&0) => (Self::Bytes, 0),
            _ if is_mostly_ascii(Self::Utf16Le) => (Self::Utf16Le, 0),
            _ if is_mostly_ascii(Self::Utf16Be) => (Self::Utf16Be, 0),
            _ => (Self::Bytes, 0),
        }
    }

    /// The bytes in one.
    pub fn width(self) -> usize {
        if self == Self::Bytes { 1 } else { 2 }
    }

    fn value(self, unit: &[u8]) -> u16 {
        match self {
            Self::Bytes => unit[0].into(),
            Self::Utf16Le => u16::from_le_bytes([unit[0], unit[1]]),
            Self::Utf16Be => u16::from_be_bytes([unit[0], unit[1]]),
        }
    }

    /// Appends `stored` to `text`, with UTF-16 made into UTF-8.
    pub fn append(self, stored: &[u8], text: &mut Vec<u8>) {
        if self == Self::Bytes {
            return text.extend_from_slice(stored);
        }
        for character in char::decode_utf16(stored.chunks_exact(2).map(|pair| self.value(pair))) {
            let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
            text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
}

/// The text that `head` starts with, in UTF-8 if it was UTF-16, and up to any NUL.
pub fn leading_text(head: &[u8]) -> Cow<'_, [u8]> {
    let (units, mark_len) = Units::of(head);
    let head = &head[mark_len as usize..];
    if units == Units::Bytes {
        return before_nul(head).into();
    }
    let mut text = Vec::new();
    units.append(head, &mut text);
    text.truncate(before_nul(&text).len());
    text.into()
}

/// Whether `line` is `From ` after one `>` or more.
pub fn is_quoted_from(line: &[u8]) -> bool {
    let marks = line.iter().take_while(|&&byte| byte == b'>').count();
    marks > 0 && line[marks..].starts_with(b"From ")
}

/// How a text was saved.
#[derive(Clone, Debug, Default)]
pub struct Style {
    pub units: Units,
    pub margin: Margin,
    /// Whether `<br>` and its like end a line.
    pub breaks_at_tags: bool,
    /// Whether a mailbox has put `>` before each line that would pass for its own `From `.
    pub unquotes_from: bool,
}

impl Style {
    /// Whether the stored bytes are the text itself.
    pub fn is_verbatim(&self) -> bool {
        self.units == Units::Bytes && self.margin.is_empty() && !self.unquotes_from
    }
}

#[derive(Clone, Default)]
pub struct Line {
    /// Without its margin and its end.
    pub text: Vec<u8>,
    /// Where it is stored, with both.
    pub stored: Range<u64>,
    /// Empty at the end of the text, after a tag, and where the line goes on.
    pub end: &'static [u8],
    /// Whether this is a later piece of a long line.
    pub is_continuation: bool,
    /// Whether another piece follows.
    pub goes_on: bool,
}

/// Cuts input into lines. It owns no input, so a decoder can keep one.
#[derive(Clone)]
pub struct Splitter {
    style: Style,
    line: Line,
    /// For UTF-16, a byte for each unit of the line.
    narrowed: Vec<u8>,
}

impl Splitter {
    pub fn new(style: Style) -> Self {
        Self { style, line: Line::default(), narrowed: Vec::new() }
    }

    pub fn next(&mut self, input: &mut Input<'_>) -> Result<Option<&Line>> {
        let (units, start) = (self.style.units, input.position());
        let width = units.width();
        // Most lines are short, and a search through a whole piece for each would be slow.
        let mut reach = 128;
        let (stored, len, end, goes_on) = loop {
            let wanted = (reach + MAX_LINE_END_LEN) * width;
            let stored = input.peek(wanted)?;
            let stored = &stored[..wanted.min(stored.len())];
            if stored.len() < width {
                return Ok(None);
            }
            let characters = if units == Units::Bytes {
                stored
            } else {
                let narrow = |pair| u8::try_from(units.value(pair)).unwrap_or(u8::MAX);
                self.narrowed.clear();
                self.narrowed.extend(stored.chunks_exact(2).map(narrow));
                &self.narrowed
            };
            match first_line(characters, reach, self.style.breaks_at_tags) {
                Some((len, end)) => break (stored, len, end, false),
                None if reach < PIECE_LEN => reach *= 2,
                None => break (stored, piece_len(&characters[..reach]), &[][..], true),
            }
        };

        let line = &mut self.line;
        line.text.clear();
        units.append(&stored[..len * width], &mut line.text);
        line.is_continuation = line.goes_on;
        if !line.is_continuation {
            let margin_len = line.text.len() - self.style.margin.strip(&line.text).len();
            let is_quoted = self.style.unquotes_from && is_quoted_from(&line.text[margin_len..]);
            line.text.drain(..margin_len + usize::from(is_quoted));
        }
        input.consume((len + end.len()) * width);
        (line.stored, line.end, line.goes_on) = (start..input.position(), end, goes_on);
        Ok(Some(line))
    }

    /// Passes over all before `offset`, where a line starts.
    pub fn skip_to(&mut self, input: &mut Input<'_>, offset: u64) -> Result<()> {
        while input.position() < offset {
            let left = offset - input.position();
            match left.min(input.peek(1)?.len() as u64) {
                0 => break,
                len => input.consume(len as usize),
            }
            self.line.goes_on = false;
        }
        Ok(())
    }
}

/// The length and the end of the first line, if it ends within `reach`.
fn first_line(text: &[u8], reach: usize, breaks_at_tags: bool) -> Option<(usize, &'static [u8])> {
    let near = &text[..reach.min(text.len())];
    let line_end = memchr::memchr2(b'\r', b'\n', near);
    let line = &near[..line_end.unwrap_or(near.len())];
    let tag_end = breaks_at_tags.then(|| markup::first_break(line)).flatten();
    match tag_end.or(line_end) {
        Some(len) => {
            let end = LINE_ENDS.into_iter().find(|end| text[len..].starts_with(end));
            Some((len, end.unwrap_or_default()))
        }
        None => (text.len() <= reach).then_some((text.len(), &[])),
    }
}

fn piece_len(text: &[u8]) -> usize {
    let tail = text.len() - MAX_ESCAPE_LEN;
    memchr::memrchr3(b'<', b'&', b'=', &text[tail..]).map_or(text.len(), |at| tail + at)
}

/// A stretch of text in a file.
#[derive(Clone)]
pub struct Text<'a> {
    pub source: &'a dyn ReadAt,
    pub range: Range<u64>,
    pub style: Style,
}

impl<'a> Text<'a> {
    /// All of `source`, in the units that its first bytes suggest.
    pub fn whole(source: &'a dyn ReadAt) -> Result<Self> {
        let (units, mark_len) = Units::of(&source.read_up_to(0, 64)?);
        let style = Style { units, ..Style::default() };
        Ok(Self { source, range: mark_len..source.len(), style })
    }

    #[must_use]
    pub fn part(&self, range: Range<u64>) -> Self {
        Self { range, ..self.clone() }
    }

    /// This text from `start` on.
    #[must_use]
    pub fn starting_at(&self, start: u64) -> Self {
        self.part(start..self.range.end)
    }

    pub fn lines(&self) -> Lines<'a> {
        self.lines_read_by(32 << 10)
    }

    /// For a reader that may well stop after a few.
    pub fn few_lines(&self) -> Lines<'a> {
        self.lines_read_by(2 << 10)
    }

    pub(super) fn lines_read_by(&self, refill_len: usize) -> Lines<'a> {
        Lines {
            input: Input::new(self.source, self.range.clone(), refill_len),
            splitter: Splitter::new(self.style.clone()),
        }
    }
}

pub struct Lines<'a> {
    input: Input<'a>,
    splitter: Splitter,
}

impl Lines<'_> {
    pub fn next_line(&mut self) -> Result<Option<&Line>> {
        self.splitter.next(&mut self.input)
    }

    pub fn skip_to(&mut self, offset: u64) -> Result<()> {
        self.splitter.skip_to(&mut self.input, offset)
    }
}
