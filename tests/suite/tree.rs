//! What becomes a folder, and what passes through.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileTypeExt;

use forge::applesingle::{double, placeholder_fork, single};
use forge::{binary2, noise};

use crate::support::{Site, assert_has};

fn downloads() -> Site {
    let teach = single().name("Teach").data("words").resource("styles").bytes();
    let games = binary2::archive([
        binary2::file("HELLO", "hello"),
        binary2::file("DOCS/READ.ME", "read me"),
        binary2::file("TEACH", teach),
    ]);
    let site = Site::new();
    site.put("GAMES.BNY", games)
        .put("icon.as", single().name("My Icon").data("icon").resource("pixels").bytes())
        .put("GSHK", "program")
        .put("._GSHK", double().resource("menus").bytes())
        .put("notes.txt", "notes")
        .put("._notes.txt", double().mac_type(b"TEXTttxt").bytes())
        .put("pictures/photo.jpg", "photo");
    site
}

#[test]
fn archives_are_folders_and_forks_are_files() {
    let site = downloads();
    let before = site.snapshot();
    let mount = site.mount("");
    let wanted = [
        ("GAMES.BNY/DOCS/READ.ME", "read me"),
        ("GAMES.BNY/HELLO", "hello"),
        ("GAMES.BNY/TEACH/..namedfork/rsrc", "styles"),
        ("GAMES.BNY/TEACH/Teach", "words"),
        ("GSHK/..namedfork/rsrc", "menus"),
        ("GSHK/GSHK", "program"),
        ("icon.as/..namedfork/rsrc", "pixels"),
        ("icon.as/My Icon", "icon"),
        ("notes.txt", "notes"),
        ("pictures/photo.jpg", "photo"),
    ];
    assert_eq!(mount.files(), wanted.map(|(path, _)| path));
    assert_eq!(
        wanted.map(|(path, _)| (path, mount.text(path))),
        wanted.map(|(path, text)| (path, text.into()))
    );
    mount.assert_sound();
    assert_eq!(site.snapshot(), before);
}

#[test]
fn the_data_fork_and_the_original_open_without_being_listed() {
    let site = downloads();
    let mount = site.mount("");
    assert_eq!(mount.names("GSHK/..namedfork"), ["rsrc"]);
    assert_eq!(mount.text("GSHK/..namedfork/data"), "program");
    assert_eq!(mount.text("icon.as/..namedfork/data"), "icon");
    assert_eq!(mount.read("GAMES.BNY/..original"), site.read("GAMES.BNY"));
    assert!(mount.read("GAMES.BNY/TEACH/..original").starts_with(&[0, 5, 0x16, 0]));
    assert!(!mount.has("GAMES.BNY/DOCS/..original") && !mount.has("._GSHK"));
}

#[test]
fn one_archive_can_be_the_source() {
    let site = downloads();
    let mount = site.mount_by("applefs mount source/GAMES.BNY");
    assert_eq!(mount.names(""), ["DOCS", "HELLO", "TEACH"]);
    assert_eq!(mount.xattr("", "applefs.format"), "Binary II");
    let wrapper = site.mount_by("applefs mount source/icon.as");
    assert_eq!(wrapper.files(), ["..namedfork/rsrc", "My Icon"]);
}

#[test]
fn an_empty_or_placeholder_resource_fork_is_none() {
    let site = Site::new();
    site.put("empty.as", single().data("a").resource("").bytes())
        .put("file", "b")
        .put("._file", double().macos(&[], &placeholder_fork()).bytes())
        .put("real.as", single().resource(noise(1, 286)).bytes());
    let wanted = ["empty.as/empty", "file", "real.as/..namedfork/rsrc", "real.as/real"];
    assert_eq!(site.mount("").files(), wanted);
}

#[test]
fn content_decides_what_is_an_archive() {
    let site = Site::new();
    site.put("photo.jpg", binary2::holding("A", "a")).put("FAKE.BNY", "text").put("empty.as", "");
    assert_eq!(site.mount("").files(), ["FAKE.BNY", "empty.as", "photo.jpg/A"]);
}

#[test]
fn a_wrapper_without_a_name_lends_its_own() {
    let site = Site::new();
    for name in ["a.AS", "b.AppleSingle", "._c", "%d.rsrc", "e.Bin", "f.hqx", "g.txt", ".as"] {
        site.put(name, single().bytes());
    }
    let mount = site.mount("");
    let wanted = [
        "%d.rsrc/d",
        "._c/c",
        ".as/_",
        "a.AS/a",
        "b.AppleSingle/b",
        "e.Bin/e",
        "f.hqx/f",
        "g.txt/g.txt",
    ];
    assert_eq!(mount.files(), wanted);
    assert_eq!(mount.text("a.AS/a"), "");
}

