//! Archives that are cut, joined, surrounded by junk, or at odds with their directory.

use std::io::{Cursor, Seek, SeekFrom};

use forge::zip::{self, Entry, STREAMED, archive, deflated, stored};
use forge::{noise, prose, put};

use crate::support::{MIB, PROBLEM, Site, assert_has};

const END_LEN: usize = 22;

fn pair() -> [Entry; 2] {
    [stored("A", "one"), Entry { flags: STREAMED, ..deflated("B", "two") }]
}

fn directory_start(zip: &[u8]) -> usize {
    u32::from_le_bytes(*zip[zip.len() - 6..].first_chunk().unwrap()) as usize
}

/// Puts `bytes` between the members and the directory.
fn with_insert(mut zip: Vec<u8>, bytes: &[u8]) -> Vec<u8> {
    let (start, field) = (directory_start(&zip), zip.len() - 6);
    put(&mut zip, field, &((start + bytes.len()) as u32).to_le_bytes());
    [&zip[..start], bytes, &zip[start..]].concat()
}

/// Asserts that `bytes` hold the members of [`pair`], and a problem with `words` or else none.
#[track_caller]
fn assert_holds_pair(bytes: &[u8], words: Option<&str>) {
    let site = Site::new();
    site.put("a.zip", bytes);
    let mount = site.mount("");
    assert_eq!([mount.text("a.zip/A"), mount.text("a.zip/B")], ["one", "two"]);
    match words {
        Some(words) => assert_has(&mount.text("a.zip/applefs-problems.txt"), words),
        None => assert_eq!(mount.names("a.zip"), ["A", "B"]),
    }
}

#[test]
fn junk_around_an_archive_is_named_and_padding_is_not() {
    let (zip, junk) =
        (archive(pair()), [&b"MZ PK\x03\x04 PK\x05\x06"[..], &noise(1, 988)].concat());
    assert_holds_pair(&[&junk[..], &zip].concat(), Some("1000 bytes at offset 0"));
    assert_holds_pair(&[&zip[..], &junk].concat(), Some("1000 bytes"));
    assert_holds_pair(&with_insert(zip.clone(), &junk), Some("1000 bytes"));
    assert_holds_pair(&[&junk[..], &zip, &noise(2, 2 * MIB)].concat(), Some("2097152 bytes"));
    assert_holds_pair(&[&zip[..], &[0x1A; 100]].concat(), None);
    assert_holds_pair(&[zip.clone(), vec![0; 2 * MIB]].concat(), None);

    let (before, end) = zip.split_at(zip.len() - END_LEN);
    assert_holds_pair(&[before, &junk, end].concat(), Some("1000 bytes"));
    let mut extractor = Cursor::new(junk);
    extractor.seek(SeekFrom::End(0)).unwrap();
    zip::write(&mut extractor, pair()).unwrap();
    assert_holds_pair(extractor.get_ref(), Some("1000 bytes at offset 0"));
}

#[test]
fn known_framing_is_no_problem() {
    let len = 32_u64.to_le_bytes();
    let signing_block = [&[0; 7][..], &len, b"signed!!", &len, b"APK Sig Block 42"].concat();
    assert_holds_pair(&with_insert(archive(pair()), &signing_block), None);
    let [a, b] = pair();
    let filler = Entry { is_listed: false, extra: vec![0; 40], ..stored("", "") };
    assert_holds_pair(&archive([a, filler, b]), None);
    assert_holds_pair(&[b"PK00".to_vec(), archive(pair())].concat(), None);
}

#[test]
fn a_directory_is_found_by_its_offset_if_its_length_is_wrong() {
    let mut zip = archive(pair());
    let (field, one_entry) = (zip.len() - 10, 47_u32);
    put(&mut zip, field, &one_entry.to_le_bytes());
    assert_holds_pair(&zip, None);
}

#[test]
fn joined_archives_show_the_members_of_both() {
    let [a, b] = pair();
    assert_holds_pair(&[archive([a.clone()]), archive([]), archive([b.clone()])].concat(), None);
    let (first, second) = (archive([a]), archive([b]));
    let cut = |zip: &[u8]| zip[..directory_start(zip)].to_vec();
    assert_holds_pair(&[cut(&first), second.clone()].concat(), Some("directory is missing"));
    assert_holds_pair(&[first, cut(&second)].concat(), Some("directory is missing"));
}

#[test]
fn a_download_that_started_again_keeps_its_names() {
    let zip = archive([stored("C", noise(1, 500))].into_iter().chain(pair()));
    assert_holds_pair(&[&zip[..300], &zip].concat(), Some("cut short"));
}

#[test]
fn a_member_that_the_directory_omits_is_shown_with_a_problem() {
    for omitted in 0..2 {
        let mut entries = pair();
        entries[omitted].is_listed = false;
        assert_holds_pair(&archive(entries), Some("does not list it"));
    }
}

#[test]
fn members_that_share_bytes_have_a_problem() {
    let mut zip = archive(pair().into_iter().chain([stored("C", "one")]));
    let last_offset = zip.len() - END_LEN - "C".len() - 4;
    put(&mut zip, last_offset, &[0; 4]);
    assert_holds_pair(&zip, Some("overlap"));
}

#[test]
fn no_cut_of_an_archive_of_archives_passes_for_sound() {
    let site = Site::new();
    let mut count = 0;
    for flags in [0, STREAMED] {
        let inner = |name| Entry { flags, ..stored(name, archive([stored("GAME", "game")])) };
        let zip = archive(["1.zip", "2.zip", "3.zip"].map(inner));
        for len in 4..zip.len() {
            site.put(format!("{flags}-{len}.zip"), &zip[..len]);
            count += 1;
        }
    }
    let mount = site.mount("");
    assert_eq!(mount.names("").len(), count);
    for name in mount.names("") {
        if mount.stat(&name).is_dir() {
            assert_has(&mount.text(format!("{name}/applefs-problems.txt")), "directory is missing");
            assert_eq!(mount.text(format!("{name}/1.zip/GAME")), "game");
            assert!(!mount.has(format!("{name}/GAME")), "{name}");
        } else {
            assert_has(&mount.xattr(&name, PROBLEM), "cut short");
        }
    }
}

#[test]
fn without_a_directory_whole_members_read_and_a_cut_one_can_be_salvaged() {
    let text = prose(1, 100_000);
    for flags in [0, STREAMED] {
        let zip = archive(pair().into_iter().chain([Entry { flags, ..deflated("C", &text) }]));
        let site = Site::new();
        site.put("a.zip", &zip[..zip.len() / 2]);
        assert_holds_pair(&site.read("a.zip"), Some("directory is missing"));
        site.mount("").assert_damaged("a.zip/C", "cut short");
        let start = site.mount("--salvage").read("a.zip/C");
        assert!(start.len() > 10_000 && text.starts_with(&start));
    }
}

#[test]
fn the_last_part_of_a_split_archive_names_what_it_lacks() {
    let site = Site::new();
    site.top.put("big", noise(1, 100_000)).put("small", "small");
    site.sh("zip -q -s 64k source/a.zip big small");
    let mount = site.mount("");
    mount.assert_damaged("a.zip/big", "another part");
    assert_eq!(mount.text("a.zip/small"), "small");
}
