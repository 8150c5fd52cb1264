//! DOS 3.3 and 3.2.

use forge::apple2_disks::{dos, dos_32, dos_400k, dos_sector, file};
use forge::{noise, prose, put};

use super::{mounted, salvaged};
use crate::support::{PROBLEM, Site, assert_has};

const NEXT: usize = 1;
const PAIRS: usize = 12;

fn entry(number: usize) -> usize {
    dos_sector(17, 15 - number / 7) + 11 + number % 7 * 35
}

fn first_list(image: &[u8], number: usize) -> usize {
    dos_sector(image[entry(number)].into(), image[entry(number) + 1].into())
}

#[test]
fn each_type_becomes_its_prodos_type() {
    let types = [
        ("T", 0x04, 0),
        ("I", 0xFA, 0),
        ("A", 0xFC, 0x0801),
        ("B", 0x06, 0x0300),
        ("S", 0xF2, 0),
        ("R", 0xFE, 0),
        ("A", 0xF3, 0),
        ("B", 0xF4, 0),
    ];
    let data = prose(1, 512);
    let files = types.map(|(_, kind, aux)| file(format!("F{kind}"), &data).typed(kind, aux));
    let site = Site::new();
    let mount = mounted(&site, dos(files));
    for (letter, kind, aux) in types {
        let name = format!("F{kind}");
        assert_eq!(mount.read(&name), data, "{name}");
        let wanted = [
            format!("dos.type={letter}"),
            format!("prodos.file_type=0x{kind:02X}"),
            format!("prodos.aux_type=0x{aux:04X}"),
        ];
        mount.assert_xattrs(&name, &wanted.each_ref().map(String::as_str));
    }
    mount.assert_xattrs("", &["applefs.format=DOS 3.3", "apple.volume=254", "applefs.container=-"]);
    mount.assert_sound();
}

#[test]
fn thirteen_sectors_and_thirty_two_read_like_sixteen() {
    let files = || [file("BIG", noise(1, 40_000)), file("LOCKED", "x").locked()];
    let site = Site::new();
    site.put("a.d13", dos_32(files())).put("b.po", [dos_400k([]), dos_400k(files())].concat());
    let mount = site.mount("--all");
    assert_eq!(mount.names("b.po"), ["DOS", "DOS (1)"]);
    for (path, title) in [("a.d13", "DOS 3.2"), ("b.po/DOS (1)", "DOS 3.3")] {
        let disk = mount.sub(path);
        assert_eq!(disk.xattr("", "applefs.format"), title);
        assert_eq!(disk.read("BIG"), noise(1, 40_000));
        assert_eq!(disk.xattr("LOCKED", "prodos.access"), "0x01");
    }
}

#[test]
fn text_ends_at_its_first_zero_unless_more_follows() {
    let records = |gap: usize| [&b"ONE"[..], &vec![0; gap - 3], &[0xC1; 256]].concat();
    let files = [
        file("PLAIN", b"\xC8\xC9\x8D\0junk"),
        file("EMPTY", ""),
        file("DENSE", records(256)),
        file("HOLES", records(100 * 1024)).sparse(),
    ];
    let site = Site::new();
    let mount = mounted(&site, dos(files.map(|file| file.typed(0x04, 0))));
    assert_eq!(mount.read("PLAIN"), b"\xC8\xC9\x8D");
    assert_eq!(mount.read("EMPTY"), b"");
    assert_eq!(mount.read("DENSE"), records(256));
    assert!(mount.read("HOLES") == records(100 * 1024));
}

#[test]
fn a_recorded_length_is_limited_to_the_sectors_and_raw_has_them_all() {
    let mut image = dos([file("LONG", noise(1, 300)), file("SLIVER", noise(2, 300))]);
    put(&mut image, dos_sector(18, 14) + 2, &[0xFF, 0xFF]);
    put(&mut image, dos_sector(18, 11) + 2, &[15, 0]);
    let site = Site::new();
    let mount = mounted(&site, image);
    assert_eq!(mount.read("LONG"), [noise(1, 300), vec![0; 208]].concat());
    assert_eq!(mount.read("SLIVER"), noise(2, 15));
    let raw = [vec![0, 0x20, 15, 0], noise(2, 300), vec![0; 208]].concat();
    assert_eq!(mount.read("..raw/SLIVER"), raw);
    assert_eq!(mount.names(""), ["LONG", "SLIVER"]);
    mount.assert_sound();
}

