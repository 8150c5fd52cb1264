//! Binary II.

use forge::binary2::{archive, file, folder, squeezed};
use forge::{mixture, noise, squeeze};

use crate::support::{Mount, PROBLEM, Site, assert_has};

const OS: usize = 121;
const PHANTOM: usize = 124;
const DATA_FLAGS: usize = 125;
const VERSION: usize = 126;

fn mounted(site: &Site, bytes: impl AsRef<[u8]>) -> Mount {
    site.put("A.BNY", bytes);
    site.mount_by("applefs mount source/A.BNY")
}

#[test]
fn it_reads_as_nulib2_does() {
    let site = Site::new();
    let mount = mounted(
        &site,
        archive([
            file("ODD", noise(1, 129)),
            file("EMPTY", ""),
            folder("DIR"),
            file("DIR/EVEN", noise(2, 70_016)),
            squeezed("DIR/TEXT.QQ", &mixture(3, 300_000)),
        ]),
    );
    site.sh("mkdir peer; cd peer; nulib2 -x ../source/A.BNY >/dev/null; diff -r . ../mount");
    assert_eq!(mount.files(), ["DIR/EVEN", "DIR/TEXT", "EMPTY", "ODD"]);
}

#[test]
fn a_folder_has_no_data_and_missing_folders_are_supplied() {
    let site = Site::new();
    let members = [
        file("A/B/C", "c"),
        folder("A").with(20, &[0, 2, 0]),
        folder("EMPTY"),
        file("LAST", "last"),
    ];
    let mount = mounted(&site, archive(members));
    assert_eq!(mount.files(), ["A/B/C", "LAST"]);
    assert!(mount.stat("EMPTY").is_dir());
    mount.assert_xattrs("A", &["prodos.type_name=DIR"]);
    mount.assert_xattrs("A/B", &["prodos.type_name=-"]);
    mount.assert_sound();
}

#[test]
fn a_phantom_is_not_listed_and_a_generic_one_is_the_comment() {
    let site = Site::new();
    let phantoms = [file("NOTE", b"\0\0Two\rlines"), file("PRIVATE", b"\x12\x34secret")];
    let members =
        phantoms.map(|member| member.with(PHANTOM, &[1])).into_iter().chain([file("REAL", "real")]);
    let mount = mounted(&site, archive(members));
    assert_eq!(mount.names(""), ["REAL"]);
    mount.assert_xattrs("", &["xdg.comment=Two\nlines"]);
    mount.assert_xattrs("REAL", &["binary2.phantom.1=-", "binary2.phantom.2=\x12\x34secret"]);
    let info = site.run("applefs info --json source/A.BNY").ok().json();
    assert_eq!(
        info["phantoms"][1],
        serde_json::json!({"name": "PRIVATE", "id": 0x1234, "size": 8})
    );
}

#[test]
fn the_high_bytes_count() {
    let site = Site::new();
    let wide = |name| file(name, "").with(8, &[3, 0]).with(109, &[0x34, 0x12, 1, 2, 3, 1, 0]);
    let big = noise(1, (1 << 24) + 5);
    let mount =
        mounted(&site, archive([wide("V0"), file("BIG", &big), wide("V1").with(VERSION, &[1])]));
    mount.assert_xattrs(
        "V0",
        &[
            "prodos.access=0x1E3",
            "prodos.file_type=0x206",
            "prodos.storage_type=0x301",
            "prodos.blocks=65539",
            "prodos.aux_type=0x2000",
        ],
    );
    mount.assert_xattrs("V1", &["prodos.aux_type=0x12342000"]);
    assert!(mount.read("BIG") == big);
}

