//! Follows a uuencoded file through the headers and signatures between its parts.
//!
//! Uuencode has no checksum, so only what plainly divides two parts is passed over. Anything else
//! among the rows is damage.

use std::mem;
use std::ops::Range;

use super::lines::{Style, Text};
use super::margin::unquoted;
use super::strays::is_header;
use super::uuencode::{InParts, is_end, is_full_row, split_begin, split_row};
use crate::base::error::{Problem, Result, problem};
use crate::codec::{Codec, Fork};

pub struct Posted {
    pub name: Vec<u8>,
    /// Where its `begin` is.
    pub start: u64,
    pub data: Fork,
    pub has_end: bool,
    /// What lies between its parts.
    pub gaps: Vec<Range<u64>>,
}

impl Posted {
    /// The first file in `text`.
    pub fn first_in(text: &Text<'_>) -> Result<Option<Self>> {
        Self::first_before(text, text.range.end)
    }

    /// The first file that begins before `limit`. It may end anywhere in `text`.
    pub fn first_before(text: &Text<'_>, limit: u64) -> Result<Option<Self>> {
        let style = Style { units: text.style.units, ..Style::default() };
        let text = Text { style, ..text.clone() };
        let (mut lines, mut number) = (text.part(text.range.start..limit).few_lines(), None);
        while let Some(line) = lines.next_line()? {
            let Some((margin, name)) = split_begin(&line.text) else {
                number = part_number(&line.text).or(number);
                continue;
            };
            let mut rest = text.starting_at(line.stored.end);
            rest.style.margin = margin;
            if let Some(file) = follow(&rest, number.take())? {
                return Ok(Some(Self { name: name.to_vec(), start: line.stored.start, ..file }));
            }
        }
        Ok(None)
    }
}

/// The lines since the last row.
#[derive(Default)]
struct Gap {
    line_count: usize,
    starts_doubtfully: bool,
    has_divider: bool,
    is_after_blank: bool,
    has_broken_row: bool,
    number: Option<PartNumber>,
    /// The start and the count of the latest lines, if they may be rows that lost their spaces.
    short_rows: Option<(u64, usize)>,
}

impl Gap {
    fn push(&mut self, line: &[u8], start: u64, may_be_row: bool) {
        let lower = line.to_ascii_lowercase();
        let has = |word: &str| memchr::memmem::find(&lower, word.as_bytes()).is_some();
        self.line_count += 1;
        if may_be_row && !has("cut here") {
            self.starts_doubtfully |= self.line_count == 1;
            self.short_rows.get_or_insert((start, 0)).1 += 1;
            return;
        }
        self.short_rows = None;
        let lower_case = line.iter().filter(|byte| byte.is_ascii_lowercase()).count();
        let spaces = line.iter().filter(|&&byte| byte == b' ').count();
        if line.len() > 30 && line[0] == b'M' && lower_case < 4 && spaces < 6 && !has("message-id")
        {
            self.has_broken_row = true;
        } else {
            let is_field = is_header(line) && lower_case > 2;
            let is_rule = line.starts_with(b"--") || line.starts_with(b"==");
            let words = ["cut here", "section ", "part "];
            self.has_divider |= is_field || is_rule || words.into_iter().any(has);
            self.number = part_number(line).or(self.number);
        }
    }

    /// Why it cannot be what divides the part numbered `last` from the next, which then is the last.
    fn fault(&self, start: u64, last: &mut Option<PartNumber>) -> Option<Problem> {
        if self.has_broken_row || !self.has_divider {
            return Some(corrupt_at(start));
        }
        let (before, after) = (mem::replace(last, self.number)?, self.number?);
        (before.count == after.count && before.place + 1 != after.place).then(|| {
            problem!(
                "A part is missing or out of order: part {} of {} follows part {}.",
                after.place,
                after.count,
                before.place
            )
        })
    }
}

/// What the rows so far lead one to expect.
#[derive(Default)]
struct Habits {
    /// The first character of every row but the last.
    width: Option<u8>,
    has_backquotes: bool,
    has_full_row: bool,
    has_last_row: bool,
}

enum Kind {
    /// It has all its digits, or follows a row and has the usual width.
    Row,
    /// It may be a row that lost its spaces, or a word in capitals.
    Doubtful,
    Prose,
}

impl Habits {
    fn kind_of(&mut self, line: &[u8], follows_row: bool) -> Kind {
        let is_rule = line.len() > 1 && line.iter().all(|byte| b"-=".contains(byte));
        let Some((len, digits)) = split_row(line).filter(|_| !is_rule) else { return Kind::Prose };
        let is_whole = digits.len() * 6 >= len * 8;
        if !is_whole && (self.has_backquotes || !follows_row && is_header(line)) {
            return Kind::Prose;
        }
        let is_usual = *self.width.get_or_insert(line[0]) == line[0];
        let signs = u8::from(is_whole) + u8::from(is_usual) + u8::from(follows_row);
        if signs >= 2 { Kind::Row } else { Kind::Doubtful }
    }

