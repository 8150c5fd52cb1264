//! ProDOS.

use forge::apple2_disks::{file, folder, prodos, prodos_volume};
use forge::binary2::date;
use forge::{noise, put};

use super::{mounted, salvaged};
use crate::support::{PROBLEM, Site, assert_has};

/// The first that a 140K disk gives out.
const FIRST_BLOCK: usize = 7;
const KEY_BLOCK: usize = 0x11;
const LEN: usize = 0x15;

fn entry(block: usize, place: usize) -> usize {
    block * 512 + 4 + place * 39
}

#[test]
fn files_of_every_storage_type_are_read() {
    let lens = [0, 1, 512, 513, 131_072, 131_073, 300_000];
    let files = lens.map(|len| file(format!("L{len}"), noise(1, len)));
    let site = Site::new();
    let mount = mounted(&site, prodos_volume("Big.One", 1600, files));
    for len in lens {
        assert!(mount.read(format!("L{len}")) == noise(1, len), "{len}");
    }
    mount.assert_xattrs("", &["applefs.format=ProDOS", "apple.volume=Big.One"]);
    mount.assert_sound();
}

#[test]
fn holes_and_a_length_past_the_last_block_read_as_zeros() {
    let sparse = [vec![0; 400_000], noise(1, 600), vec![0; 200_000]].concat();
    let mut image = prodos([file("SPARSE", &sparse).sparse(), file("SEED", "seed")]);
    put(&mut image, entry(2, 2) + LEN, &[0, 0, 1]);
    let site = Site::new();
    let mount = mounted(&site, image);
    assert!(mount.read("SPARSE") == sparse);
    assert!(mount.read("SEED") == [&b"seed"[..], &[0; 65_532]].concat());
}

#[test]
fn folders_forks_and_attributes_arrive() {
    let forked = file("Read.Me", "data")
        .typed(0x50, 0x5445)
        .resource(noise(1, 2000))
        .finder_info(*b"TEXTttxt\0\0\0\0\0\0\0\0")
        .created(date(88, 2, 29, 1, 2))
        .modified(date(3, 12, 31, 23, 59))
        .locked();
    let many = (0..60).map(|number| file(format!("F{number}"), [number]));
    let site = Site::new();
    let mount = mounted(&site, prodos([folder("Docs", [forked, folder("MANY", many)])]));
    assert_eq!(mount.names("Docs/MANY").len(), 60);
    assert_eq!(mount.read("Docs/MANY/F59"), [59]);
    assert_eq!(mount.text("Docs/Read.Me/Read.Me"), "data");
    assert_eq!(mount.read("Docs/Read.Me/..namedfork/rsrc"), noise(1, 2000));
    let wanted = [
        "prodos.file_type=0x50",
        "prodos.aux_type=0x5445",
        "prodos.access=0x21",
        "prodos.storage_type=0x05",
        "mac.creator=ttxt",
        "apple.created=1988-02-29T01:02:00",
        "apple.modified=2003-12-31T23:59:00",
    ];
    mount.assert_xattrs("Docs/Read.Me/Read.Me", &wanted);
    mount.assert_sound();
}

#[test]
fn a_short_image_fails_only_the_files_that_it_lacks() {
    let image = prodos([file("WHOLE", noise(1, 1024)), file("CUT", noise(2, 1024))]);
    let site = Site::new();
    let mount = mounted(&site, &image[..(FIRST_BLOCK + 5) * 512]);
    assert_eq!(mount.read("WHOLE"), noise(1, 1024));
    mount.assert_damaged("CUT", "past the end");
    assert_eq!(salvaged(&site, "CUT"), [noise(2, 512), vec![0; 512]].concat());
}

#[test]
fn a_bad_pointer_fails_only_its_file() {
    let data = noise(1, 1536);
    let mut image = prodos(["DATA", "KEY", "TYPE", "SOUND"].map(|name| file(name, &data)));
    image[FIRST_BLOCK * 512 + 256 + 1] = 2;
    put(&mut image, entry(2, 2) + KEY_BLOCK, &[0xFF, 0xFF]);
    image[entry(2, 3)] = 0x94;
    let site = Site::new();
    let mount = mounted(&site, image);
    mount.assert_damaged("DATA", "off the disk, to block 521");
    mount.assert_damaged("KEY", "off the disk, to block 65535");
    mount.assert_damaged("TYPE", "storage type 9");
    assert_eq!(mount.read("SOUND"), data);
    assert_eq!(salvaged(&site, "DATA"), [&data[..512], &[0; 512], &data[1024..]].concat());
}

#[test]
fn a_damaged_folder_keeps_what_can_be_listed() {
    let children = || (0..20).map(|number| file(format!("F{number}"), ""));
    let sound = prodos([folder("DIR", children()), file("AFTER", noise(1, 512))]);
    let next = FIRST_BLOCK * 512 + 2;
    for (offset, block, cause, count) in [
        (next, FIRST_BLOCK, "loops back to block 7", 12),
        (next, 999, "off the disk, to block 999", 12),
        (next, FIRST_BLOCK + 22, "no part of it", 12),
        (next, 0, "12 of the 20 entries", 12),
        (entry(2, 1) + KEY_BLOCK, 2, "loops back to block 2", 0),
    ] {
        let mut image = sound.clone();
        put(&mut image, offset, &(block as u16).to_le_bytes());
        let site = Site::new();
        let mount = mounted(&site, image);
        assert_has(&mount.xattr("", PROBLEM), "The folder DIR is damaged.");
        assert_has(&mount.xattr("", PROBLEM), cause);
        assert_eq!(mount.names("DIR").len(), count, "{cause}");
        assert_eq!(mount.read("AFTER"), noise(1, 512));
    }
}

#[test]
fn cross_linked_folders_are_listed_once() {
    let nest = (0..40).fold(file("END", "end"), |inner, _| folder("A", [inner, folder("B", [])]));
    let mut image = prodos([nest]);
    for block in FIRST_BLOCK..FIRST_BLOCK + 39 {
        put(&mut image, entry(block, 2) + KEY_BLOCK, &[block as u8 + 1, 0]);
    }
    let site = Site::new();
    let mount = mounted(&site, image);
    assert_eq!(mount.files().iter().filter(|path| path.ends_with("END")).count(), 1);
    assert_has(&mount.xattr("", PROBLEM), "loops back");
}

#[test]
fn files_that_share_an_index_cannot_multiply_the_work() {
    let mut image = prodos((0..40).map(|number| file(format!("F{number}"), "data")));
    put(&mut image, 200 * 512, &[201; 128]);
    put(&mut image, 201 * 512, &[202; 256]);
    for slot in 1..40 {
        let entry = entry(2 + slot / 13, slot % 13);
        image[entry] += 0x20;
        put(&mut image, entry + KEY_BLOCK, &[200, 0, 0, 0, 0xFF, 0xFF, 0xFF]);
    }
    let site = Site::new();
    let mount = mounted(&site, image);
    mount.assert_damaged("F38", "too many other files");
    assert_eq!(mount.text("F39"), "data");
}