#[test]
fn other_systems_fields_depend_on_the_version() {
    let site = Site::new();
    let mount = mounted(
        &site,
        archive([
            file("PLAIN", ""),
            file("DOS", "").with(OS, &[1, 0x84]).with(VERSION, &[1]).with(39, b"\x07MY GAME"),
            file("OLD", "").with(OS, &[4]).with(39, b"\x03NOT"),
            file("NEW", "").with(OS, &[4]).with(VERSION, &[1]),
        ]),
    );
    mount
        .assert_xattrs("PLAIN", &["binary2.os=-", "binary2.native_type=-", "binary2.data_flags=-"]);
    mount.assert_xattrs(
        "DOS",
        &["binary2.os=DOS 3.3", "binary2.native_type=0x84", "binary2.native_name=MY GAME"],
    );
    mount.assert_xattrs("OLD", &["binary2.os=MS-DOS", "binary2.native_name=-"]);
    mount.assert_xattrs("NEW", &["binary2.os=Pascal"]);
}

#[test]
fn squeeze_takes_the_signature_and_either_the_flag_or_the_suffix() {
    let site = Site::new();
    let coded = squeeze::file("X", b"expanded");
    let mount = mounted(
        &site,
        archive([
            squeezed("FLAG", b"expanded"),
            file("SUFFIX.QQ", &coded),
            file("NEITHER", &coded),
            file("PLAIN.QQ", "plain"),
            squeezed("NOTHING.QQ", b""),
        ]),
    );
    assert_eq!(mount.names(""), ["FLAG", "NEITHER", "NOTHING", "PLAIN.QQ", "SUFFIX"]);
    assert_eq!(
        ["FLAG", "SUFFIX", "NOTHING"].map(|name| mount.text(name)),
        ["expanded", "expanded", ""]
    );
    assert_eq!(mount.read("NEITHER"), coded);
    mount.assert_sound();
}

#[test]
fn what_cannot_be_undone_is_shown_as_stored_with_a_problem() {
    for (flag, cause) in [(0x40, "encrypted"), (0x01, "sparse"), (0x80, "unknown method")] {
        let site = Site::new();
        let mount = mounted(&site, archive([file("F", "stored").with(DATA_FLAGS, &[flag])]));
        assert_eq!(mount.text("F"), "stored");
        assert_eq!(mount.xattr("F", "binary2.data_flags"), format!("0x{flag:02X}"));
        assert_has(&mount.xattr("F", PROBLEM), cause);
        assert_has(&mount.text("applefs-problems.txt"), cause);
    }
}

#[test]
fn headers_decide_where_the_archive_ends() {
    let site = Site::new();
    let (one, two) = (archive([file("A", "a")]), archive([file("A", "a"), file("B", "b")]));
    site.put("sound/joined", [one.clone(), archive([file("B", "b")])].concat())
        .put("sound/padded", [&one[..], &[0x1A; 1000]].concat())
        .put("sound/unpadded", &one[..129])
        .put("short", &two[..256]);
    let mount = site.mount("");
    assert_eq!(mount.sub("sound").files(), ["joined/A", "joined/B", "padded/A", "unpadded/A"]);
    mount.sub("sound").assert_sound();
    assert_eq!(mount.names("short"), ["A", "applefs-problems.txt"]);
    assert_has(&mount.xattr("short", PROBLEM), "1 more");
}

#[test]
fn members_are_found_after_junk_and_damage() {
    let three = archive([file("A", "a"), file("LOST", "lost"), file("B", "b")]);
    let mut damaged = three.clone();
    damaged[257] = 0;
    let two = archive([file("A", "a"), file("B", "b")]);
    let with_data =
        archive([file("A", "a"), file("DIR", noise(1, 512)).typed(0x0F, 0), file("B", "b")]);
    for (bytes, cause) in [
        (damaged, "256 bytes at offset 256"),
        ([&three[..256], &three[512..]].concat(), "missing before offset 256"),
        ([&two[..256], b"junk", &two[256..]].concat(), "4 bytes at offset 256"),
        (with_data, "512 bytes at offset 384"),
    ] {
        let site = Site::new();
        let mount = mounted(&site, bytes);
        assert_eq!([mount.text("A"), mount.text("B")], ["a", "b"]);
        assert_has(&mount.text("applefs-problems.txt"), cause);
    }
}
