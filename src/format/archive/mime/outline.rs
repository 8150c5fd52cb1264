//! Finds where a message's parts lie, in one pass and with none of their bodies in memory.

use std::collections::HashMap;

use super::part::{MESSAGE, Part, ascii_field};
use crate::base::error::{Problem, Result, problem};
use crate::base::limits::KIB;
use crate::codec::text::lines::{Line, Text};
use crate::codec::text::margin::Margin;
use crate::codec::text::strays::is_header;

const MAX_PARTS: usize = 100_000;
/// One header that gives a part's type, name or date.
const MAX_VALUE_LEN: usize = 64 * KIB as usize;
/// Lines in a row that are no header, and that a header may still follow.
const MAX_ODD_LINES: usize = 2;

pub struct Outline<'a> {
    /// The message, without any words that introduce it, and with the margin that it is quoted in.
    pub text: Text<'a>,
    /// In the order of the text, so the message itself is the first.
    pub parts: Vec<Part>,
    /// The limit that stopped the scan.
    pub limit: Option<Problem>,
    pub lacks_end: bool,
}

impl<'a> Outline<'a> {
    pub fn read(text: &Text<'a>) -> Result<Self> {
        let text = without_quotation(text)?;
        let width = text.style.units.width() as u64;
        let mut scanner = Scanner { width, ..Scanner::default() };
        scanner.begin_part(text.range.start);
        let mut lines = text.lines();
        while scanner.limit.is_none()
            && let Some(line) = lines.next_line()?
        {
            scanner.push(line);
        }
        let lacks_end =
            scanner.open.iter().any(|open| !scanner.parts[open.part].children.is_empty());
        scanner.end_stretch(if scanner.limit.is_some() { 0 } else { text.range.end });
        scanner.parts[scanner.current].is_cut_short = lacks_end && !scanner.is_in_epilogue;
        Ok(Self { text, parts: scanner.parts, limit: scanner.limit, lacks_end })
    }
}

/// A message that is quoted or indented shows that by what comes before its first header.
fn without_quotation<'a>(text: &Text<'a>) -> Result<Text<'a>> {
    const LINES_TRIED: usize = 40;
    let mut lines = text.few_lines();
    for _ in 0..LINES_TRIED {
        let Some(line) = lines.next_line()? else { break };
        let start = line.stored.start;
        if is_header(&line.text) {
            return Ok(text.starting_at(start));
        }
        let initials = line.text.iter().take(4).position(|&byte| byte == b'>').unwrap_or(0);
        let marks = line.text[initials..].iter().take_while(|byte| !byte.is_ascii_alphanumeric());
        let (prefix, rest) = line.text.split_at(initials + marks.count());
        if is_header(rest) && text.style.margin.is_empty() {
            let mut quoted = text.starting_at(start);
            quoted.style.margin = Margin::new(prefix);
            return Ok(quoted);
        }
    }
    Ok(text.clone())
}

struct OpenMultipart {
    part: usize,
    boundary: String,
    /// The depth of an outer one with the same boundary.
    shadows: Option<usize>,
}

/// How far the current part's headers have been read.
#[derive(Default)]
struct HeaderState {
    /// The name of the last.
    name: Vec<u8>,
    last_len: usize,
    /// Where lines that are no headers began, and how many there are.
    odd_lines: Option<(u64, usize)>,
}

#[derive(Default)]
struct Scanner {
    width: u64,
    parts: Vec<Part>,
    open: Vec<OpenMultipart>,
    depths: HashMap<String, usize>,
    current: usize,
    header: Option<HeaderState>,
    is_in_epilogue: bool,
    /// The line end of the last boundary or header. A body's own may differ, and are data.
    own_end: &'static [u8],
    last_end: &'static [u8],
    limit: Option<Problem>,
}

impl Scanner {
    fn push(&mut self, line: &Line) {
        if let Some((depth, closes)) = self.boundary(line) {
            let end =
                if self.last_end.ends_with(self.own_end) { self.own_end } else { self.last_end };
            self.end_stretch(line.stored.start.saturating_sub(end.len() as u64 * self.width));
            self.close_to(depth + 1);
            let parent = self.open[depth].part;
            self.own_end = line.end;
            if closes {
                self.close_to(depth);
                (self.current, self.is_in_epilogue) = (parent, true);
                self.parts[parent].epilogue = line.stored.end..line.stored.end;
            } else if self.parts.len() == MAX_PARTS {
                self.limit =
                    Some(problem!("The message has more than the limit of {MAX_PARTS} parts."));
                (self.current, self.is_in_epilogue) = (parent, true);
            } else {
                self.begin_part(line.stored.end);
                self.parts[parent].children.push(self.current);
                if self.parts[parent].media_type == "multipart/digest" {
                    self.parts[self.current].media_type = MESSAGE.to_owned();
                }
            }
        } else if self.header.is_some() && self.push_header(line) {
            // It may be the first boundary of a multipart whose headers lack their blank line.
            return self.push(line);
        }
        self.last_end = line.end;
    }

