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
