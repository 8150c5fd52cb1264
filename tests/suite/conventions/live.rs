//! A sidecar or an xattr that comes, changes or goes while SOURCE is mounted.

use std::thread;
use std::time::Duration;

use forge::applesingle::double;

use super::{FLAT, set_xattr, texts};
use crate::support::{Site, eventually};

/// Runs each script in SOURCE, and waits for `D` to show the files that go with it.
#[track_caller]
fn follow(site: &Site, flags: &str, steps: &[(&str, &[&str])]) {
    let mount = site.mount(flags);
    for (script, wanted) in steps {
        site.sh(&format!("mkdir -p source/D; cd source/D; {script}"));
        mount.comes_to_equal(&site.mount(flags));
        assert_eq!(texts(&mount.sub("D")), *wanted, "after {script}");
    }
}

#[test]
fn typed_names_are_followed() {
    follow(
        &Site::new(),
        FLAT,
        &[
            ("printf a > A#040000", &["A=a"]),
            ("printf r > A#040000r", &["A=a", "A.rsrc=r"]),
            ("printf s > A#040000r; printf bb > A#040000", &["A=bb", "A.rsrc=s"]),
            ("printf c > A", &["A=c", "A#040000=bb", "A#040000.rsrc=s"]),
            ("rm A A#040000r", &["A=bb"]),
            ("mv A#040000 B#062000", &["B=bb"]),
            ("rm B#062000", &[]),
        ],
    );
}

#[test]
fn a_folder_of_sidecars_is_followed() {
    follow(
        &Site::new(),
        "--all --layout naps",
        &[
            ("printf a > A", &["A=a"]),
            ("mkdir .rsrc; printf r > .rsrc/A", &["A#000000=a", "A#000000r=r"]),
            ("mkdir .finf; printf TEXTpdos12345678 > .finf/A", &["A#040000=a", "A#040000r=r"]),
            (
                "printf s > .rsrc/A; printf PSYSpdos12345678 > .finf/A",
                &["A#ff0000=a", "A#ff0000r=s"],
            ),
            ("rm -r .finf A", &[".rsrc/A=s"]),
            ("printf b > A", &["A#000000=b", "A#000000r=s"]),
            ("mv .rsrc other", &["A=b", "other/A=s"]),
        ],
    );
}

#[test]
fn a_folder_of_forks_is_followed() {
    follow(
        &Site::new(),
        FLAT,
        &[
            ("mkdir A; printf a > A/A", &["A/A=a"]),
            ("mkdir A/..namedfork", &["A/A=a"]),
            ("printf r > A/..namedfork/rsrc", &["A=a", "A.rsrc=r"]),
            ("printf bb > A/A", &["A=bb", "A.rsrc=r"]),
            ("printf s > A/..namedfork/rsrc", &["A=bb", "A.rsrc=s"]),
            ("printf n > A/notes", &["A/A=bb", "A/A.rsrc=s", "A/notes=n"]),
            ("rm A/A", &["A/notes=n", "A/notes.rsrc=s"]),
            ("mv A/notes A/A", &["A=n", "A.rsrc=s"]),
            ("rm -r A/..namedfork", &["A/A=n"]),
        ],
    );
}

#[test]
fn xattrs_and_synologys_headers_are_followed() {
    let site = Site::new();
    site.put("A", "data");
    // An older file that has no xattrs is remembered in another way.
    thread::sleep(Duration::from_millis(2100));
    let mount = site.mount("--all --layout naps");
    let becomes = |name: &str| eventually([name], || mount.names(""));
    becomes("A");
    for (file_type, name) in [("0x04", "A#040000"), ("0x06", "A#060000")] {
        set_xattr(&site, "A", "prodos.file_type", file_type);
        becomes(name);
        assert_eq!(mount.text(name), "data");
    }
    site.sh("setfattr -x user.prodos.file_type source/A");
    becomes("A");
    eventually(false, || mount.has("A#060000"));
    for (file_type, name) in [(0xFC, "A#fc0000"), (0xFF, "A#ff0000")] {
        site.put("@eaDir/A@SynoResource", double().prodos_type(file_type, 0).bytes());
        becomes(name);
    }
    site.sh("rm source/@eaDir/*");
    becomes("A");
    set_xattr(&site, "A", "org.netatalk.Metadata", double().mac_type(b"PS16pdos").bytes());
    becomes("A#b30000");
}
