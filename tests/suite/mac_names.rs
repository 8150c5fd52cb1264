//! Names as a Mac spells them: unlisted in the layouts that a Mac reads, and listed by `--mac-names`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use forge::applesingle::double;
use forge::mac::{self, MacFile};
use forge::mac_disks::Volume;
use forge::zip;

use crate::support::{Body, Folder, Site, eventually};

fn path(bytes: &[u8]) -> &Path {
    OsStr::from_bytes(bytes).as_ref()
}

/// The paths of all files, with an escape for each byte that is not printable ASCII.
fn files(folder: &Folder) -> Vec<String> {
    let files = folder.snapshot().into_iter().filter(|(_, seen)| seen.body != Body::Folder);
    files.map(|(path, _)| path.as_os_str().as_bytes().escape_ascii().to_string()).collect()
}

/// `Café/Icon␍` and `Café/A:B™`, in MacBinary II+.
fn site_with_icon() -> Site {
    let named = |name, data| MacFile { name, ..mac::file("", data, b"fork") }.macbinary(2);
    let mut folder = mac::folder("Caf?", &[named(b"Icon\r", b""), named(b"A/B\xAA", b"data")]);
    folder[5] = 0x8E;
    mac::seal(&mut folder);
    let site = Site::new();
    site.put("é", folder);
    site
}

#[test]
fn a_custom_icon_opens_under_its_recorded_name() {
    let site = Site::new();
    site.put("d", Volume::new(800 << 10, &[mac::file("Game:Icon\r", b"", b"icon")]).hfs());
    for (layout, companions) in
        [("appledouble", &["._"][..]), ("basilisk", &[".finf/", ".rsrc/"][..])]
    {
        let mount = site.mount(&format!("--all --layout {layout}"));
        let (game, before) = (mount.sub("d/Game"), mount.files());
        for prefix in companions.iter().chain(&[""]) {
            assert_eq!(game.read(format!("{prefix}Icon\r")), game.read(format!("{prefix}Icon␍")));
        }
        game.assert_xattrs("Icon\r", &["mac.type=TEXT"]);
        assert!(!game.has("Icon\n") && !game.has("Other\r"));
        assert!(mount.files() == before && !before.concat().contains('\r'));
    }
    assert!(!site.mount("--all --layout files").has("d/Game/Icon\r"));
}

#[test]
fn a_name_opens_in_any_spelling_that_a_mac_may_use() {
    let site = site_with_icon();
    let mount = site.mount("--layout basilisk");
    assert_eq!(mount.sub("é").text(path(b"Caf\x8E/.rsrc/A:B\xAA")), "fork");
    assert_eq!(mount.text("é/Cafe\u{301}/A:B™"), "data");
    site.sh("rm source/é");
    eventually(false, || mount.sub("é").has(path(b"Caf\x8E/.rsrc/A:B\xAA")));
}

#[test]
fn an_extracted_icon_opens_too_and_follows_changes() {
    let site = Site::new();
    site.put("Icon␍", "");
    let mount = site.mount("--layout basilisk");
    for fork in ["first", "second"] {
        site.put("._Icon␍", double().resource(fork).bytes());
        eventually(fork, || mount.text(".rsrc/Icon\r"));
    }
    assert!(mount.has("Icon\r"));
    site.sh("rm source/Icon␍");
    eventually(false, || mount.has("Icon\r"));
}

#[test]
fn mac_names_lists_the_bytes_that_basilisk_expects() {
    let site = site_with_icon();
    let wanted = [".finf/", ".rsrc/", ""].map(|folder| {
        [r"A:B\xaa", r"Icon\r"].map(|name| format!(r"\xc3\xa9/Caf\x8e/{folder}{name}"))
    });
    let mount = site.mount("-o layout=basilisk,mac_names");
    assert_eq!(files(&mount), wanted.concat());
    assert_eq!(mount.text("é/Café/A:B™"), "data");
    site.sh("applefs extract --layout basilisk --mac-names source all
             applefs extract --layout basilisk --mac-names source/é/Café/A:B™ one");
    assert_eq!(files(&site.top.sub("all")), wanted.concat());
    assert_eq!(files(&site.top.sub("one")), [r".finf/A:B\xaa", r".rsrc/A:B\xaa", r"A:B\xaa"]);
}

#[test]
fn mac_names_follows_the_encoding() {
    let site = Site::new();
    site.put("w", MacFile { name: b"\x93\xFA\xFE", ..mac::file("", b"x", b"") }.macbinary(2));
    let mount = site.mount("--mac-names --encoding shift_jis --readable");
    assert_eq!(files(&mount), [r"w/\x93\xfa\xfe", r"w/\x93\xfa\xfe.txt"]);
}

#[test]
fn a_name_that_a_mac_cannot_have_stays_as_it_is() {
    // In Mac OS Roman, the second is spelt as the first is in UTF-8.
    let names = ["☃", "‚òÉ", "a␀"];
    let site = Site::new();
    site.put("z.zip", zip::archive(names.map(|name| zip::stored(name, name))));
    let mount = site.mount("--mac-names");
    assert_eq!(mount.names("z.zip"), ["a␀", "‚òÉ", "☃"]);
    assert_eq!(names.map(|name| mount.sub("z.zip").text(name)), names);
}

#[test]
fn a_fork_that_is_set_apart_stays_with_its_file() {
    let site = Site::new();
    site.put("a", mac::file("A", b"a", b"first").macbinary(2));
    site.put("b", MacFile { name: b"\x8E", ..mac::file("", b"b", b"second") }.macbinary(2));
    site.sh("applefs extract --mac-names source/a out; applefs extract --mac-names source/b out");
    let wanted = ["..namedfork/rsrc", "A", r"\x8e/..namedfork/rsrc", r"\x8e/\x8e"];
    assert_eq!(files(&site.top.sub("out")), wanted);
}
