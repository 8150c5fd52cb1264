//! Apple II and Mac text.

use std::fs;

use forge::applesingle::{Wrapper, single};

use crate::support::Site;

fn assert_views(flags: &str, typed: &Wrapper, cases: &[(&[u8], Option<&str>)]) {
    let site = Site::new();
    for (number, (bytes, _)) in cases.iter().enumerate() {
        site.put(format!("{number}.as"), typed.clone().name("T").data(bytes).bytes());
    }
    let mount = site.mount(&format!("--readable {flags}"));
    for (number, (_, wanted)) in cases.iter().enumerate() {
        let view = fs::read_to_string(mount.path(format!("{number}.as/T.txt"))).ok();
        assert_eq!(view.as_deref(), *wanted, "case {number}");
    }
}

#[test]
fn apple_ii_text_loses_its_high_bits_but_not_its_accents() {
    let cases: &[(&[u8], _)] = &[
        (b"a\rb\r\nc\n\0\0", Some("a\nb\nc\n")),
        (b"\xC8\xC9\xA0\xC1\x8D", Some("HI A\n")),
        (b"\xC8\xC9", Some("HI")),
        (b"plain words\r\xC8\xC9\xA0\xC1\x8D", Some("plain words\nHI A\n")),
        (b"Le gar\x8Don a \x8Et\x8E \xD2l\x88\xD3\r", Some("Le garçon a été “là”\n")),
        (b"\x9B\xDB\xB2\xCA\x84\x8D", Some("␛[2J␄\n")),
    ];
    assert_views("", &single().prodos_type(0x04, 0), cases);
    assert_views("", &single().prodos_type(0xB0, 3), cases);
}

#[test]
fn mac_text_is_mac_roman_or_what_the_flag_says() {
    let typed = single().mac_type(b"ttrottxt");
    let cases: &[(&[u8], _)] =
        &[(b"\xA5\t\xA0\x8D\x0C\r", Some("•\t†ç\x0C\n")), ("été\r".as_bytes(), Some("été\n"))];
    assert_views("", &typed, cases);
    for typed in [typed, single().prodos_type(4, 0)] {
        assert_views("--encoding shift_jis", &typed, &[(b"\x93\xFA\x82\xA0\r", Some("日あ\n"))]);
    }
}

#[test]
fn what_is_only_typed_as_text_has_no_view() {
    let too_long = vec![b'a'; (32 << 20) + 1];
    let cases: &[(&[u8], _)] =
        &[(b"one\r\0\0two\r", None), (&[0; 9], None), (&[1; 99], None), (&too_long, None)];
    assert_views("", &single().prodos_type(4, 0), cases);
    assert_views("", &single().prodos_type(6, 0), &[(b"text\r", None)]);
}

#[test]
fn a_stray_zero_is_a_picture_and_a_run_of_them_is_no_text() {
    let words = "some words ".repeat(50);
    let [stray, run, noisy, wanted] = ["\0", "\0\0", "\0\x01\x02\x03\x04\x05", "␀"]
        .map(|middle| format!("{words}{middle}{words}"));
    let cases =
        [(stray.as_bytes(), Some(&*wanted)), (run.as_bytes(), None), (noisy.as_bytes(), None)];
    assert_views("", &single().mac_type(b"TEXTttxt"), &cases);
}
