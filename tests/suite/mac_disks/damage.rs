//! Damage fails what needs it, and nothing else.

use forge::mac::file;
use forge::mac_disks::{Volume, hfs, mfs, partition_map};
use forge::{Random, noise, put};

use crate::support::{PROBLEM, Site, assert_has, setting};

const PROBLEMS_FILE: &str = "applefs-problems.txt";
const FILE_COUNT: usize = 30;
/// In a file's record.
const DATA_LEN: usize = 26;
const DATA_EXTENTS: usize = 74;
const MFS_MAP: usize = 1088;

fn find(disk: &[u8], bytes: &[u8]) -> usize {
    disk.windows(bytes.len()).position(|window| window == bytes).unwrap()
}

/// Where the first key with that name has its parent's ID, and where its record starts.
fn record(disk: &[u8], name: &str) -> (usize, usize) {
    let at = find(disk, &[&[name.len() as u8], name.as_bytes()].concat());
    (at - 4, (at + 1 + name.len()).next_multiple_of(2))
}

fn node_of(disk: &[u8], name: &str) -> usize {
    record(disk, name).0 / 512 * 512
}

/// Four files fit in a node.
fn many_files() -> Vec<u8> {
    let names: Vec<_> = (0..FILE_COUNT).map(|number| format!("F{number:02}")).collect();
    hfs(&names.iter().map(|name| file(name, b"data", b"")).collect::<Vec<_>>())
}

fn changed(disk: &[u8], at: usize, bytes: &[u8]) -> Vec<u8> {
    let mut disk = disk.to_vec();
    put(&mut disk, at, bytes);
    disk
}

#[test]
fn a_broken_chain_of_leaves_loses_only_what_is_gone() {
    let (site, disk) = (Site::new(), many_files());
    let (header, node) = (node_of(&disk, "F00") - 512, node_of(&disk, "F12"));
    let cases = [
        ("in a loop", node, &[0, 0, 0, 1][..], 0),
        ("Node 16777216", node, &[1, 0, 0, 0], 0),
        ("chain of nodes", node, &[0; 4], 0),
        ("header of the catalogue", header, &[0; 512], 0),
        ("is lost", node, &[0; 512], 4),
        ("damaged record", record(&disk, "F12").1, &[9], 1),
        ("lost 3 of its items", node + 10, &[0, 1], 3),
    ];
    cases.iter().for_each(|&(cause, at, bytes, _)| _ = site.put(cause, changed(&disk, at, bytes)));
    let mount = site.mount("--all");
    for (cause, .., lost) in cases {
        assert_has(&mount.xattr(cause, PROBLEM), cause);
        let mut names = mount.names(cause);
        assert_eq!(names.pop().unwrap(), PROBLEMS_FILE);
        assert_eq!(names.len(), FILE_COUNT - lost, "{cause}");
        names.iter().for_each(|name| assert_eq!(mount.sub(cause).text(name), "data"));
    }
}

#[test]
fn a_freed_leaf_is_not_brought_back() {
    let (site, mut disk) = (Site::new(), many_files());
    let (header, node) = (node_of(&disk, "F00") - 512, node_of(&disk, "F12"));
    let (number, node_map) = ((node - header) / 512, header + 248);
    disk[node_map + number / 8] &= !(0x80 >> (number % 8));
    put(&mut disk, node - 512, &[0; 4]);
    site.put("d", disk);
    let mount = site.mount("--all");
    assert!(!mount.has("d/F12") && mount.has("d/F29"));
}

#[test]
fn orphans_and_folders_inside_themselves_are_shown_at_the_top() {
    let site = Site::new();
    let disk = hfs(&[file("Outer:Inner:File", b"data", b"")]);
    let moved = |name, parent: u32| changed(&disk, record(&disk, name).0, &parent.to_be_bytes());
    site.put("orphan", moved("File", 999))
        .put("loop", moved("Outer", 17))
        .put("thread", changed(&disk, record(&disk, "Outer").1, &[9]));
    let mount = site.mount("--all");
    assert_eq!(mount.text("orphan/Lost folder 999/File"), "data");
    assert_has(&mount.xattr("orphan", PROBLEM), "missing from the catalogue");
    assert_eq!(mount.text("loop/Lost folder 17/File"), "data");
    assert_has(&mount.xattr("loop", PROBLEM), "inside itself");
    assert_eq!(mount.text("thread/Outer/Inner/File"), "data");
}

