//! `NAME#ttaaaa`.

use forge::applesingle::double;
use forge::noise;
use forge::nufx::{self, Method::Lzw1};

use super::{FLAT, mounts_in_and_out_of_archives, texts};
use crate::support::{Site, assert_has};

#[test]
fn what_nulib2_extracts_is_what_the_archive_holds() {
    let site = Site::new();
    let file = |name: &str| nufx::file(name, Lzw1, name);
    let archive = nufx::archive([
        file("APP").typed(0xB3, 0xDB07).resource(Lzw1, "fork"),
        file("READ.ME").typed(0x04, 0),
        file("PIC.HGR").typed(0x06, 0x2000),
        file("ODD").typed(0x12, 0x3456),
        file("V1.2").typed(0xFC, 0x0801),
        file("100% a#1").typed(0x2C, 1),
        file("WIDE").typed(0x1234, 0x5678_9ABC),
        file("MAC").typed(0x4150_504C, 0x7465_7374).resource(Lzw1, "fork"),
        nufx::file("D:A/B", Lzw1, "slash").with(16, b":").typed(0x04, 0),
        nufx::disk("DISK", Lzw1, &noise(1, 280 * 512)),
    ]);
    site.top.put("A.SHK", archive);
    let original = site.mount_by(&format!("applefs mount {FLAT} A.SHK"));
    let as_naps = site.mount_by("applefs mount --layout naps A.SHK");
    assert!(original.has("D/A:B"));
    for flags in ["-xe", "-xee"] {
        site.sh(&format!("rm -rf source/*; cd source; nulib2 {flags} ../A.SHK"));
        for mount in mounts_in_and_out_of_archives(&site, FLAT) {
            assert_eq!(mount.files(), original.files(), "{flags}");
            for path in original.files() {
                assert!(mount.read(&path) == original.read(&path), "{path}");
                for name in ["prodos.file_type", "prodos.aux_type", "mac.type", "apple.name"] {
                    assert_eq!(mount.xattr(&path, name), original.xattr(&path, name), "{path}");
                }
            }
        }
        assert_eq!(site.mount("--all --layout naps").files(), as_naps.files());
    }
}

#[test]
fn a_name_that_only_looks_typed_is_left_alone() {
    let site = Site::new();
    for name in ["Issue#123456", "notes#1", "tint#ff0000.png", "#040000", "D/folder#040000/F"] {
        site.put(name, "text");
    }
    site.sh("ln -s target source/D/link#040000");
    for mount in mounts_in_and_out_of_archives(&site, FLAT) {
        assert_eq!(mount.files(), site.files());
        mount.assert_xattrs("Issue#123456", &["prodos.file_type=-"]);
    }
}

#[test]
fn files_that_want_one_name_keep_their_own() {
    let site = Site::new();
    site.put("A#040000", "text").put("A#062000", "code").put("A#062000r", "fork");
    site.put("A#b30000r", "stray").put("B", "plain").put("B#040000", "typed");
    site.put("C", "plain").put("C#000000r", "stray");
    for mount in mounts_in_and_out_of_archives(&site, FLAT) {
        let wanted = [
            "A#040000=text",
            "A#062000=code",
            "A#062000.rsrc=fork",
            "A#b30000r=stray",
            "B=plain",
            "B#040000=typed",
            "C=plain",
            "C#000000r=stray",
        ];
        assert_eq!(texts(&mount), wanted);
        mount.assert_xattrs("A#062000", &["prodos.type_name=BIN"]);
        assert!(!mount.has("A"));
    }
}

#[test]
fn a_resource_fork_alone_is_a_file_and_one_beside_a_folder_is_that_folders() {
    let site = Site::new();
    site.put("A#c80000r", "font").put("D%%/F", "text").put("D%%#000000r", "fork");
    site.put("E#040000", "text").put("E#040000r", "");
    for mount in mounts_in_and_out_of_archives(&site, FLAT) {
        assert_eq!(texts(&mount), ["A=", "A.rsrc=font", "D%%.rsrc=fork", "D%%/F=text", "E=text"]);
        mount.assert_xattrs("A", &["prodos.type_name=FON"]);
    }
}

#[test]
fn a_header_goes_with_the_stored_name_and_displaces_no_fork() {
    let site = Site::new();
    let marked = double().macos(&[("com.apple.quarantine", b"q")], b"").bytes();
    site.put("A#040000", "text").put("__MACOSX/._A#040000", marked);
    site.put("B#040000", "text").put("B#040000r", "twin");
    site.put("._B#040000", double().resource("header").bytes());
    for mount in mounts_in_and_out_of_archives(&site, FLAT) {
        assert_eq!(texts(&mount), ["A=text", "B=text", "B#040000r=twin", "B.rsrc=header"]);
        mount.assert_xattrs("A", &["prodos.type_name=TXT", "com.apple.quarantine=q"]);
    }
}

#[test]
fn a_member_with_a_type_of_its_own_keeps_its_name() {
    let site = Site::new();
    let members = [("A#062000", 0x04), ("B#062000", 0x00)]
        .map(|(name, file_type)| nufx::file(name, Lzw1, "").typed(file_type, 0));
    site.put("X", nufx::archive(members));
    assert_eq!(site.mount("--all").names("X"), ["A#062000", "B"]);
}

#[test]
fn a_command_takes_either_name() {
    let site = Site::new();
    site.put("A#b3db07", "data").put("A#b3db07r", "fork");
    for name in ["A", "A#b3db07"] {
        assert_eq!(site.sh(&format!("applefs cat -a source/{name}/..namedfork/rsrc")), "fork");
        assert_has(&site.sh(&format!("applefs info -a source/{name}")), "S16");
    }
    assert_eq!(site.sh("applefs cat -a source/A#b3db07r"), "fork");
}
