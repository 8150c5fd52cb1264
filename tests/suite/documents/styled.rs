//! Teach, SimpleText and the AppleWorks word processor.

use forge::documents::appleworks::{Line, word_processor};
use forge::documents::{Document, Run, simple_text, teach};

use super::viewing::{views, views_of};
use crate::support::assert_has;

/// The CSS for the nearest `element` that opens before `text`.
fn css<'a>(html: &'a str, element: &str, text: &str) -> &'a str {
    let before = &html[..html.rfind(text).unwrap()];
    let class = before.rsplit_once(&format!("<{element} class=\"")).unwrap().1;
    let rule = html.split_once(&format!(".{}{{", class.split('"').next().unwrap())).unwrap().1;
    rule.split('}').next().unwrap()
}

fn runs(colour: u16) -> [Run<'static>; 3] {
    let small = Run { font: 22, points: 9, face: 6, colour, ..Run::plain(b"small") };
    [Run::heading(b"Heading\r"), small, Run::plain(b"\tcaf\x8E\r")]
}

#[test]
fn teach_and_simple_text_keep_fonts_sizes_faces_and_colours() {
    for document in [teach(0, &runs(0x4444)), simple_text(&runs(0x7FFF))] {
        let views = views_of("DOC", &document, "");
        assert_eq!(views["txt"], "Heading\nsmall\tcafé\n");
        let css = |text| css(&views["html"], "span", text);
        assert_eq!(css("Heading"), "font-family:Geneva,sans-serif;font-size:18pt;font-weight:bold");
        assert_eq!(
            css("small"),
            "font-family:Courier,monospace;font-size:9pt;font-style:italic;\
             text-decoration:underline;color:#7f0000"
        );
        assert_eq!(css("café"), "font-family:Geneva,sans-serif;font-size:12pt");
    }
}

#[test]
fn teach_keeps_its_alignment() {
    let html = &views_of("DOC", &teach(-1, &runs(0)), "")["html"];
    assert_eq!(css(html, "div", "Heading"), "text-align:right");
}

#[test]
fn text_without_styles_has_html_only_if_it_is_teach() {
    let bare = |document| views_of("DOC", &Document { resource: Vec::new(), ..document }, "");
    assert_has(&bare(teach(0, &runs(0)))["html"], "Heading\nsmall");
    assert!(bare(simple_text(&runs(0))).keys().eq(["txt"]));
}

#[test]
fn styles_may_outlast_the_text_but_not_split_a_character() {
    let shortened = Document { data: b"Head".to_vec(), ..simple_text(&runs(0)) };
    assert_has(&views_of("DOC", &shortened, "")["html"], ">Head</span></div>");
    let split = simple_text(&[Run::heading(b"\x93"), Run::plain(b"\xFA")]);
    assert!(views_of("DOC", &split, "--encoding shift_jis").keys().eq(["txt"]));
}

/// The same text in each kind of document.
fn documents(text: &[u8]) -> [Document; 3] {
    let letter = Document::new(0x1A, word_processor(0, &[Line::Last(text)]));
    [teach(0, &[Run::plain(text)]), simple_text(&[Run::plain(text)]), letter]
}

#[test]
fn neither_text_nor_a_name_becomes_markup_or_an_escape_sequence() {
    for document in documents(b"</span><script>&amp;\"\x1B[2J\x7F") {
        let views = views_of("<script>", &document, "");
        assert_has(&views["html"], "&lt;/span&gt;&lt;script&gt;&amp;amp;&quot;");
        assert_has(&views["html"], "<title>&lt;script&gt;</title>");
        assert!(views.values().all(|view| !view.contains(['\x1B', '\x7F'])));
    }
}

#[test]
fn the_encoding_applies() {
    for document in documents(b"\x93\xFA\x96\x7B") {
        let views = views_of("DOC", &document, "--encoding shift_jis");
        assert_has(&views["txt"], "日本");
        assert_has(&views["html"], "日本");
    }
}

#[test]
fn appleworks_joins_screen_lines_and_keeps_tabs() {
    let lines = [
        Line::Ruler,
        Line::Wrapped(b"one \x01two\x02 "),
        Line::Command(0xF6, 1),
        Line::Last(b"three\x16\x17\x17four\x0Bfive\x0E"),
        Line::Blank,
        Line::Last(b"\x81\xE2\xB1\xD5"),
    ];
    for version in [0, 30] {
        let views = views(0x1A, word_processor(version, &lines));
        assert_eq!(views["txt"], "one two three\tfour\u{A0}five\n\nAb1→\n");
        assert_has(&views["html"], "three   four");
        assert_has(css(&views["html"], "span", "Ab1"), "color:#ffffff;background:#000000");
    }
}

#[test]
fn appleworks_keeps_its_printer_options() {
    let lines = [
        Line::Command(0xE1, 0),
        Line::Last(b"\x01\x07Heading"),
        Line::Command(0xE0, 0),
        Line::Command(0xD9, 20),
        Line::Command(0xDB, 12),
        Line::Command(0xDE, 6),
        Line::Last(b"Body\x03Note\x04"),
    ];
    let html = &views(0x1A, word_processor(0, &lines))["html"];
    assert_has(css(html, "div", "Heading"), "text-align:center");
    assert_has(css(html, "span", "Heading"), "font-weight:bold;text-decoration:underline");
    assert_has(css(html, "div", "Body"), "left;margin-left:144pt;padding-left:36pt");
    assert_eq!(css(html, "span", "Body"), "font-family:Courier,monospace;font-size:10pt");
    assert_has(css(html, "span", "Note"), "vertical-align:super");
}
