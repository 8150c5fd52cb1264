//! AppleWorks databases and spreadsheets.

use forge::documents::Document;
use forge::documents::appleworks::Cell::*;
use forge::documents::appleworks::{database, spreadsheet};

use super::viewing::{views, views_of};

#[test]
fn a_database_has_a_row_of_names_and_one_for_each_record() {
    let records: [&[&[u8]]; 4] = [
        &[b"Lovelace, \"Ada\"", b"\xC015L10", b"\xD4A05"],
        &[b"", b"", b"\xD4M30"],
        &[b"No year", b"\xC000B 3"],
        &[b"No day", b"\xC084A00", b"\xD4X59"],
    ];
    let wanted = "Name,Day,Time\n\
                  \"Lovelace, \"\"Ada\"\"\",10 Dec 15,12:05 AM\n\
                  ,,12:30 PM\n\
                  No year,03 Feb,\n\
                  No day,Jan 84,11:59 PM\n";
    assert_eq!(views(0x19, database(&["Name", "Day", "Time"], &records))["csv"], wanted);
}

#[test]
fn a_spreadsheet_has_its_last_values_in_their_places() {
    let first = [Label(b"Sum"), Empty, Number(-1.5), GaveNumber(42.0)];
    let third = [GaveLabel(b"yes"), GaveNa, GaveError, Repeated(b'*')];
    let fourth = [Number(-1e300), Number(f64::NAN), Number(-0.0)];
    for version in [0, 30] {
        assert_eq!(
            views(0x1B, spreadsheet(version, &[(1, &first), (3, &third), (4, &fourth)]))["csv"],
            "Sum,,-1.5,42\n,,,\nyes,NA,ERROR,*********\n-1e300,ERROR,0,\n"
        );
    }
}

#[test]
fn no_cell_can_be_taken_for_a_formula() {
    let cells: [&[u8]; 9] =
        [b"=A1", b"  +A1", b"-1+A1", b"@SUM(A1)", b"\t=A1", b"a\r=A1", b"a;=A1", b"-inf", b"-12.5"];
    let wanted = "'=A1,'  +A1,'-1+A1,'@SUM(A1),␉=A1,a␍=A1,\"a;=A1\",'-inf,-12.5\n";
    for row in [cells.map(Label), cells.map(GaveLabel)] {
        assert_eq!(views(0x1B, spreadsheet(30, &[(1, &row)]))["csv"], wanted);
    }
    let names = ["'=N"; 9].join(",");
    assert_eq!(views(0x19, database(&["=N"; 9], &[&cells]))["csv"], format!("{names}\n{wanted}"));
}

#[test]
fn the_encoding_applies_and_its_spaces_hide_no_formula() {
    let sheet = spreadsheet(0, &[(1, &[Label(b"caf\x8E"), Label(b"\xCA=A1")])]);
    let views = views_of("DOC", &Document::new(0x1B, sheet), "--encoding mac-roman");
    assert_eq!(views["csv"], "café,'\u{A0}=A1\n");
}

#[test]
fn one_far_cell_makes_no_huge_grid() {
    let mut row = [Empty; 127];
    row[126] = Number(7.0);
    let csv = &views(0x1B, spreadsheet(0, &[(9999, &row)]))["csv"];
    assert_eq!(csv.lines().nth(9998), Some(&*format!("{}7", ",".repeat(126))));
    assert!(csv.len() < 32 << 10);
}
