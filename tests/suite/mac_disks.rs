//! Macintosh file systems and partition maps.

mod damage;
mod hfsutils;
mod large;
mod raw_cd;

use forge::mac::{MacFile, file};
use forge::mac_disks::{Item, Volume, hfs, mfs, old_partition_map, partition_map};
use forge::{noise, put};

use crate::support::{PROBLEM, Site, assert_has};

const KIB: usize = 1024;

fn named(name: &str) -> Vec<u8> {
    Volume { name, ..Volume::new(100 * KIB, &[file("File", name.as_bytes(), b"")]) }.hfs()
}

#[test]
fn forks_and_attributes_arrive_as_from_any_archive() {
    let (site, data, resource) = (Site::new(), noise(1, 5000), noise(2, 3000));
    let letter = file("Letter", &data, &resource);
    let mut volume = Volume { block_len: 1536, ..Volume::new(400 * KIB, &[]) };
    volume.items = vec![Item { file: letter, finder_flags: 0x4000, is_locked: true }];
    site.put("HFS", volume.hfs()).put("MFS", volume.mfs());
    let mount = site.mount("--all");
    for format in ["HFS", "MFS"] {
        mount
            .assert_xattrs(format, &[&format!("applefs.format={format}"), "apple.volume=Untitled"]);
        let disk = mount.sub(format);
        assert!(disk.read("Letter/Letter") == data);
        assert!(disk.read("Letter/..namedfork/rsrc") == resource);
        let wanted =
            ["mac.type=TEXT", "mac.creator=ttxt", "mac.finder_flags=0x4000", "mac.locked=1"];
        disk.assert_xattrs("Letter/Letter", &wanted);
        assert_has(&disk.xattr("Letter/Letter", "apple.created"), "1994-03-14");
        assert_has(&disk.xattr("Letter/Letter", "apple.modified"), "1994-03-15");
    }
    mount.assert_sound();
    let paired = site.mount("--all --layout appledouble");
    assert_eq!(paired.names("HFS"), ["._Letter", "Letter"]);
    assert!(paired.read("HFS/._Letter") == paired.read("MFS/._Letter"));
    assert_eq!(site.mount("").snapshot(), site.snapshot());
}

#[test]
fn folders_nest_and_keep_their_attributes() {
    let site = Site::new();
    site.put("d", hfs(&[file("A:B:Deep", b"deep", b""), file("A:..:Up", b"up", b"")]));
    let mount = site.mount("--all");
    assert_eq!(mount.text("d/A/B/Deep"), "deep");
    assert_eq!(mount.sub("d/A").files().len(), 2);
    assert_has(&mount.xattr("d/A/B", "apple.modified"), "1994-03-15");
    mount.assert_xattrs("d/A/B", &["mac.type=-", "apple.name=B"]);
}

#[test]
fn names_are_mac_roman_unless_an_encoding_is_given() {
    let site = Site::new();
    let files = [MacFile { name: b"\x83\x80/2", ..file("", b"x", b"") }];
    site.put("h", hfs(&files)).put("m", mfs(&files));
    let (roman, japanese) = (site.mount("--all"), site.mount("--all --encoding shift_jis"));
    assert_eq!(roman.files(), ["h/ÉÄ:2", "m/ÉÄ:2"]);
    assert_eq!(japanese.files(), ["h/ム:2", "m/ム:2"]);
}

#[test]
fn forks_and_the_catalogue_continue_in_the_overflow_file() {
    let (site, data, resource) = (Site::new(), noise(1, 20_000), noise(2, 9000));
    let names: Vec<_> = (0..40).map(|number| format!("{number:02}")).collect();
    let mut files: Vec<_> = names.iter().map(|name| file(name, name.as_bytes(), b"")).collect();
    files.push(file("Big", &data, &resource));
    let volume = Volume { is_fragmented: true, ..Volume::new(400 * KIB, &files) };
    site.put("h", volume.hfs()).put("m", volume.mfs());
    let mount = site.mount("--all");
    for disk in ["h", "m"].map(|name| mount.sub(name)) {
        assert!(disk.read("Big/Big") == data && disk.read("Big/..namedfork/rsrc") == resource);
        names.iter().for_each(|name| assert_eq!(disk.text(name), *name));
    }
    mount.assert_sound();
}

#[test]
fn each_kind_of_map_gives_a_folder_for_each_volume() {
    let (site, one, two) = (Site::new(), named("One"), named("Two"));
    let partitions = [
        ("Macintosh", "Apple_Driver43", &[1; 2048][..]),
        ("MacOS", "Apple_HFS", &one),
        ("MacOS", "Apple_HFS", &two),
        ("", "ISO", &[1; 2048]),
        ("Extra", "Apple_FREE", &[0; 2048]),
    ];
    let mut misstated = partition_map(512, &partitions);
    put(&mut misstated, 2, &2048_u16.to_be_bytes());
    site.put("disk", partition_map(512, &partitions))
        .put("cd", partition_map(2048, &partitions))
        .put("misstated", misstated)
        .put("old", old_partition_map(&[&one, &two]));
    let mount = site.mount("--all");
    for name in site.names("") {
        assert_eq!(mount.sub(&name).files(), ["One/File", "Two/File"], "{name}");
        assert_eq!(mount.sub(&name).text("Two/File"), "Two");
    }
    mount.assert_sound();
}

#[test]
fn a_partition_that_cannot_be_read_is_named() {
    let (site, one) = (Site::new(), named("One"));
    let mut disk = partition_map(
        512,
        &[("MacOS", "Apple_HFS", &one), ("Root", "Apple_UNIX_SVR2", &[1; 4096])],
    );
    site.put("unix", &disk);
    disk[3 * 512] = 0;
    site.put("garbled", &disk);
    let mount = site.mount("--all");
    assert_eq!([mount.text("garbled/File"), mount.text("unix/File")], ["One"; 2]);
    assert_has(&mount.xattr("unix", PROBLEM), "Partition Root");
    assert_has(&mount.xattr("garbled", PROBLEM), "Partition 2");
}

#[test]
fn a_shell_around_hfs_plus_says_so() {
    let (site, mut disk) = (Site::new(), named("Shell"));
    put(&mut disk, 1024 + 124, b"H+");
    site.put("d", disk);
    let mount = site.mount("--all");
    assert_has(&mount.xattr("d", PROBLEM), "HFS+");
    assert_eq!(mount.text("d/File"), "Shell");
}

#[test]
fn a_signature_alone_makes_no_disk() {
    let site = Site::new();
    for (name, at, mark) in
        [("h", 1024, b"BD"), ("m", 1024, b"\xD2\xD7"), ("p", 512, b"PM"), ("t", 512, b"TS")]
    {
        let mut bytes = noise(1, 400 * KIB);
        put(&mut bytes, at, mark);
        site.put(name, bytes);
    }
    assert_eq!(site.mount("--all").snapshot(), site.snapshot());
}