#[test]
fn a_bad_extent_fails_one_fork_and_is_salvaged_as_a_hole() {
    let (site, data) = (Site::new(), noise(1, 12 * 512));
    let files = [file("Bad", &data, b""), file("Good", b"data", b"")];
    let disk = Volume { is_fragmented: true, ..Volume::new(100 << 10, &files) }.hfs();
    let bad = record(&disk, "Bad").1;
    let second_three = find(&disk, &[7, 0, 0, 0, 0, 16, 0, 3]);
    let cases = [
        ("off the disk", bad + DATA_EXTENTS + 4, &[0xFF][..], 1..2),
        ("missing", second_three, &[0], 3..6),
        ("more than the volume", bad + DATA_LEN, &[0xFF], 0..0),
    ];
    cases.iter().for_each(|&(cause, at, bytes, _)| _ = site.put(cause, changed(&disk, at, bytes)));
    let (mount, salvage) = (site.mount("--all"), site.mount("--all --salvage"));
    for (cause, .., hole) in cases {
        mount.sub(cause).assert_damaged("Bad", cause);
        assert_eq!(mount.sub(cause).text("Good"), "data");
        let rest = changed(&data, hole.start * 512, &vec![0; hole.len() * 512]);
        assert!(salvage.sub(cause).read("Bad") == rest, "{cause}");
    }
}

#[test]
fn a_bad_mfs_chain_fails_one_file() {
    let (site, data) = (Site::new(), noise(1, 4000));
    let disk = mfs(&[file("Bad", &data, b""), file("Good", b"data", b"")]);
    // The links from blocks 2 and 3.
    let cases = [("loop", 0x002), ("off the disk", 0xF00), ("ends before", 0x001), ("free", 0x100)];
    for (cause, link) in cases {
        site.put(cause, changed(&disk, MFS_MAP, &u32::to_be_bytes(3 << 12 | link)[1..]));
    }
    site.put("unlisted", changed(&disk, find(&disk, b"\x04Good") - 50, &[0]));
    let mount = site.mount("--all");
    for (cause, _) in cases {
        mount.sub(cause).assert_damaged("Bad", cause);
        assert_eq!(mount.sub(cause).text("Good"), "data");
    }
    assert_has(&mount.xattr("unlisted", PROBLEM), "1 of its 2 files");
}

#[test]
fn a_short_image_is_read_unless_its_middle_is_what_is_missing() {
    let (site, data) = (Site::new(), noise(1, 9000));
    let files = [file("File", &data, b"")];
    for (name, disk) in [("hfs", hfs(&files)), ("mfs", mfs(&files))] {
        site.put(format!("short/{name}"), &disk[..50_000])
            .put(format!("squeezed/{name}"), [&disk[..10_240], &disk[12_288..]].concat())
            .put(format!("packed/{name}"), [&disk[..2048], &[0xFF; 50_000]].concat());
    }
    let mount = site.mount("--all");
    for name in ["hfs", "mfs"] {
        assert!(mount.read(format!("short/{name}/File")) == data);
        assert_eq!(mount.xattr(format!("short/{name}"), PROBLEM), "-");
        for image in ["squeezed", "packed"].map(|kind| format!("{kind}/{name}")) {
            assert_has(&mount.xattr(&image, PROBLEM), "NDIF");
            assert_eq!(mount.names(&image), [PROBLEMS_FILE]);
        }
    }
}

#[test]
fn random_damage_never_panics_or_hangs() {
    let names: Vec<_> = (0..12).map(|number| format!("A:{}:{number}", number % 3)).collect();
    let files: Vec<_> = names.iter().map(|name| file(name, &[0; 2100], &[0; 10])).collect();
    let volume = Volume { is_fragmented: true, ..Volume::new(100 << 10, &files) };
    let mapped = partition_map(512, &[("MacOS", "Apple_HFS", &volume.hfs())]);
    let (site, mut random) = (Site::new(), Random::new(setting("APPLEFS_SEED", 1).into()));
    for (kind, sound) in [volume.hfs(), volume.mfs(), mapped].iter().enumerate() {
        // The forks are zeros, so these are all in the disk's own structures.
        let places: Vec<_> = (1..sound.len()).filter(|&at| sound[at] != 0).collect();
        for case in 0..8 * setting("APPLEFS_CASES", 16) {
            let mut disk = sound.clone();
            for _ in 0..1 + random.below(30) {
                let at = places[random.below(places.len())] - random.below(2);
                disk[at] = [0, 1, 0xFF, random.below(256) as u8][random.below(4)];
            }
            if case % 8 == 0 {
                disk.truncate(random.below(disk.len()));
            }
            site.put(format!("{kind}-{case}"), disk);
        }
    }
    let ran = site.run("timeout 600 applefs check --all source");
    assert!(ran.code == Some(1) && !ran.err.contains("panic"), "{:?}: {}", ran.code, ran.err);
    assert_has(&(ran.out + &ran.err), "Checked");
}
