//! An AppleWorks spreadsheet as CSV, with each formula's value as last calculated.

use std::fmt::Write;

use zerocopy::{FromBytes, Immutable, KnownLayout};

use super::characters;
use super::records::{self, Cell};
use crate::base::bytes::pascal_string;
use crate::base::encoding::Encoding;
use crate::base::error::Result;
use crate::convert::conversion::{AppleFile, Conversion};
use crate::convert::document::grid::Grid;
use crate::convert::document::input;

pub static CSV: Conversion = Conversion {
    suffix: ".csv",
    applies: |file| Ok(input::offer(file, input::has_type(file, 0x1B))),
    convert,
};

const COLUMNS: usize = 127;
const ROWS: usize = 9999;
/// Rows are all made equally long, unless that gives more cells than this for each stored byte.
const MAX_CELLS_PER_BYTE: usize = 16;
const WIDEST_COLUMN: u8 = 75;

#[derive(FromBytes, Immutable, KnownLayout)]
#[repr(C)]
struct Header {
    _unused: [u8; 4],
    column_widths: [u8; COLUMNS],
    _settings: [u8; 111],
    /// If it is not zero, two bytes of no meaning follow the header.
    minimum_version: u8,
    _reserved: [u8; 57],
}

// In a cell's first byte.
const VALUE: u8 = 0x80;
const BLANK_IF_ZERO: u8 = 0x40;
const CONSTANT: u8 = 0x20;
const REPEATED_LABEL: u8 = 0x20;
// In a formula's second byte, what it last gave.
const GAVE_NA: u8 = 0x40;
const GAVE_ERROR: u8 = 0x20;
const GAVE_LABEL: u8 = 0x08;

struct Row<'a> {
    /// From 1.
    number: usize,
    cells: Vec<Cell<'a>>,
}

fn convert(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let is_not = || input::is_not("an AppleWorks spreadsheet");
    let stored = input::read(file)?;
    let (header, rows) = parse(&stored).ok_or_else(is_not)?;
    let height = rows.last().map_or(0, |row| row.number);
    let width = (rows.iter().filter_map(|row| Some(row.cells.last()?.column + 1)).max())
        .filter(|width| width * height <= MAX_CELLS_PER_BYTE * stored.len())
        .unwrap_or(0);
    let (mut grid, mut text, mut last_number) = (Grid::new(), String::new(), 0);
    for row in rows {
        (last_number + 1..row.number).try_for_each(|_| grid.end_row(width))?;
        for cell in row.cells {
            text.clear();
            let column_width = header.column_widths[cell.column].min(WIDEST_COLUMN);
            write_cell(cell.bytes, column_width, file.encoding, &mut text).ok_or_else(is_not)?;
            grid.put(cell.column, &text)?;
        }
        grid.end_row(width)?;
        last_number = row.number;
    }
    grid.finish()
}

fn parse(stored: &[u8]) -> Option<(&Header, Vec<Row<'_>>)> {
    let (header, rest) = Header::ref_from_prefix(stored).ok()?;
    let mut rows: Vec<Row<'_>> = Vec::new();
    for mut record in records::split(rest.get(if header.minimum_version == 0 { 0 } else { 2 }..)?)?
    {
        let number = usize::from(records::take_word(&mut record)?);
        if number <= rows.last().map_or(0, |row| row.number) || number > ROWS {
            return None;
        }
        rows.push(Row { number, cells: records::cells(record, COLUMNS)? });
    }
    Some((header, rows))
}

fn write_cell(cell: &[u8], width: u8, encoding: Option<Encoding>, text: &mut String) -> Option<()> {
    let (&kind, rest) = cell.split_first()?;
    if kind & VALUE == 0 {
        if kind & REPEATED_LABEL == 0 {
            characters::decode(rest, encoding, text);
        } else {
            characters::decode(&rest.get(..1)?.repeat(width.into()), encoding, text);
        }
        return Some(());
    }
    let (&flags, value) = rest.split_first()?;
    let outcome = if kind & CONSTANT == 0 { flags } else { 0 };
    if outcome & GAVE_NA != 0 {
        text.push_str("NA");
    } else if outcome & GAVE_ERROR != 0 {
        text.push_str("ERROR");
    } else if outcome & GAVE_LABEL != 0 {
        characters::decode(pascal_string(value)?, encoding, text);
    } else {
        let number = f64::from_le_bytes(*value.first_chunk()?);
        match number.abs() {
            0.0 if kind & BLANK_IF_ZERO != 0 => {}
            0.0 => text.push('0'),
            1e-9..1e21 => write!(text, "{number}").ok()?,
            _ if number.is_finite() => write!(text, "{number:e}").ok()?,
            _ => text.push_str("ERROR"),
        }
    }
    Some(())
}
