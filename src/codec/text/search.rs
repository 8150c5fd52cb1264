//! Finds the files that are coded into a text, in time that grows as the text does.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::LazyLock;

use memchr::memmem::Finder;

use super::binhex::{Opening, Stream};
use super::lines::{Lines, Style, Text};
use super::markup;
use super::strays::{Sieve, Stray};
use super::uuencode::Uuencoded;
use crate::base::error::Result;

/// What follows this varies among encoders.
static BANNER: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new("(This file must be converted"));
/// How far after a banner its stream may open.
const BANNER_REACH: u64 = 1 << 10;

/// Whether `text` has the line that usually comes before BinHex.
pub fn has_banner(text: &[u8]) -> bool {
    BANNER.find(text).is_some()
}

pub enum Find {
    BinHex(Box<Stream>),
    Uuencode(Uuencoded),
    Stray(Stray),
}

pub struct Search<'a> {
    text: Text<'a>,
    lines: Lines<'a>,
    sieve: Sieve,
    /// How much of each stream is followed.
    reach: u64,
    found: VecDeque<Find>,
    /// Lines ahead that belong to a file already.
    taken: VecDeque<Range<u64>>,
    /// The last line of a stream, on which another may open.
    last_line: Option<u64>,
    banner_end: Option<u64>,
}

impl<'a> Search<'a> {
    pub fn new(text: &Text<'a>) -> Self {
        Self::with_reach(text, u64::MAX, 32 << 10)
    }

    /// A search for the files that start before `limit`, and that may end anywhere in `text`.
    pub fn starting_before(text: &Text<'a>, limit: u64) -> Self {
        let search = Self::new(text);
        Self { lines: search.text.part(text.range.start..limit).lines(), ..search }
    }

    /// A search that follows a stream just far enough to tell it from a quotation.
    pub fn glance(text: &Text<'a>) -> Self {
        Self::with_reach(text, 4 << 10, 4 << 10)
    }

    fn with_reach(text: &Text<'a>, reach: u64, refill_len: usize) -> Self {
        // Each file has a margin of its own.
        let style = Style { units: text.style.units, breaks_at_tags: true, ..Style::default() };
        let text = Text { style, ..text.clone() };
        Self {
            lines: text.lines_read_by(refill_len),
            reach: reach.saturating_mul(text.style.units.width() as u64),
            text,
            sieve: Sieve::default(),
            found: VecDeque::new(),
            taken: VecDeque::new(),
            last_line: None,
            banner_end: None,
        }
    }

    pub fn next_find(&mut self) -> Result<Option<Find>> {
        while self.found.is_empty() {
            if !self.examine_line()? {
                return Ok(self.sieve.finish().map(Find::Stray));
            }
        }
        Ok(self.found.pop_front())
    }

    /// Gives whether there was one.
    fn examine_line(&mut self) -> Result<bool> {
        let Some(line) = self.lines.next_line()? else {
            return Ok(false);
        };
        let start = line.stored.start;
        while self.taken.front().is_some_and(|part| part.end <= start) {
            self.taken.pop_front();
        }
        let part = self.taken.front().filter(|part| part.contains(&start));
        if let Some(part) = part.filter(|_| self.last_line != Some(start)) {
            let last_line = self.last_line.filter(|last| (start..part.end).contains(last));
            self.lines.skip_to(last_line.unwrap_or(part.end))?;
            return Ok(true);
        }
        let is_taken = part.is_some();

        let plain = markup::plain(&line.text);
        if has_banner(&plain) {
            self.banner_end = Some(line.stored.end);
        }
        let follows_banner = self.banner_end.is_some_and(|end| start < end + BANNER_REACH);
        let openings = Opening::all_in(line, &plain, &self.text, follows_banner)?;
        let uuencoded = Uuencoded::at(line, &self.text)?.filter(|_| openings.is_empty());
        let stray = if is_taken || !openings.is_empty() || uuencoded.is_some() {
            self.sieve.finish()
        } else {
            self.sieve.push(line.stored.clone(), &line.text, &plain)
        };
        self.found.extend(stray.map(Find::Stray));

        for opening in openings {
            let end = self.text.range.end.min(start.saturating_add(self.reach));
            let stream = Stream::follow(&opening, &self.text.part(start..end))?;
            (self.taken, self.last_line) = (stream.parts.clone().into(), Some(stream.last_line));
            self.found.push_back(Find::BinHex(Box::new(stream)));
        }
        if let Some(file) = uuencoded {
            self.lines.skip_to(file.data.stored.end)?;
            self.found.push_back(Find::Uuencode(file));
        }
        Ok(true)
    }
}
