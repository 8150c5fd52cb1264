//! A small file of each kind.

use super::appleworks::{Cell, Line, database, spreadsheet, word_processor};
use super::programs::{applesoft, high_ascii, integer_basic, pascal_text};
use super::styled::{Document, Run, simple_text, teach};

/// Each with a name that suits it.
pub fn samples() -> Vec<(&'static str, Document)> {
    let hello = [(10, "HOME"), (20, "FOR I = 1 TO 3: PRINT \"HELLO\": NEXT"), (30, "END")];
    let runs = [Run::heading(b"Read Me\r"), Run::plain(b"Thank you for reading.\r")];
    let letter = [Line::Command(0xE1, 0), Line::Last(b"\x01Dear\x02\x16\x17reader"), Line::Blank];
    let people: [&[&[u8]]; 2] = [&[b"Ada", b"\xC015L10"], &[b"", b"\xD4N05"]];
    let sums = [Cell::Label(b"Sum"), Cell::Empty, Cell::GaveNumber(2.5), Cell::GaveLabel(b"ok")];
    vec![
        ("HELLO", Document::new(0xFC, applesoft(&hello))),
        ("COUNT", Document::new(0xFA, integer_basic(&[(10, b"\x62\xB4\x2A\0"), (20, b"\x51")]))),
        ("BELL.S", Document::new(0x04, high_ascii("BELL JSR $FBDD ;BEEP\r RTS\r"))),
        ("EMPTY.TEXT", Document::new(0x03, pascal_text(&[b"BEGIN", b"  END."]))),
        ("Read.Me", teach(0, &runs)),
        ("Read Me", simple_text(&runs)),
        ("LETTER", Document::new(0x1A, word_processor(30, &letter))),
        ("PEOPLE", Document::new(0x19, database(&["Name", "When"], &people))),
        ("SUMS", Document::new(0x1B, spreadsheet(30, &[(1, &sums), (3, &[Cell::Repeated(b'-')])]))),
    ]
}
