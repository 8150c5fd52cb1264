//! The data forks of AppleWorks' documents.

use crate::put;

const END: [u8; 2] = [0xFF; 2];

pub enum Line<'a> {
    /// A line on the screen that runs on into the next.
    Wrapped(&'a [u8]),
    Last(&'a [u8]),
    Blank,
    Ruler,
    /// A code and its value.
    Command(u8, u8),
}

/// The header that the word processor and the spreadsheet have.
fn header(version_offset: usize, version: u8) -> Vec<u8> {
    let mut header = vec![0; 300];
    header[version_offset] = version;
    header.extend(if version == 0 { &[][..] } else { &END });
    header
}

/// Type $1A. `version` is 0, or 30 for a file that needs AppleWorks 3.
pub fn word_processor(version: u8, lines: &[Line<'_>]) -> Vec<u8> {
    let text = |column: u8, flag: u8, text: &[u8]| {
        [&[text.len() as u8 + 2, 0, column, flag | text.len() as u8], text].concat()
    };
    let mut file = header(183, version);
    file[4] = 79;
    for line in lines {
        file.extend(match *line {
            Line::Wrapped(bytes) => text(0, 0, bytes),
            Line::Last(bytes) => text(0, 0x80, bytes),
            Line::Blank => vec![0, 0xD0],
            Line::Ruler => text(0xFF, 0, b"====<===="),
            Line::Command(code, value) => vec![value, code],
        });
    }
    [file, END.into()].concat()
}

/// An empty cell is skipped.
fn record(start: &[u8], cells: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut record = start.to_vec();
    for run in cells.chunk_by(|a, b| a.as_ref().is_empty() && b.as_ref().is_empty()) {
        let cell = run[0].as_ref();
        record.push(if cell.is_empty() { 0x80 + run.len() } else { cell.len() } as u8);
        record.extend(cell);
    }
    [&(record.len() as u16 + 1).to_le_bytes()[..], &record, &[0xFF]].concat()
}

/// Type $19, with one report and one standard value.
pub fn database(categories: &[&str], records: &[&[&[u8]]]) -> Vec<u8> {
    let mut file = vec![0; 357];
    put(&mut file, 0, &(355 + 22 * categories.len() as u16).to_le_bytes());
    file[35] = categories.len() as u8;
    put(&mut file, 36, &(records.len() as u16).to_le_bytes());
    file[38] = 1;
    for name in categories {
        file.push(name.len() as u8);
        file.extend(format!("{name:~<21}").bytes());
    }
    file.extend([1; 600]);
    file.extend(record(&[], &[b"standard"]));
    file.extend(records.iter().flat_map(|cells| record(&[], cells)));
    [file, END.into()].concat()
}

#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Empty,
    Label(&'a [u8]),
    Repeated(u8),
    Number(f64),
    /// Formulas, by what they last gave.
    GaveNumber(f64),
    GaveLabel(&'a [u8]),
    GaveNa,
    GaveError,
}

impl Cell<'_> {
    fn bytes(&self) -> Vec<u8> {
        const PI: &[u8] = &[0xC2];
        let formula = |flags, last: f64| [&[0x81, flags][..], &last.to_le_bytes(), PI].concat();
        match *self {
            Self::Empty => Vec::new(),
            Self::Label(text) => [&[0x01], text].concat(),
            Self::Repeated(character) => vec![0x21, character],
            Self::Number(number) => [&[0xA1, 0][..], &number.to_le_bytes()].concat(),
            Self::GaveNumber(number) => formula(0x80, number),
            Self::GaveLabel(text) => [&[0x81, 0x88, text.len() as u8], text, PI].concat(),
            Self::GaveNa => formula(0xC0, 1.0),
            Self::GaveError => formula(0xA0, 1.0),
        }
    }
}

/// Type $1B, with columns that are 9 wide. Each row has its number, from 1.
pub fn spreadsheet(version: u8, rows: &[(u16, &[Cell<'_>])]) -> Vec<u8> {
    let mut file = header(242, version);
    put(&mut file, 4, &[9; 127]);
    put(&mut file, 131, b"CA");
    for (number, cells) in rows {
        let cells: Vec<_> = cells.iter().map(Cell::bytes).collect();
        file.extend(record(&number.to_le_bytes(), &cells));
    }
    [file, END.into()].concat()
}
