//! Compact Pro.

use forge::compact_pro::{File, archive, archive_with, file, folder};
use forge::mac::{self, MacFile};
use forge::{mixture, noise, prose};

use crate::support::{PROBLEM, Site, assert_has};

const FLAGS: &str = "--formats default,compactpro";

/// Without LZH, so that a test knows where each byte is.
fn plain<'a>(name: &'a str, data: &'a [u8], resource: &'a [u8]) -> File<'a> {
    File { has_lzh: false, ..file(name, data, resource) }
}

fn flipped(mut bytes: Vec<u8>, place: usize) -> Vec<u8> {
    bytes[place] ^= 1;
    bytes
}

#[test]
fn both_forks_read_as_unar_reads_them() {
    let site = Site::new();
    let escapes: Vec<u8> = noise(3, 5000).iter().map(|byte| 0x80 | byte & 3).collect();
    let (data, resource) = (mixture(1, 500_000), [mixture(2, 9000), escapes].concat());
    let entries = [file("LZH", &data, &resource).into(), plain("Runs", &data, &resource).into()];
    site.put("A.cpt", archive(&entries));
    site.sh("unar -q -D -k hidden -o peer source/A.cpt");
    let mount = site.mount(FLAGS);
    for name in ["LZH", "Runs"] {
        assert!(mount.read(format!("A.cpt/{name}/{name}")) == data);
        assert!(mount.read(format!("A.cpt/{name}/..namedfork/rsrc")) == resource);
        assert!(site.top.read(format!("peer/{name}")) == data);
        assert!(site.top.read(format!("peer/._{name}")).ends_with(&resource));
    }
    mount.assert_sound();
}

#[test]
fn it_brings_folders_names_attributes_and_a_comment() {
    let site = Site::new();
    let mac = MacFile {
        name: b"Caf\x8E 1/2",
        type_and_creator: b"APPLdemo",
        data: b"",
        resource: b"code",
    };
    let inner = folder("Inner", [file("Deep", b"deep", b"").into()]);
    let entries = [
        folder("Outer", [inner, folder("Bare", []), file("Empty", b"", b"").into()]),
        File { mac, finder_flags: 0x2100, ..file("", b"", b"") }.into(),
    ];
    site.put("no extension", archive_with(&entries, b"One\rTwo"));
    let mount = site.mount(FLAGS);
    let top = mount.sub("no extension");
    assert_eq!(
        top.files(),
        ["Café 1:2/..namedfork/rsrc", "Café 1:2/Café 1:2", "Outer/Empty", "Outer/Inner/Deep"]
    );
    assert!(top.names("Outer/Bare").is_empty());
    assert_eq!(top.read("Café 1:2/..namedfork/rsrc"), b"code");
    top.assert_xattrs(
        "Café 1:2",
        &[
            "mac.type=APPL",
            "mac.creator=demo",
            "mac.finder_flags=0x2100",
            "apple.created=1994-03-13T15:09:26",
            "apple.modified=1994-03-14T15:09:26",
        ],
    );
    mount.assert_xattrs("no extension", &["applefs.format=Compact Pro", "xdg.comment=One\nTwo"]);
    mount.assert_sound();
}

#[test]
fn it_opens_in_a_self_extractor_and_with_padding_but_only_on_request() {
    let site = Site::new();
    let packed = archive(&[file("F", b"text", b"").into()]);
    site.put("A.sea.bin", mac::file("A.sea", &packed, b"extractor").macbinary(2))
        .put("B.cpt", [&packed[..], &[0x1A; 300]].concat());
    assert_eq!(site.sh(&format!("applefs cat {FLAGS} source/A.sea.bin/A.sea/F")), "text");
    assert_eq!(site.sh(&format!("applefs cat {FLAGS} source/B.cpt/F")), "text");
    site.sh(&format!("applefs check {FLAGS} source"));
    assert_eq!(site.mount("").read("B.cpt").len(), packed.len() + 300);
}

