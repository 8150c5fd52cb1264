//! MacBinary.

use forge::{mac, mixture, noise, put};

use crate::support::{PROBLEM, Site, assert_has};

pub fn letter() -> mac::MacFile<'static> {
    mac::file("Letter", b"the data fork", b"the resource fork")
}

#[track_caller]
pub fn assert_all_are_letters(site: &Site) {
    let mount = site.mount("");
    for name in site.names("") {
        let folder = mount.sub(&name);
        assert_eq!(
            [folder.text("Letter"), folder.text("..namedfork/rsrc")],
            ["the data fork", "the resource fork"],
            "{name}"
        );
        folder.assert_xattrs(
            "Letter",
            &["mac.type=TEXT", "mac.creator=ttxt", "prodos.type_name=TXT"],
        );
    }
    mount.assert_sound();
}

#[test]
fn both_forks_agree_with_unar() {
    let site = Site::new();
    // A literal $90 straight after a run, and a run of them.
    let data = [&[7; 9][..], &[0x90, 1, 0x90, 0x90, 0x90], &mixture(1, 200_000)].concat();
    let fork = mixture(2, 5001);
    let file = mac::file("App", &data, &fork);
    site.put("1.bin", file.macbinary(1))
        .put("2.bin", file.macbinary(2))
        .put("3.bin", file.macbinary(3))
        .put("4.hqx", file.binhex("\n"));
    let mount = site.mount("");
    for name in site.names("") {
        site.sh(&format!("unar -q -D -k hidden -o peer/{name} source/{name}"));
        let (ours, theirs) = (mount.sub(&name), site.top.sub("peer").sub(&name));
        assert!(ours.read("App") == data && theirs.read("App") == data, "{name}");
        assert!(
            ours.read("..namedfork/rsrc") == fork && theirs.read("._App").ends_with(&fork),
            "{name}"
        );
    }
    mount.assert_xattrs(
        "2.bin",
        &["applefs.format=MacBinary", "apple.modified=1994-03-14T15:09:26"],
    );
    mount.assert_xattrs("4.hqx", &["applefs.format=BinHex"]);
}

#[test]
fn macbinary_may_lack_its_last_padding_or_a_right_crc() {
    let site = Site::new();
    for version in 1..=3 {
        site.put(format!("unpadded{version}"), &letter().macbinary(version)[..256 + 17]);
    }
    let mut signed = letter().macbinary(3);
    signed[124] ^= 0xFF;
    site.put("wrong crc", signed);
    assert_all_are_letters(&site);
}

#[test]
fn an_ordinary_file_is_never_macbinary_1() {
    let site = Site::new();
    let changed = |offset, bytes: &[u8]| {
        let mut file = letter().macbinary(1);
        put(&mut file, offset, bytes);
        file
    };
    site.put("zeros", [0; 512])
        .put("one byte", [&[0, 1, b'a'][..], &[0; 125]].concat())
        .put("too long", [letter().macbinary(1), noise(1, 5000)].concat())
        .put("too short", &letter().macbinary(1)[..200])
        .put("no name", changed(1, &[0]))
        .put("reserved", changed(82, &[1]))
        .put("tail", changed(110, &[1]));
    assert_eq!(site.mount("").snapshot(), site.snapshot());
}

#[test]
fn a_macbinary_file_that_is_cut_short_keeps_its_sound_fork() {
    let site = Site::new();
    site.put("a", &letter().macbinary(2)[..260]);
    let mount = site.mount("");
    assert_eq!(mount.text("a/Letter"), "the data fork");
    mount.assert_damaged("a/..namedfork/rsrc", "cut short");
}

#[test]
fn macbinary_1_may_hold_a_prodos_file() {
    let site = Site::new();
    site.put("a", mac::MacFile { type_and_creator: b"p\x06\x20\0pdos", ..letter() }.macbinary(1));
    site.mount("").assert_xattrs("a/Letter", &["prodos.aux_type=0x2000"]);
}

#[test]
fn macbinary_1_may_be_padded_and_under_its_usual_name_cut_short() {
    let site = Site::new();
    site.put("padded", [letter().macbinary(1), vec![0x1A; 640]].concat());
    assert_all_are_letters(&site);
    site.put("cut.bin", &letter().macbinary(1)[..260]);
    site.mount("").assert_damaged("cut.bin/..namedfork/rsrc", "cut short");
}

#[test]
fn another_crc_16_is_no_problem_but_a_wrong_one_is() {
    let site = Site::new();
    let mut bytes = letter().macbinary(2);
    for (name, algorithm) in [("usb", &crc::CRC_16_USB), ("arc", &crc::CRC_16_ARC)] {
        let crc = crc::Crc::<u16>::new(algorithm).checksum(&bytes[..124]);
        put(&mut bytes, 124, &crc.to_be_bytes());
        site.put(name, &bytes);
    }
    assert_all_are_letters(&site);
    bytes[2] = b'B';
    site.put("wrong", bytes);
    let mount = site.mount("");
    assert_eq!(mount.text("wrong/Better"), "the data fork");
    assert_has(&mount.xattr("wrong", PROBLEM), "CRC");
}

#[test]
fn a_name_is_in_its_script_or_utf_8_or_mac_roman() {
    let site = Site::new();
    let names: [(&[u8], u8); 4] = [
        ("Tool™".as_bytes(), 0),
        (b"Caf\x8E", 0),
        (b"\x8F\x91\x97\xDE", 0x81),
        (b"\x84\xE0", 0x87),
    ];
    for (number, (name, script)) in names.into_iter().enumerate() {
        let mut bytes = mac::MacFile { name, resource: b"", ..letter() }.macbinary(3);
        bytes[106] = script;
        mac::seal(&mut bytes);
        site.put(number.to_string(), bytes);
    }
    assert_eq!(site.mount("").files(), ["0/Tool™", "1/Café", "2/書類", "3/Да"]);
    assert_eq!(site.mount("--encoding mac-roman").names("2"), ["èëóﬁ"]);
}

#[test]
fn a_secondary_header_and_a_comment_are_attributes() {
    let site = Site::new();
    let plain = letter().macbinary(2);
    let mut bytes = [&plain[..128], b"second", &[0; 122], &plain[128..], b"Hello"].concat();
    (bytes[100], bytes[121]) = (5, 6);
    mac::seal(&mut bytes);
    site.put("a", bytes);
    assert_all_are_letters(&site);
    site.mount("").assert_xattrs("a", &["macbinary.secondary_header=second", "xdg.comment=Hello"]);
}

#[test]
fn a_stream_may_hold_several_files() {
    let site = Site::new();
    for version in 1..=3 {
        let files = [mac::file("First", b"one", b""), mac::file("Second", b"two", b"")];
        site.put(version.to_string(), files.map(|file| file.macbinary(version)).concat());
    }
    let mount = site.mount("");
    for name in site.names("") {
        assert_eq!(["First", "Second"].map(|file| mount.sub(&name).text(file)), ["one", "two"]);
    }
    mount.assert_sound();
}

#[test]
fn macbinary_2_plus_holds_folders() {
    let site = Site::new();
    let [a, b, c] = ["A", "B", "C"].map(|name| mac::file(name, b"data", b"").macbinary(2));
    let bytes = mac::folder("Top", &[a, mac::folder("Inner", &[b]), c]);
    site.put("whole", &bytes).put("cut", &bytes[..384]);
    let mount = site.mount("");
    assert_eq!(mount.sub("whole").files(), ["Top/A", "Top/C", "Top/Inner/B"]);
    mount.sub("whole").assert_sound();
    assert_has(&mount.xattr("cut", PROBLEM), "inside the folder Top");
}