    /// The depth of the multipart whose boundary `line` is, and whether it closes that.
    fn boundary(&self, line: &Line) -> Option<(usize, bool)> {
        let is_in_data =
            self.last_end == b"\r" && self.own_end != b"\r" && line.end != self.own_end;
        let rest =
            line.text.strip_prefix(b"--").filter(|_| !line.is_continuation && !is_in_data)?;
        let rest = String::from_utf8_lossy(rest);
        let rest = rest.trim_end_matches([' ', '\t', '\0', '\x1A']);
        let opens = self.depths.get(rest).map(|&depth| (depth, false));
        opens.or_else(|| Some((*self.depths.get(rest.strip_suffix("--")?)?, true)))
    }

    /// Gives whether the line turns out to belong to the body.
    fn push_header(&mut self, line: &Line) -> bool {
        let Some(state) = &mut self.header else { return true };
        let (text, headers) = (line.text.trim_ascii_end(), &mut self.parts[self.current].headers);
        if text.is_empty() && !line.is_continuation {
            // After a CR, a line feed is the body's first byte, unless all lines end in both.
            let keeps_feed = self.own_end == b"\r" && line.end.ends_with(b"\n");
            let after = line.stored.end
                - if keeps_feed { (line.end.len() as u64 - 1) * self.width } else { 0 };
            // What follows a long header is its end, which an editor has wrapped.
            let odd = state.odd_lines.filter(|_| state.last_len < 60);
            self.own_end = if keeps_feed { self.own_end } else { line.end };
            self.begin_body(odd.map_or(after, |(start, _)| start));
            return false;
        }
        let awaits_parameter =
            headers.value_mut(&state.name).is_some_and(|value| value.ends_with(b";"));
        let is_folded = !state.name.is_empty() && text.first().is_some_and(u8::is_ascii_whitespace);
        let more = if line.is_continuation || (is_folded && state.odd_lines.is_none()) {
            text
        } else if is_header(text) {
            let colon = memchr::memchr(b':', text).unwrap_or(0);
            text[..colon].trim_ascii().clone_into(&mut state.name);
            state.odd_lines = None;
            headers.value_mut(&state.name).into_iter().for_each(Vec::clear);
            &text[colon + 1..]
        } else if awaits_parameter && text.contains(&b'=') && !text.starts_with(b"--") {
            text
        } else {
            let (start, count) = state.odd_lines.unwrap_or((line.stored.start, 0));
            state.odd_lines = Some((start, count + 1));
            let is_body = count == MAX_ODD_LINES || text.starts_with(b"--");
            if is_body {
                self.begin_body(start);
            }
            return is_body;
        };
        (state.last_len, self.own_end) = (text.len(), line.end);
        if let Some(value) = headers.value_mut(&state.name) {
            value.extend((!value.is_empty() && !line.is_continuation).then_some(b'\n'));
            value.extend_from_slice(more);
            if value.len() > MAX_VALUE_LEN {
                let limit = MAX_VALUE_LEN as u64 / KIB;
                self.limit = Some(problem!("A header is longer than the limit of {limit} KiB."));
            }
        }
        false
    }

    fn begin_part(&mut self, start: u64) {
        (self.current, self.is_in_epilogue) = (self.parts.len(), false);
        self.parts.push(Part { body: start..start, ..Part::default() });
        self.header = Some(HeaderState::default());
    }

    fn begin_body(&mut self, start: u64) {
        self.header = None;
        let part = &mut self.parts[self.current];
        let field = ascii_field(&part.headers.content_type);
        part.body = start..start;
        if !field.value.is_empty() {
            part.media_type.clone_from(&field.value);
        }
        let boundary = field.text("boundary", &|bytes| String::from_utf8_lossy(bytes).into_owned());
        let boundary = field.literal("boundary").map(str::to_owned).or(boundary);
        if let Some(boundary) = boundary.filter(|_| part.is_multipart()) {
            let boundary = boundary.trim_end().to_owned();
            let shadows = self.depths.insert(boundary.clone(), self.open.len());
            self.open.push(OpenMultipart { part: self.current, boundary, shadows });
        }
    }

    /// Ends the current body or epilogue.
    fn end_stretch(&mut self, end: u64) {
        if let Some(state) = &self.header {
            self.begin_body(state.odd_lines.map_or(end, |(start, _)| start));
        }
        let part = &mut self.parts[self.current];
        let stretch = if self.is_in_epilogue { &mut part.epilogue } else { &mut part.body };
        stretch.end = end.max(stretch.start);
    }

    /// An outer boundary closes the multiparts inside it too (RFC 2046, 5.1.2).
    fn close_to(&mut self, depth: usize) {
        for closed in self.open.drain(depth..).rev() {
            match closed.shadows {
                Some(outer) => self.depths.insert(closed.boundary, outer),
                None => self.depths.remove(&closed.boundary),
            };
        }
    }
}
