//! CP/M.

use forge::apple2_disks::{cpm, dos_sector, file};
use forge::{noise, put};

use super::{mounted, salvaged};
use crate::support::{Site, assert_has};

/// One of the first eight.
fn entry(number: usize) -> usize {
    dos_sector(3, 0) + number * 32
}

#[test]
fn it_reads_what_cpmtools_writes() {
    let site = Site::new();
    site.top.put("big", noise(1, 40_001)).put("small", "small");
    for (layout, name) in [("apple-do", "a.do"), ("apple-po", "b.po")] {
        site.put(name, vec![0xE5; 143_360]);
        site.sh(&format!(
            "mkfs.cpm -f {layout} source/{name}
             cpmcp -f {layout} source/{name} small 0:gone
             cpmcp -f {layout} source/{name} big 0:big.com
             cpmcp -f {layout} source/{name} small 7:small
             cpmrm -f {layout} source/{name} 0:gone
             cpmchattr -f {layout} source/{name} r 0:big.com"
        ));
        let mount = site.mount("--all");
        let disk = mount.sub(name);
        assert_eq!(disk.files(), ["7/SMALL", "BIG.COM"]);
        assert!(disk.read("BIG.COM") == noise(1, 40_001));
        assert_eq!(disk.text("7/SMALL"), "small");
        disk.assert_xattrs("BIG.COM", &["prodos.file_type=0x00", "prodos.access=0x01"]);
        assert_eq!(disk.xattr("", "applefs.format"), "CP/M");
    }
}

#[test]
fn cpmtools_reads_what_forge_writes() {
    let site = Site::new();
    site.put("a.do", cpm([file("BIG.COM", noise(1, 40_001)).user(3)]));
    site.sh("cpmcp -f apple-do source/a.do 3:big.com big");
    assert!(site.top.read("big") == noise(1, 40_001));
}

#[test]
fn a_file_may_have_holes_and_wrap_round_to_the_system_tracks() {
    let sparse = [noise(1, 1024), vec![0; 20_480], noise(2, 100)].concat();
    let site = Site::new();
    let mount =
        mounted(&site, cpm([file("HOLES", &sparse).sparse(), file("FULL", noise(3, 136 * 1024))]));
    assert!(mount.read("HOLES") == sparse);
    assert!(mount.read("FULL") == noise(3, 136 * 1024));
}

#[test]
fn labels_dates_and_reservations_are_not_files() {
    let mut image = cpm([file("A.TXT", "text"), file("cp/m.sys", [1; 1024]).user(31)]);
    put(&mut image, entry(2), &[&b"\x20WORK       \x31"[..], &[0; 19]].concat());
    put(&mut image, entry(3), &[&b"\x21\x01\0\x09\x30\x6E\x01\x23\x59"[..], &[0; 23]].concat());
    let site = Site::new();
    let mount = mounted(&site, image);
    assert_eq!(mount.files(), ["A.TXT"]);
    assert_eq!(mount.xattr("", "apple.volume"), "WORK");
    let dates = ["apple.created=1978-01-01T09:30:00", "apple.modified=1979-01-01T23:59:00"];
    mount.assert_xattrs("A.TXT", &dates);
    mount.assert_sound();
}

#[test]
fn damage_fails_only_the_files_that_may_need_it() {
    let files = [("BLOCK", 2048), ("HEAD", 20_000), ("TAIL", 20_000), ("SOUND", 9), ("MORE", 9)];
    let mut image = cpm(files.map(|(name, len)| file(name, noise(1, len))));
    image[entry(0) + 16] = 200;
    image[entry(1)] = 0x77;
    image[entry(4)] = 0x77;
    let site = Site::new();
    let mount = mounted(&site, image);
    assert_has(&mount.text("applefs-problems.txt"), "Entry 2 of the directory is damaged.");
    mount.assert_damaged("BLOCK", "off the disk, to block 200");
    mount.assert_damaged("HEAD", "directory is damaged");
    mount.assert_damaged("TAIL", "directory is damaged");
    assert_eq!(mount.read("SOUND"), noise(1, 9));
    assert_eq!(salvaged(&site, "BLOCK"), [&[0; 1024], &noise(1, 2048)[1024..]].concat());
}
