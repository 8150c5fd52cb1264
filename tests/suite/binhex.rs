//! BinHex.

use forge::{mac, prose};

use crate::macbinary::{assert_all_are_letters, letter};
use crate::support::{PROBLEM, Site, assert_has};

fn after(preamble_len: usize, bytes: &[u8]) -> Vec<u8> {
    [&b"Subject: a\n".repeat(preamble_len / 11)[..], bytes].concat()
}

#[test]
fn binhex_takes_any_line_end_and_a_preamble() {
    let site = Site::new();
    for (name, line_end) in [("lf", "\n"), ("cr", "\r"), ("crlf", "\r\n"), ("spaced", " \r\r\n")] {
        site.put(name, letter().binhex(line_end));
    }
    site.put("near", after(4000, &letter().binhex("\n")))
        .put("far.HQX", after(60_000, &letter().binhex("\n")));
    assert_all_are_letters(&site);
}

#[test]
fn text_that_only_mentions_binhex_stays_a_file() {
    let site = Site::new();
    site.put(
        "faq",
        "Look for\n(This file must be converted with BinHex 4.0)\n:and then a colon:\n",
    )
    .put("far", after(5000, &letter().binhex("\n")))
    .put("too far.hqx", after(70_000, &letter().binhex("\n")));
    assert_eq!(site.mount("").snapshot(), site.snapshot());
}

#[test]
fn all_three_binhex_crcs_are_checked() {
    let site = Site::new();
    let (data, fork) = (prose(1, 300), prose(2, 300));
    let sound = mac::file("F", &data, &fork).binhex("\n");
    for (name, place) in [("header.hqx", 55), ("data", 300), ("fork", 700)] {
        let mut bytes = sound.clone();
        bytes[place] = if bytes[place] == b'!' { b'#' } else { b'!' };
        site.put(name, bytes);
    }
    let mount = site.mount("");
    assert!(mount.stat("header.hqx").is_file());
    assert_has(&mount.xattr("header.hqx", PROBLEM), "BinHex");
    mount.assert_damaged("data/F", "CRC");
    mount.assert_damaged("fork/..namedfork/rsrc", "CRC");
    assert!(mount.read("data/..namedfork/rsrc") == fork && mount.read("fork/F") == data);
}

#[test]
fn check_finds_a_bad_crc_on_an_empty_resource_fork() {
    let site = Site::new();
    let mut bytes = mac::file("F", b"data", b"").binhex("\n");
    let place = bytes.len() - 4;
    bytes[place] = b'#';
    site.put("a.hqx", bytes);
    assert_eq!(site.mount("").text("a.hqx/F"), "data");
    assert_has(
        &site.run("applefs check source").out,
        "Empty resource fork: The data fails its CRC",
    );
}

fn hexed(name: &str, data: &[u8]) -> String {
    String::from_utf8(mac::file(name, data, b"").binhex("\n")).unwrap()
}

/// The stream of `data` in four posts, of which only some have marks.
fn posts(data: &[u8]) -> Vec<String> {
    let text = hexed("Note", data);
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let rule = "-".repeat(64);
    let ends = ["--- end of part 1 ---\n", "--\nBill\n", &format!("\n{rule}\n"), "\nBye.\n"];
    let post = |(lines, end): (&[&str], &str)| {
        format!("From: a@example.org\nRe:\n\n---\n{}{end}", lines.concat())
    };
    lines.chunks(lines.len().div_ceil(4)).zip(ends).map(post).collect()
}

#[test]
fn binhex_needs_no_banner_and_may_be_wrapped_anew() {
    let (site, data) = (Site::new(), prose(1, 9000));
    let text = hexed("Café", &data);
    let stream = text.split_once('\n').unwrap().1;
    let halved: String = stream
        .lines()
        .map(|line| line.split_at(line.len() / 3))
        .map(|(a, b)| format!("{a}\n{b}\n"))
        .collect();
    site.put("bare", stream)
        .put("other", format!("(This file must be converted; you knew that already.)\n{stream}"))
        .put("one line", text.replace('\n', ""))
        .put("halved", halved);
    let mount = site.mount("");
    for name in ["bare", "other", "one line", "halved"] {
        assert!(mount.read(format!("{name}/Café")) == data, "{name}");
    }
    mount.assert_sound();
}

#[test]
fn posted_parts_are_joined_or_named_in_a_problem() {
    let (site, data) = (Site::new(), prose(1, 9000));
    let posts = posts(&data);
    let joined = |order: &[usize]| order.iter().map(|&at| &*posts[at]).collect::<String>();
    site.put("whole", joined(&[0, 1, 2, 3]))
        .put("missing", joined(&[0, 1, 3]))
        .put("swapped", joined(&[0, 2, 1, 3]))
        .put("headless.hqx", joined(&[1, 2, 3]));
    let mount = site.mount("");
    assert!(mount.read("whole/Note") == data);
    site.sh("applefs check source/whole");
    for name in ["missing", "swapped"] {
        assert_has(&mount.xattr(name, PROBLEM), "out of order");
    }
    assert_has(&mount.xattr("headless.hqx", PROBLEM), "first part");
}

#[test]
fn every_file_in_a_text_is_shown() {
    let site = Site::new();
    let (first, second) = (hexed("First", b"one"), hexed("Second", b"two"));
    site.put("a.hqx", format!("{first}And another:\n{second}"))
        .put("b.hqx", format!("{}{second}", first.trim_end()));
    let mount = site.mount("");
    for folder in ["a.hqx", "b.hqx"].map(|name| mount.sub(name)) {
        assert_eq!(["First", "Second"].map(|name| folder.text(name)), ["one", "two"]);
    }
    mount.assert_sound();
}

#[test]
fn coded_data_that_is_no_file_is_a_problem() {
    let site = Site::new();
    let (first, data) = (hexed("First", b"one"), prose(1, 900));
    let base64 = String::from_utf8(forge::mail::base64("a/b", "", &data)).unwrap();
    let cases = [
        (hexed("Second", &data).replacen("\n:\"", "\n:#", 1), "header fails its CRC"),
        (hexed("Second", &data)[..300].to_owned() + "\nBye.\n", "cut short"),
        (posts(&data)[1].clone(), "BinHex that belongs to no file"),
        (base64.split_once("\r\n\r\n").unwrap().1.to_owned(), "base64 that belongs to no file"),
    ];
    for (rest, cause) in cases {
        site.put("a.hqx", first.clone() + &rest);
        assert_has(&site.run("applefs check source").out, cause);
    }
}

#[test]
fn prose_that_quotes_binhex_stays_a_file() {
    let site = Site::new();
    let text = hexed("Note", &prose(1, 900));
    for (name, margin) in [("a.md", ">"), ("b.txt", ""), ("c", "    ")] {
        let quoted: String = text.lines().take(3).map(|line| format!("{margin}{line}\n")).collect();
        site.put(name, format!("Such a file starts:\n\n{quoted}...\n\nMore notes.\n"));
    }
    assert_eq!(site.mount("").snapshot(), site.snapshot());
}
