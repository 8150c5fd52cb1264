//! Mail with Apple attachments, as in RFC 1740.

use forge::applesingle::{double, single};
use forge::mail::{apple_double, base64, message, part};
use forge::{mac, noise};

use crate::support::Site;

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
