//! Mail with Apple attachments, as in RFC 1740.

use std::os::unix::fs::MetadataExt;

use forge::applesingle::{double, single};
use forge::mail::{apple_double, base64, message, multipart, part, uuencode};
use forge::{mac, noise};

use crate::support::{PROBLEM, Site, assert_has};

fn attachments() -> [Vec<u8>; 3] {
    let header = double().mac_type(b"TEXTttxt").resource("pair's fork").bytes();
    let wrapper = single().name("Single").data("single").bytes();
    [
        apple_double("Pair", &header, &noise(1, 100_000)),
        base64("application/applefile", "one.as", &wrapper),
        part(
            "application/mac-binhex40",
            "two.hqx",
            "7bit",
            &mac::file("Hexed", b"hexed", b"").binhex("\r\n"),
        ),
    ]
}

#[test]
fn a_message_is_a_folder_of_its_attachments() {
    let site = Site::new();
    let plain = part("text/plain", "note.txt", "quoted-printable", b"caf=C3=A9=\r\n!");
    let crlf = String::from_utf8(message(&[&attachments()[..], &[plain]].concat())).unwrap();
    site.put("crlf.eml", &crlf).put("lf.EML", crlf.replace("\r\n", "\n"));
    let mount = site.mount("");
    for folder in ["crlf.eml", "lf.EML"].map(|name| mount.sub(name)) {
        assert_eq!(
            folder.files(),
            ["Pair/..namedfork/rsrc", "Pair/Pair", "note.txt", "one.as/Single", "two.hqx/Hexed"]
        );
        assert!(folder.read("Pair/Pair") == noise(1, 100_000));
        let paths = ["Pair/..namedfork/rsrc", "note.txt", "one.as/Single", "two.hqx/Hexed"];
        assert_eq!(
            paths.map(|path| folder.text(path)),
            ["pair's fork", "café!", "single", "hexed"]
        );
        folder.assert_xattrs("Pair", &["mac.type=TEXT"]);
        folder.assert_xattrs("", &["applefs.format=MIME"]);
    }
    mount.assert_sound();
}

#[test]
fn each_kind_of_apple_part_is_enough() {
    let site = Site::new();
    for (place, attachment) in attachments().into_iter().enumerate() {
        site.put(format!("{place}.eml"), message(&[attachment]));
    }
    let mount = site.mount("");
    assert_eq!(
        ["0.eml", "1.eml", "2.eml"].map(|name| mount.names(name)),
        [["Pair"], ["one.as"], ["two.hqx"]]
    );
}

#[test]
fn any_other_message_stays_a_file() {
    let site = Site::new();
    site.put("photo.eml", message(&[base64("image/jpeg", "photo.jpg", b"photo")]))
        .put(
            "talk.eml",
            message(&[part("text/plain", "", "7bit", b"Content-Type: application/applefile")]),
        )
        .put("misnamed.txt", message(&attachments()[..2]));
    assert_eq!(site.mount("").snapshot(), site.snapshot());
}

#[test]
fn two_pairs_of_one_name_keep_their_own_forks() {
    let site = Site::new();
    let pair = |text: &str| apple_double("Same", &double().resource(text).bytes(), text.as_bytes());
    site.put("a.eml", message(&[pair("first"), pair("second")]));
    let mount = site.mount("");
    assert_eq!(mount.names("a.eml"), ["Same", "Same (1)"]);
    assert_eq!(
        ["Same", "Same (1)"].map(|name| mount.text(format!("a.eml/{name}/..namedfork/rsrc"))),
        ["first", "second"]
    );
}

#[test]
fn a_message_that_is_cut_short_fails_its_last_attachment() {
    let site = Site::new();
    let whole =
        message(&[attachments()[1].clone(), base64("image/jpeg", "photo.jpg", &noise(1, 9000))]);
    site.put("a.eml", &whole[..whole.len() - 4000]);
    let mount = site.mount("");
    assert_eq!(mount.text("a.eml/one.as/Single"), "single");
    mount.assert_damaged("a.eml/photo.jpg", "cut short");
}

#[test]
fn a_name_that_is_not_utf8_is_mac_roman_or_what_encoding_names() {
    let site = Site::new();
    let mut bytes = message(&[base64("application/applefile", "??", &single().name("F").bytes())]);
    let place = bytes.iter().position(|&byte| byte == b'?').unwrap();
    forge::put(&mut bytes, place, b"\x93\xFA");
    site.put("a.eml", bytes);
    assert_eq!(site.mount("").names("a.eml"), ["ì˙"]);
    assert_eq!(site.mount("--encoding shift_jis").names("a.eml"), ["日"]);
}

/// A message that opens, with `parts` after its Apple file.
fn with_apple_file(parts: &[Vec<u8>]) -> Vec<u8> {
    message(&[&attachments()[1..2], parts].concat())
}

fn edited(bytes: Vec<u8>, from: &str, to: &str) -> String {
    String::from_utf8(bytes).unwrap().replace(from, to)
}

