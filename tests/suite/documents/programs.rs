//! BASIC, Merlin and Pascal.

use forge::documents::{Document, applesoft, high_ascii, integer_basic, pascal_text};
use forge::put;

use super::viewing::{views, views_of};

#[test]
fn applesoft_is_listed_with_pictures_for_its_control_characters() {
    let lines = [(10, "PRINT \"\x04RUN\x1B[2J\";MID$(A$,1)"), (63999, "REM ONE\r20 TWO")];
    let wanted = " 10  PRINT \"␄RUN␛[2J\"; MID$ (A$,1)\n 63999  REM  ONE␍20 TWO\n";
    assert_eq!(views(0xFC, applesoft(&lines))["txt"], wanted);
}

#[test]
fn applesoft_needs_neither_its_links_nor_its_end_marker() {
    let program = applesoft(&[(1, "HOME"), (2, "END")]);
    let mut relinked = program.clone();
    put(&mut relinked, 0, &[0x34, 0x12]);
    let with_code = [program.clone(), forge::noise(1, 500)].concat();
    for data in [relinked, with_code, program[..program.len() - 2].to_vec()] {
        assert_eq!(views(0xFC, data)["txt"], " 1  HOME \n 2  END \n");
    }
}

#[test]
fn integer_basic_tells_numbers_from_the_digits_in_names() {
    let lines: [(u16, &[u8]); 2] = [
        (5, b"\xC1\xB1\x71\xB2\x01\x01\x03\x61\x28\xC8\x9B\x29"),
        (32767, b"\x60\xC1\x1D\xB0\0\0\x25\x5D\xA0\xB1"),
    ];
    let wanted = "    5 A1=257: PRINT \"H␛\"\n32767 IF A AND 0 THEN REM  1\n";
    assert_eq!(views(0xFA, integer_basic(&lines))["txt"], wanted);
}

#[test]
fn integer_basic_must_fill_its_file() {
    let program = integer_basic(&[(1, b"\x51")]);
    assert_eq!(views(0xFA, [&program[..], &[0; 9]].concat())["txt"], "    1 END \n");
    assert!(views(0xFA, [&program[..], b"\xA9\x00\x60"].concat()).is_empty());
    assert!(views(0xFA, b"\x05\x0A\x00\x2A\x00".to_vec()).is_empty());
}

#[test]
fn merlin_source_is_put_in_columns() {
    let source = "* A B\rGO LDA #1 ;C D\r RTS ;E\r ASC 'F G' ;\x1B\rVERYLONGLABEL NOP\r";
    let wanted = "* A B\n\
                  GO       LDA   #1         ;C D\n         \
                  RTS              ;E\n         \
                  ASC   'F G'      ;␛\n\
                  VERYLONGLABEL NOP\n";
    assert_eq!(views_of("a.s", &Document::new(0x04, high_ascii(source)), "")["txt"], wanted);
}

#[test]
fn other_assemblers_source_is_plain_text() {
    let source = Document::new(0x04, b"GO LDA #1\r".to_vec());
    assert_eq!(views_of("A.S", &source, "")["txt"], "GO LDA #1\n");
}

#[test]
fn pascal_text_loses_its_header_and_padding_and_keeps_its_indentation() {
    let text = pascal_text(&[&b"   x := '\x1B\x8E';"[..]; 200]);
    assert_eq!(views(0x03, text.clone())["txt"], "   x := '␛é';\n".repeat(200));
    let in_cp437 = views_of("A", &Document::new(0x03, text), "--encoding cp437");
    assert_eq!(in_cp437["txt"], "   x := '␛Ä';\n".repeat(200));
}