    /// Takes in a row, and tells whether it may come now.
    fn admits(&mut self, row: &[u8]) -> bool {
        let is_due = !self.has_last_row || row == b"`";
        self.has_backquotes |= row.contains(&b'`');
        self.has_full_row |= is_full_row(row);
        self.has_last_row |= Some(row[0]) != self.width;
        is_due
    }
}

/// The file whose rows `text` starts with, unless only prose follows.
fn follow(text: &Text<'_>, mut number: Option<PartNumber>) -> Result<Option<Posted>> {
    let (mut lines, mut end) = (text.few_lines(), text.range.start);
    let (mut gap, mut gaps, mut damage) = (Gap::default(), Vec::new(), None);
    let (mut habits, mut has_end) = (Habits::default(), false);
    while !has_end && let Some(line) = lines.next_line()? {
        let (row, start) = (line.text.trim_ascii_end(), line.stored.start);
        if split_begin(row).is_some() {
            break;
        } else if row.is_empty() {
            gap.is_after_blank = true;
            continue;
        }
        has_end = is_end(row);
        // A blank line ends a signature, but before `end` it is the empty row.
        if mem::take(&mut gap.is_after_blank) && gap.has_divider && !has_end && row != b"`" {
            gap.short_rows = None;
        }
        match if has_end { Kind::Row } else { habits.kind_of(row, gap.line_count == 0) } {
            Kind::Row => {}
            Kind::Prose if habits.width.is_none() => return Ok(None),
            kind => {
                gap.push(row, start, matches!(kind, Kind::Doubtful));
                continue;
            }
        }
        if gap.line_count > 0 {
            let (rows_start, row_count) = gap.short_rows.unwrap_or((start, 0));
            // Only the last row with data, and the empty one after it, have another width.
            let odd_rows = count_odd_rows(&text.part(rows_start..start), habits.width)?;
            let are_rows = odd_rows <= if has_end { 2 } else { 0 };
            if !are_rows || gap.line_count > row_count {
                let may_hide_last_row = gap.starts_doubtfully && odd_rows == 0;
                gap.has_broken_row |= has_end && (!are_rows || may_hide_last_row);
                damage = damage.or(gap.fault(end, &mut number));
                gaps.push(end..if are_rows { rows_start } else { start });
            }
        }
        if !has_end && !habits.admits(row) {
            damage = damage.or(Some(corrupt_at(start)));
        }
        (gap, end) = (Gap::default(), line.stored.end);
    }
    if !has_end {
        damage = damage.or(Some(problem!("It is cut short: its uuencode has no end.")));
    } else if let Some(PartNumber { place, count }) = number
        && !gaps.is_empty()
        && place < count
    {
        damage = damage.or(Some(problem!("Its uuencode ends in part {place} of {count}.")));
    }
    let codec = Codec::new(InParts { style: text.style.clone(), gaps: gaps.as_slice().into() });
    let data = Fork { stored: text.range.start..end, codec, damage, ..Fork::default() };
    let file = Posted { name: Vec::new(), start: text.range.start, data, has_end, gaps };
    let is_file = habits.has_full_row || file.data.damage.is_none();
    Ok(is_file.then_some(file))
}

fn count_odd_rows(rows: &Text<'_>, width: Option<u8>) -> Result<usize> {
    let (mut lines, mut count) = (rows.few_lines(), 0);
    while let Some(line) = lines.next_line()? {
        let first = line.text.trim_ascii_end().first().copied();
        count += usize::from(first.is_some() && first != width);
    }
    Ok(count)
}

fn corrupt_at(offset: u64) -> Problem {
    problem!("The uuencode data is corrupt at offset {offset}.")
}

#[derive(Clone, Copy)]
struct PartNumber {
    place: u32,
    count: u32,
}

/// The last `2/5` or `2 of 5` in a subject, or in the title that an encoder gives a section.
fn part_number(line: &[u8]) -> Option<PartNumber> {
    let line = unquoted(line);
    let starts = |word: &str| {
        line.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word.as_bytes()))
    };
    if !starts("subject:") && !starts("section ") {
        return None;
    }
    let line = String::from_utf8_lossy(line).to_ascii_lowercase().replace(" of ", "/");
    line.rsplit(|c: char| !c.is_ascii_digit() && c != '/').find_map(|word| {
        let (place, count) = word.trim_matches('/').split_once('/')?;
        let (place, count) = (place.parse::<u16>().ok()?.into(), count.parse::<u16>().ok()?.into());
        (place <= count).then_some(PartNumber { place, count })
    })
}