#[test]
fn no_part_vanishes_or_loses_a_byte() {
    let site = Site::new();
    let unclosed = b"Content-Type: multipart/alternative; boundary=in\r\n\r\n--in\r\n\r\nhello";
    let header = base64("application/applefile", "", &double().name("Pair").bytes());
    let three = [header, part("text/plain", "", "7bit", b"pair"), base64("a/b", "third", b"3")];
    let parts = [
        part("text/plain", "middle", "7bit", b"up --=mixed= and down"),
        unclosed.to_vec(),
        part("a/b", "cr", "binary", b"one\r"),
        part("a/b", "footer", "base64", b"b25lIQ==\r\n-- \r\nA list footer."),
        part("a/b", "pieces", "base64", b"bw==\r\nbmU="),
        part("a/b", "old", "x-uuencode", &uuencode("other", b"old")),
        part("text/plain", "", "7bit", &[b"Here:\r\n", &uuencode("inline", b"in")[..]].concat()),
        multipart("appledouble", &three),
    ];
    let crlf = String::from_utf8(with_apple_file(&parts)).unwrap();
    site.put("crlf.eml", &crlf).put("lf.eml", crlf.replace("\r\n", "\n"));
    let mount = site.mount("");
    for folder in ["crlf.eml", "lf.eml"].map(|name| mount.sub(name)) {
        let names = ["middle", "cr", "footer", "pieces", "old", "inline", "Pair", "third"];
        let texts = ["up --=mixed= and down", "one\r", "one!", "one", "old", "in", "pair", "3"];
        assert_eq!(names.map(|name| folder.text(name)), texts);
    }
    mount.assert_sound();
}

#[test]
fn binhex_in_a_messages_text_comes_first_in_any_transfer_encoding() {
    let (site, data) = (Site::new(), noise(1, 200_000));
    let hexed = mac::file("Note", &data, b"fork").binhex("\r\n");
    let texts = [
        part("text/plain", "", "7bit", &hexed),
        part(
            "text/plain",
            "",
            "quoted-printable",
            edited(hexed.clone(), "!", "=\r\n=21").as_bytes(),
        ),
        base64("text/plain", "", &hexed),
    ];
    for (place, text) in texts.into_iter().enumerate() {
        site.put(format!("{place}.eml"), message(&[base64("image/gif", "a.gif", b"GIF89a"), text]));
    }
    let mount = site.mount("");
    for folder in ["0.eml", "1.eml", "2.eml"].map(|name| mount.sub(name)) {
        assert!(folder.read("Note") == data);
        assert_eq!(["..namedfork/rsrc", "a.gif"].map(|name| folder.text(name)), ["fork", "GIF89a"]);
    }
    mount.assert_sound();
}

#[test]
fn names_are_in_the_character_set_that_is_declared() {
    let site = Site::new();
    let named = |parameters: &[u8]| [b"Content-Type: a/b; ", parameters, b"\r\n\r\none"].concat();
    let parts = [
        part("text/plain; charset=iso-8859-1", "", "7bit", b"hello"),
        named(b"name=\"B\xF6e\""),
        named(b"charset=shift_jis; name=\"\x95\x5C\""),
        named(b"name=\"=?ISO-2022-JP?B?GyRCPXFOYBsoQg==?=\""),
        named(b"name=\"\x1B$B$\"\x1B(B\""),
        named(b"name=\"=?utf-8?Q?a_=C3?=\r\n =?utf-8?Q?=A9?=\""),
        named(b"name*1*=%A9;\r\n name*0*=utf-8'fr'b%C3"),
    ];
    site.put("a.eml", with_apple_file(&parts));
    assert_eq!(site.mount("").names("a.eml"), ["Böe", "a é", "bé", "one.as", "あ", "書類", "表"]);
}

#[test]
fn types_and_dates_come_from_the_headers() {
    let site = Site::new();
    let typed = base64("a/b; x-mac-type=\"54455854\"; x-mac-creator=74747874", "Note", b"one");
    site.put("a.eml", edited(with_apple_file(&[typed]), "1994 15:09:26 +0000", "94 10:00 EST"));
    let mount = site.mount("");
    mount.assert_xattrs("a.eml/Note", &["mac.type=TEXT", "mac.creator=ttxt"]);
    assert_eq!(mount.stat("a.eml/Note").mtime(), 763_657_200);
}

#[test]
fn a_part_in_an_epilogue_is_a_problem() {
    let site = Site::new();
    site.put("a.eml", [with_apple_file(&[]), base64("a/b", "late", b"one")].concat());
    assert_has(&site.mount("").xattr("a.eml", PROBLEM), "outside any boundaries");
}

#[test]
fn endless_headers_and_multiparts_get_an_answer_in_little_memory() {
    let site = Site::new();
    let headers = [b"a: b\n".repeat(5_000_000), part("a/b", "last", "7bit", b"one")].concat();
    let empty = |number| format!("Content-Type: multipart/mixed; boundary=b{number}\n\nx").into();
    site.put("headers.eml", with_apple_file(&[headers]))
        .put("multiparts.eml", with_apple_file(&(0..40_000).map(empty).collect::<Vec<_>>()))
        .put("parts.eml", with_apple_file(&vec![Vec::new(); 100_000]));
    let run = |command: &str| site.run(&format!("ulimit -v 1000000; applefs {command}")).out;
    assert_eq!(run("cat source/headers.eml/last"), "one");
    assert_has(&run("check source/multiparts.eml"), "boundary never comes");
    assert_has(&run("check source/parts.eml"), "limit of 100000 parts");
}
