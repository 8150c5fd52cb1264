//! The text formats, after mailers, editors and web browsers have had them.

use forge::applesingle::double;
use forge::archives::binscii;
use forge::mail::{apple_double, base64, mailbox, message, part, series, uuencode};
use forge::{Random, mac, noise};

use crate::support::{Site, setting};

fn pick<'a>(random: &mut Random, choices: &[&'a str]) -> &'a str {
    choices[random.below(choices.len())]
}

fn as_web_page(text: &str, random: &mut Random) -> String {
    let text = text.replace('&', "&amp;").replace('>', "&gt;");
    let text = text.replace('"', pick(random, &["\"", "&quot;", "&#34;", "&#x22;"]));
    let text = text.replace(' ', pick(random, &[" ", "&nbsp;", "\u{A0}"]));
    let text = text.replace('\n', pick(random, &["\n", "<br>", "<BR />\n"]));
    format!("<html><body><pre class=\"post\">{text}</pre></body></html>\n")
}

/// `text` with one choice of each kind of change.
fn resave(text: &[u8], may_be_page: bool, random: &mut Random) -> Vec<u8> {
    let margin =
        pick(random, &["", "", "> ", ">", "> > > ", "| ", "JS> ", "# ", ": ", "    ", "\t"]);
    let trail = pick(random, &["", "", " ", " \t "]);
    let lines = str::from_utf8(text).unwrap().lines();
    let mut text: String =
        lines.map(|line| format!("{margin}{line}").trim_end().to_owned() + trail + "\n").collect();
    text.insert_str(0, pick(random, &["", "\n", "On Monday you wrote:\n"]));
    if may_be_page && random.below(3) == 0 {
        text = as_web_page(&text, random);
    }
    let mut text = text.replace('\n', pick(random, &["\n", "\r", "\r\n", "\r\r\n"]));
    text.insert_str(0, pick(random, &["", "\u{FEFF}"]));
    match random.below(4) {
        0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.into_bytes(),
    }
}

/// Saves `sample` in many ways, and demands `files` of each.
fn assert_survives(
    sample: &[u8],
    extension: &str,
    flags: &str,
    may_be_page: bool,
    files: &[(&str, &[u8])],
) {
    let site = Site::new();
    let seeds = 0..u64::from(setting("APPLEFS_RESAVINGS", 200));
    for seed in seeds.clone() {
        site.put(format!("{seed}{extension}"), resave(sample, may_be_page, &mut Random::new(seed)));
    }
    let mount = site.mount(flags);
    for seed in seeds {
        for (path, bytes) in files {
            assert!(mount.read(format!("{seed}{extension}/{path}")) == *bytes, "{seed}: {path}");
        }
    }
    mount.assert_sound();
}

#[test]
fn binhex_keeps_its_forks() {
    let (data, fork) = (noise(1, 3000), noise(2, 700));
    let sample = mac::file("Note", &data, &fork).binhex("\n");
    for extension in [".hqx", ".txt"] {
        assert_survives(
            &sample,
            extension,
            "",
            true,
            &[("Note", &data), ("..namedfork/rsrc", &fork)],
        );
    }
}

#[test]
fn a_message_keeps_its_attachments() {
    let (data, fork) = (noise(1, 3000), noise(2, 700));
    let sample = message(&[
        apple_double("Pair", &double().resource(&fork[..]).bytes(), &data),
        part(
            "application/mac-binhex40",
            "a.hqx",
            "7bit",
            &mac::file("Hexed", &data, b"").binhex("\r\n"),
        ),
        part("a/b", "Old", "x-uuencode", &uuencode("Old", &data)),
        part("a/b", "Quoted", "quoted-printable", b"one=0D=\r\ntwo"),
    ]);
    let files: [(_, &[u8]); 5] = [
        ("Pair/Pair", &data),
        ("Pair/..namedfork/rsrc", &fork),
        ("a.hqx/Hexed", &data),
        ("Old", &data),
        ("Quoted", b"one\rtwo"),
    ];
    assert_survives(&sample, ".eml", "", false, &files);
}

#[test]
fn binscii_keeps_its_file() {
    let data = noise(1, 13_000);
    let sample = binscii::segments("APP", &data).join(&b"\nSubject: The rest\n\n"[..]);
    assert_survives(&sample, ".txt", "--all", true, &[("APP", &data)]);
}

#[test]
fn uuencode_keeps_its_file() {
    let data = [noise(1, 2000), vec![0; 200], noise(2, 800)].concat();
    let with_spaces = String::from_utf8(uuencode("Old", &data)).unwrap().replace('`', " ");
    for sample in [uuencode("Old", &data), series(with_spaces.as_bytes(), 30).concat()] {
        assert_survives(&sample, ".txt", "--all", false, &[("Old", &data)]);
    }
}

#[test]
fn a_mailbox_keeps_its_attachments() {
    let data = noise(1, 1000);
    let sample = mailbox(&[
        message(&[]),
        message(&[base64("image/gif", "Photo", &data)]),
        message(&[
            part("a/b", "Note", "quoted-printable", b"From me"),
            part("text/plain", "", "7bit", &uuencode("Old", &data)),
        ]),
    ]);
    let files: [(_, &[u8]); 3] = [("2/Photo", &data), ("3/Note", b"From me"), ("3/Old", &data)];
    assert_survives(&sample, "", "--all", false, &files);
}
