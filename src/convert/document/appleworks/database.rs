//! An AppleWorks database as CSV: the categories' names, then a row for each record.

use std::fmt::Write;

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, KnownLayout};

use super::{characters, records};
use crate::base::bytes::pascal_string;
use crate::base::error::Result;
use crate::convert::conversion::{AppleFile, Conversion};
use crate::convert::document::grid::Grid;
use crate::convert::document::input;

pub static CSV: Conversion = Conversion {
    suffix: ".csv",
    applies: |file| Ok(input::offer(file, input::has_type(file, 0x19))),
    convert,
};

/// The categories' names follow it, and then the reports.
#[derive(FromBytes, Immutable, KnownLayout)]
#[repr(C)]
struct Header {
    /// Of all that follows this field, up to the end of the names.
    len: U16,
    _screen: [u8; 33],
    categories: u8,
    /// The high bit marks a file that needs version 3.
    records: U16,
    reports: u8,
    _layouts: [u8; 318],
}

const MAX_CATEGORIES: usize = 30;
const NAME_LEN: usize = 22;
const REPORT_LEN: usize = 600;
const DATE: u8 = 0xC0;
const TIME: u8 = 0xD4;
const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

struct Database<'a> {
    names: Vec<&'a [u8]>,
    records: Vec<&'a [u8]>,
}

fn convert(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let is_not = || input::is_not("a database of AppleWorks 1 to 3");
    let stored = input::read(file)?;
    let Database { names, records } = parse(&stored).ok_or_else(is_not)?;
    let (mut grid, mut text) = (Grid::new(), String::new());
    for (column, name) in names.iter().enumerate() {
        text.clear();
        characters::decode(name, file.encoding, &mut text);
        grid.put(column, &text)?;
    }
    grid.end_row(names.len())?;
    // The first holds the standard values for new records.
    for record in records.iter().skip(1) {
        for cell in records::cells(record, names.len()).ok_or_else(is_not)? {
            text.clear();
            if write_date_or_time(cell.bytes, &mut text).is_none() {
                characters::decode(cell.bytes, file.encoding, &mut text);
            }
            grid.put(cell.column, &text)?;
        }
        grid.end_row(names.len())?;
    }
    grid.finish()
}

fn parse(stored: &[u8]) -> Option<Database<'_>> {
    let (header, mut rest) = Header::ref_from_prefix(stored).ok()?;
    let categories = usize::from(header.categories);
    let names = rest.split_off(..categories * NAME_LEN)?;
    let header_len = size_of::<Header>() + names.len() - size_of::<U16>();
    let records = records::split(rest.get(usize::from(header.reports) * REPORT_LEN..)?)?;
    let is_sound = (1..=MAX_CATEGORIES).contains(&categories)
        && usize::from(header.len.get()) == header_len
        && records.len() > usize::from(header.records.get() & 0x7FFF);
    let names = names.chunks(NAME_LEN).map(pascal_string).collect::<Option<_>>()?;
    is_sound.then_some(Database { names, records })
}

/// A date can lack its day or its year, and has no century.
fn write_date_or_time(entry: &[u8], text: &mut String) -> Option<()> {
    match *entry {
        [DATE, decade, year, month @ b'A'..=b'L', day_tens, day] => {
            let (year, day) = (two_digits(decade, year)?, two_digits(day_tens, day)?);
            if day > 0 {
                write!(text, "{day:02} ").ok()?;
            }
            text.push_str(MONTHS[usize::from(month - b'A')]);
            if year > 0 {
                write!(text, " {year:02}").ok()?;
            }
            Some(())
        }
        [TIME, hour @ b'A'..=b'X', tens, units] => {
            let (hour, minute) = (hour - b'A', two_digits(tens, units)?);
            let half = if hour < 12 { "AM" } else { "PM" };
            write!(text, "{}:{minute:02} {half}", (hour + 11) % 12 + 1).ok()
        }
        _ => None,
    }
}

fn two_digits(tens: u8, units: u8) -> Option<u32> {
    let digit = |byte| if byte == b' ' { Some(0) } else { char::from(byte).to_digit(10) };
    Some(10 * digit(tens)? + digit(units)?)
}