#[test]
fn depth_counts_archives_but_not_pairs() {
    let inner = binary2::archive([
        binary2::file("IN", binary2::holding("CORE", "core")),
        binary2::file("._IN", double().resource("fork").bytes()),
    ]);
    let site = Site::new();
    site.put("OUT", &inner).put("._OUT", double().resource("fork").bytes());
    let files = |depth| site.mount(depth).sub("OUT").files();
    assert_eq!(files("--depth 1"), ["..namedfork/rsrc", "OUT/IN/..namedfork/rsrc", "OUT/IN/IN"]);
    assert_eq!(
        files("--depth 2"),
        ["..namedfork/rsrc", "OUT/IN/..namedfork/rsrc", "OUT/IN/IN/CORE"]
    );
}

#[test]
fn formats_limits_what_opens() {
    let site = downloads();
    let mount = site.mount("--formats binary2,nufx");
    assert!(mount.stat("GAMES.BNY").is_dir());
    for path in ["GAMES.BNY/TEACH", "icon.as", "GSHK", "._GSHK"] {
        assert!(mount.stat(path).is_file(), "{path}");
    }
}

#[test]
fn archives_only_leaves_out_plain_files_but_not_folders() {
    let site = downloads();
    let mount = site.mount("--archives-only");
    assert_eq!(mount.names(""), ["GAMES.BNY", "GSHK", "icon.as", "notes.txt", "pictures"]);
    assert!(mount.names("pictures").is_empty() && !mount.has("pictures/photo.jpg"));
    assert_eq!(mount.text("GAMES.BNY/HELLO"), "hello");
}

#[test]
fn everything_else_passes_through() {
    let site = Site::new();
    site.put("big", noise(1, 3_000_000)).put(OsStr::from_bytes(b"caf\xE9\r"), "bytes");
    site.sh("cd source; mkdir empty; chmod 751 big; touch -d 1999-12-31 big; ln -s /nowhere link
             setfattr -n user.tag -v red big empty; setfattr -n user.com.apple.ResourceFork -v own big");
    let mount = site.mount("");
    assert_eq!(mount.snapshot(), site.snapshot());
}

#[test]
fn links_are_not_followed_and_special_files_are_not_opened() {
    let site = downloads();
    site.sh("cd source; ln -s GAMES.BNY link; mkfifo pipe ._plain; touch plain other; ln -s ._GSHK ._other");
    let _socket = std::os::unix::net::UnixListener::bind(site.path("socket")).unwrap();
    let mount = site.mount("");
    assert!(mount.stat("link").is_symlink() && mount.stat("other").is_file());
    assert!(
        mount.stat("pipe").file_type().is_fifo() && mount.stat("._plain").file_type().is_fifo()
    );
    assert!(mount.stat("socket").file_type().is_socket());
    assert!(mount.names("").contains(&"pipe".to_owned()) && mount.stat("plain").is_file());
}

#[test]
fn every_kind_of_write_is_refused() {
    let site = downloads();
    let _mount = site.mount("");
    let writes = [
        "touch new",
        "mkdir new",
        "rm -f notes.txt",
        "mv notes.txt new",
        "echo >>notes.txt",
        "chmod 600 notes.txt",
        "setfattr -n user.a GAMES.BNY/HELLO",
    ];
    for write in writes {
        assert_has(&site.run(&format!("cd mount; {write}")).err, "Read-only file system");
    }
}

#[test]
fn copying_tools_lose_nothing() {
    let site = downloads();
    for (name, len) in [("small.as", 5 << 10), ("over.as", 65_537), ("huge.as", 16 << 20)] {
        let wrapper =
            single().mac_type(b"APPLdemo").entry(5, noise(2, 5000)).resource(noise(1, len));
        site.put(name, wrapper.bytes());
    }
    let mount = site.mount("");
    site.sh("getfattr -R -d mount >/dev/null; cp -a mount copied; rsync -aX mount/ synced
             mkdir untarred; tar --xattrs -C mount -cf - . | tar --xattrs -C untarred -xpf -");
    assert_eq!(mount.read("huge.as/..namedfork/rsrc"), noise(1, 16 << 20));
    for copy in ["copied", "synced", "untarred"] {
        assert_eq!(site.top.sub(copy).snapshot(), mount.snapshot(), "{copy}");
    }
}