#[test]
fn names_are_made_plain_and_may_repeat() {
    // The writer turns each high bit over, so these are inverse and flashing.
    let names = [&b"\x81\xC2\xB1"[..], b"A/B", b"X\x08", b"TWIN", b"TWIN"];
    let site = Site::new();
    let mount = mounted(&site, dos(names.iter().zip(1..).map(|(name, byte)| file(name, [byte]))));
    let names = mount.names("");
    assert_eq!([&names[..3], &names[4..]].concat(), ["A:B", "AB1", "TWIN", "X␈"]);
    assert_eq!(mount.read(&names[3]), [5]);
    assert_eq!(mount.read(format!("..raw/{}", names[3]))[4], 5);
}

#[test]
fn deleted_files_and_junk_after_the_end_are_not_listed() {
    let mut image = dos(["KEPT", "DELETED", "LAST", "UNUSED", "JUNK"].map(|name| file(name, name)));
    image[entry(1)] = 0xFF;
    image[entry(3)] = 0;
    put(&mut image, dos_sector(17, 15) + NEXT, &[99, 99]);
    let list = first_list(&image, 0);
    put(&mut image, list + PAIRS + 10, &[99, 99]);
    let site = Site::new();
    let mount = mounted(&site, image);
    assert_eq!(mount.names(""), ["KEPT", "LAST"]);
    assert_eq!(mount.read("..raw/KEPT").len(), 256);
    mount.assert_sound();
}

#[test]
fn a_bad_pointer_fails_only_its_file() {
    let data = noise(1, 32_000);
    let mut image = dos(["PAIR", "LOOP", "SOUND"].map(|name| file(name, &data)));
    let (pair, looped) = (first_list(&image, 0), first_list(&image, 1));
    put(&mut image, pair + PAIRS + 2, &[40, 3]);
    image.copy_within(entry(1)..entry(1) + 2, looped + NEXT);
    put(&mut image, entry(3), &[&[99, 0, 0][..], &[0xAD; 30]].concat());
    let site = Site::new();
    let mount = mounted(&site, image);
    mount.assert_damaged("PAIR", "off the disk, to track 40, sector 3");
    mount.assert_damaged("LOOP", "loops back");
    mount.assert_damaged(&"-".repeat(30), "off the disk, at track 99");
    assert!(mount.read("SOUND") == data);
    assert!(salvaged(&site, "PAIR") == [&data[..252], &[0; 256], &data[508..]].concat());
    assert!(salvaged(&site, "LOOP").starts_with(&data[..122 * 256 - 4]));
}

#[test]
fn a_loop_in_the_catalogue_ends_the_listing() {
    let mut image = dos((0..20).map(|number| file(format!("F{number}"), "data")));
    put(&mut image, dos_sector(17, 14) + NEXT, &[17, 15]);
    let site = Site::new();
    let mount = mounted(&site, image);
    assert_has(&mount.xattr("", PROBLEM), "loops back to track 17, sector 15");
    assert_eq!(mount.names("").iter().filter(|name| name.starts_with('F')).count(), 14);
    assert_eq!(mount.text("F13"), "data");
}

#[test]
fn files_that_share_their_lists_cannot_multiply_the_work() {
    let sparse = [vec![0; 100 * 122 * 256], vec![1]].concat();
    let first = file("F0", sparse).typed(0x04, 0).sparse();
    let others = (1..105).map(|number| file(format!("F{number}"), "data"));
    let mut image = dos([first].into_iter().chain(others));
    (1..104).for_each(|number| image.copy_within(entry(0)..entry(0) + 3, entry(number)));
    let site = Site::new();
    let mount = mounted(&site, image);
    mount.assert_damaged("F103", "too many other files");
    assert_eq!(mount.text("F104"), "data");
}
