//! What `extract` and `cp -a` write in the default layout.

use forge::applesingle::single;
use forge::nufx::{self, Method::Lzw1};
use forge::{binary2, mac};

use super::{FLAT, finder_info, mounts_in_and_out_of_archives, set_xattr, texts};
use crate::support::Site;

/// A SOURCE that is a copy, made by `command`, of the default view of some archives.
fn copy_by(command: &str) -> Site {
    let site = Site::new();
    let originals = site.top.sub("originals");
    let archive = nufx::archive([
        nufx::file("APP", Lzw1, "code").typed(0xB3, 0xDB07).resource(Lzw1, "menus"),
        nufx::file("D:A/B", Lzw1, "text").with(16, b":").typed(0x04, 0),
    ]);
    originals.put("A.SHK", archive).put("B.BNY", binary2::holding("F", "member"));
    originals.put("Letter.hqx", mac::file("Letter", b"words", b"styles").binhex("\n"));
    let _mount = site.mount_by("applefs mount originals");
    site.sh(command);
    site
}

#[test]
fn a_copy_shows_in_each_layout_what_its_original_does() {
    for command in ["applefs extract originals source", "cp -a mount/. source"] {
        let site = copy_by(command);
        assert_eq!(site.mount("--all").snapshot(), site.snapshot());
        for layout in ["namedfork", "files", "naps", "appledouble", "basilisk", "macbinary"] {
            let flags = format!("--all --layout {layout}");
            let original = site.mount_by(&format!("applefs mount {flags} originals"));
            let [plain, _, tarred] = mounts_in_and_out_of_archives(&site, &flags);
            assert_eq!([plain.files(), tarred.files()], [original.files(), original.files()]);
            // MacBinary records a date, which only some of the originals have.
            for path in original.files().iter().filter(|_| layout != "macbinary") {
                assert_eq!(
                    [plain.read(path), tarred.read(path)],
                    [(); 2].map(|()| original.read(path))
                );
            }
        }
    }
}

#[test]
fn forks_are_found_in_a_copy_that_has_lost_its_xattrs() {
    let site = copy_by("cp -r mount/. source");
    for mount in mounts_in_and_out_of_archives(&site, FLAT) {
        let wanted = [
            "A.SHK/APP=code",
            "A.SHK/APP.rsrc=menus",
            "A.SHK/D/A:B=text",
            "B.BNY/F=member",
            "Letter.hqx/Letter=words",
            "Letter.hqx/Letter.rsrc=styles",
        ];
        assert_eq!(texts(&mount), wanted);
    }
}

#[test]
fn wrappers_that_were_extracted_into_one_folder_keep_their_own_forks() {
    let site = Site::new();
    site.put("plain", "text");
    for name in ["A", "B"] {
        site.top.put("wrapper", single().name(name).data("data").resource(name).bytes());
        site.sh("applefs extract wrapper source");
    }
    let [plain, _, tarred] = mounts_in_and_out_of_archives(&site, FLAT);
    let wanted = ["A=data", "A.rsrc=A", "B=data", "B.rsrc=B", "plain=text"];
    assert_eq!([texts(&plain), texts(&tarred)], [wanted; 2]);
    assert_eq!(site.mount("--all").text("A/..namedfork/rsrc"), "A");

    site.sh("rm source/A");
    let left = ["..namedfork/rsrc=A", "B=data", "B.rsrc=B", "plain=text"];
    assert_eq!(texts(&site.mount(FLAT)), left);
}

#[test]
fn a_fork_with_no_recorded_owner_goes_by_the_folders_xattrs_or_stays() {
    let site = Site::new();
    for folder in ["named", "unnamed"] {
        site.sub(folder).put("A", "a").put("B", "b").put("..namedfork/rsrc", "fork");
    }
    set_xattr(&site, "named", "apple.name", "B");
    let mount = site.mount(FLAT);
    assert_eq!(texts(&mount.sub("named")), ["A=a", "B=b", "B.rsrc=fork"]);
    assert_eq!(texts(&mount.sub("unnamed")), ["..namedfork/rsrc=fork", "A=a", "B=b"]);
}

#[test]
fn nothing_that_was_added_to_a_folder_of_forks_is_hidden() {
    let site = Site::new();
    for name in ["A", "B"] {
        site.sub(name).put(name, "data").put("..namedfork/rsrc", "fork");
    }
    site.put("A/notes", "text").put("B/..namedfork/notes", "text");
    let wanted = [
        "A/A=data",
        "A/A.rsrc=fork",
        "A/notes=text",
        "B/..namedfork/notes=text",
        "B/..namedfork/rsrc=fork",
        "B/B=data",
    ];
    assert_eq!(texts(&site.mount(FLAT)), wanted);
    assert_eq!(site.mount("--all").snapshot(), site.snapshot());
}

#[test]
fn xattrs_that_another_program_has_set_count_too() {
    let site = Site::new();
    site.put("A", "data").put("B", "data").put("C", "data");
    set_xattr(&site, "A", "com.apple.FinderInfo", finder_info(b"p\x06\x20\0pdos"));
    set_xattr(&site, "A", "com.apple.ResourceFork", "fork");
    set_xattr(&site, "B", "prodos.file_type", "0xFC");
    set_xattr(&site, "C", "prodos.file_type", "nonsense");
    let wanted = ["A#062000=data", "A#062000r=fork", "B#fc0000=data", "C=data"];
    assert_eq!(texts(&site.mount("--all --layout naps")), wanted);
}

#[test]
fn a_command_takes_a_folder_of_forks_for_its_file() {
    let site = copy_by("applefs extract originals source");
    for path in ["APP", "APP/APP"] {
        assert_eq!(site.sh(&format!("applefs cat -a source/A.SHK/{path}")), "code");
        let info = site.run(&format!("applefs info -a --json source/A.SHK/{path}")).ok().json();
        assert_eq!((&info["type_name"], &info["resource_size"]), (&"S16".into(), &5.into()));
    }
    site.sh("applefs extract -a --layout naps source/A.SHK/APP out");
    assert_eq!(texts(&site.top.sub("out")), ["APP#b3db07=code", "APP#b3db07r=menus"]);
    assert_eq!(site.sh("applefs cat -a source/A.SHK/APP/..namedfork/rsrc"), "menus");
}