#[test]
fn damage_to_either_fork_fails_both_and_no_other_file() {
    let site = Site::new();
    let both = archive(&[plain("F", b"data", b"rsrc").into(), plain("G", b"good", b"").into()]);
    site.put("resource", flipped(both.clone(), 8))
        .put("data", flipped(both, 12))
        .put("only data", flipped(archive(&[plain("F", b"data", b"").into()]), 8))
        .put("only resource", flipped(archive(&[plain("F", b"", b"rsrc").into()]), 8));
    let mount = site.mount(FLAGS);
    for folder in ["resource", "data"].map(|name| mount.sub(name)) {
        folder.assert_damaged("F/F", "CRC");
        folder.assert_damaged("F/..namedfork/rsrc", "CRC");
        assert_eq!(folder.read("G"), b"good");
    }
    mount.assert_damaged("only data/F", "CRC");
    mount.assert_damaged("only resource/F/..namedfork/rsrc", "CRC");
}

#[test]
fn salvage_gives_a_fork_whose_other_fork_is_lost() {
    let site = Site::new();
    let data = prose(1, 5000);
    let mut bytes = archive(&[file("F", &data, b"resource").into()]);
    bytes[8] = 0xFF;
    site.put("A.cpt", bytes);
    let mount = site.mount(&format!("{FLAGS} --salvage"));
    assert!(mount.read("A.cpt/F/F") == data);
    assert_has(&mount.xattr("A.cpt/F/F", PROBLEM), "resource fork, which is damaged");
}

#[test]
fn encrypted_files_and_those_of_other_parts_are_listed_and_fail() {
    let site = Site::new();
    let entries = [
        File { is_encrypted: true, ..file("Secret", b"12345", b"") }.into(),
        File { volume: 2, ..file("Away", b"123", b"") }.into(),
    ];
    site.put("A.cpt", archive(&entries));
    let mount = site.mount(FLAGS);
    for (path, len, cause) in [("A.cpt/Secret", 5, "encrypted"), ("A.cpt/Away", 3, "part 2")] {
        assert_eq!(mount.stat(path).len(), len);
        mount.assert_xattrs(path, &["mac.type=TEXT"]);
        mount.assert_damaged(path, cause);
    }
    assert!(!mount.text("A.cpt/applefs-problems.txt").contains("no file"));
}

#[test]
fn a_damaged_directory_is_a_problem_only_under_the_formats_name() {
    let site = Site::new();
    let whole = archive(&[plain("F", b"text", b"").into(), plain("G", b"more", b"").into()]);
    let damaged = [
        ("changed", flipped(whole.clone(), 16), "fails its CRC"),
        ("short", whole[..whole.len() - 1].to_vec(), "1 of its 2 entries"),
        ("lost", whole[..14].to_vec(), "directory is missing"),
    ];
    for (name, bytes, _) in &damaged {
        site.put(name, bytes).put(format!("{name}.cpt"), bytes);
    }
    let mount = site.mount(FLAGS);
    for (name, bytes, cause) in damaged {
        assert_has(&mount.xattr(format!("{name}.cpt"), PROBLEM), cause);
        assert_eq!(mount.read(name), bytes);
        assert!(mount.xattr_bytes(name, PROBLEM).is_err());
    }
    assert_eq!([mount.read("changed.cpt/F"), mount.read("short.cpt/F")], [b"text"; 2]);
}

#[test]
fn bytes_that_belong_to_no_file_are_named() {
    let site = Site::new();
    site.put("A.cpt", [archive(&[file("F", b"text", b"").into()]), noise(1, 3000)].concat());
    assert_has(&site.mount(FLAGS).xattr("A.cpt", PROBLEM), "The 3000 bytes at offset");
}

#[test]
fn folders_nested_without_end_meet_a_limit() {
    let site = Site::new();
    let wide = vec![folder("", []); 10_000];
    site.put("A.cpt", archive(&(0..110).fold(wide, |inside, _| vec![folder("D", inside)])));
    assert_has(&site.mount(FLAGS).xattr("A.cpt", PROBLEM), "limit of 1000000 folders");
}
