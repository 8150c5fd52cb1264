//! Where views stand, what they are called, and when they go.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use forge::apple2_disks::{dos, file, prodos};
use forge::applesingle::{double, single};
use forge::documents::{Run, simple_text};
use forge::nufx::{self, Method};
use forge::resources::mac_fork;
use forge::{binary2, mac, prose, stuffit};

use crate::support::{Site, assert_has, eventually};

fn text_header() -> Vec<u8> {
    double().mac_type(b"TEXTttxt").bytes()
}

fn fork() -> Vec<u8> {
    mac_fork(&[(b"STR ", 1, b"", b"\x02Hi")])
}

#[test]
fn views_stand_beside_the_data_fork_and_change_nothing_else() {
    let site = Site::new();
    site.put("Pair", "one\r")
        .put("._Pair", double().mac_type(b"TEXTttxt").resource(fork()).bytes())
        .put("W.bin", mac::file("Note", b"one\r", &fork()).macbinary(2))
        .put("D.po", prodos([file("T", "one\r").typed(4, 0).resource(fork())]))
        .put("plain", "one\r");
    for layout in ["namedfork", "files", "appledouble", "naps", "basilisk"] {
        let [before, mount] =
            ["", "--readable"].map(|flag| site.mount(&format!("-a --layout {layout} {flag}")));
        let mut added = mount.snapshot();
        for (path, seen) in before.snapshot() {
            assert_eq!(added.remove(&path), Some(seen), "{layout}: {path:?}");
        }
        let files = match layout {
            "namedfork" => ["D.po/T/T", "Pair/Pair", "W.bin/Note"],
            _ => ["D.po/T", "Pair", "W.bin/Note"],
        };
        let suffixes = ["", "/STR", "/STR/1", "/STR/1.txt"].map(|rest| format!(".resources{rest}"));
        let suffixes = suffixes.iter().map(String::as_str).chain([".txt"]);
        let wanted = files.map(|file| suffixes.clone().map(move |suffix| file.to_owned() + suffix));
        let added: Vec<_> = added.keys().map(|path| path.to_str().unwrap()).collect();
        assert_eq!(added, Vec::from_iter(wanted.into_iter().flatten()), "{layout}");
        files.iter().for_each(|file| assert_eq!(mount.text(format!("{file}.txt")), "one\n"));
    }
}

#[test]
fn a_view_has_its_files_dates_and_permissions() {
    let site = Site::new();
    let member =
        binary2::file("T", "\u{1}\r").typed(4, 0).modified(binary2::date(87, 3, 4, 10, 15));
    site.put("A.bny", binary2::archive([member.locked()]));
    fs::set_permissions(site.path("A.bny"), fs::Permissions::from_mode(0o640)).unwrap();
    let mount = site.mount("-o readable");
    let [file, view] = ["A.bny/T", "A.bny/T.txt"].map(|path| mount.stat(path));
    assert_eq!((view.mtime(), view.mode(), view.len()), (file.mtime(), 0o100_440, 4));
    assert!(mount.xattr_names("A.bny/T.txt").unwrap().is_empty());
}

#[test]
fn a_view_yields_to_real_names_and_to_other_files_views() {
    let site = Site::new();
    let text = |name| binary2::file(name, name).typed(4, 0);
    site.put("A.bny", binary2::archive([text("A"), text("A (1)"), binary2::file("A.txt", "real")]));
    let wanted = [("A (2).txt", "A"), ("A (1).txt", "A (1)"), ("A.txt", "real")];
    let mount = site.mount("--readable");
    wanted.iter().for_each(|(name, text)| assert_eq!(mount.sub("A.bny").text(name), *text));
    assert!(!mount.has("A.bny/A (3).txt") && !mount.has("A.bny/A (02).txt"));
    assert_eq!(mount.names("A.bny"), ["A", "A (1)", "A (1).txt", "A (2).txt", "A.txt"]);
}

#[test]
fn a_long_listing_has_each_view_once() {
    let site = Site::new();
    let names: Vec<_> = (1000..1250).map(|number| format!("F{number}")).collect();
    for name in &names {
        site.put(format!("in/{name}"), name).put(format!("in/._{name}"), text_header());
    }
    site.put("A.bny", binary2::archive(names.iter().map(|it| binary2::file(it, it).typed(4, 0))));
    for layout in ["namedfork", "files"] {
        let wanted = names.iter().flat_map(|name| [name.clone(), format!("{name}.txt")]);
        let (wanted, mount) =
            (Vec::from_iter(wanted), site.mount(&format!("--readable --layout {layout}")));
        assert_eq!([mount.names("in"), mount.names("A.bny")], [wanted.clone(), wanted]);
    }
}

#[test]
fn views_follow_changes_in_source() {
    for layout in ["namedfork", "files", "naps"] {
        let site = Site::new();
        site.put("A", "one\r").put("._A", text_header());
        let mount = site.mount(&format!("--readable --layout {layout}"));
        let text = |name| fs::read_to_string(mount.path(name)).unwrap_or_default();
        assert_eq!(text("A.txt"), "one\n");
        site.put("A", "two\rlines\r");
        eventually("two\nlines\n", || text("A.txt"));
        site.put("A.txt", "real");
        eventually(["real", "two\nlines\n"], || ["A.txt", "A (1).txt"].map(text));
        fs::remove_file(site.path("A.txt")).unwrap();
        eventually(["two\nlines\n", ""], || ["A.txt", "A (1).txt"].map(text));
        site.put("._A", double().mac_type(b"BINAttxt").bytes());
        eventually(false, || mount.has("A.txt"));

        site.put("R", fork());
        assert_eq!(text("R.resources/STR/1.txt"), "Hi");
        site.put("R", mac_fork(&[(b"STR ", 1, b"", b"\x03Bye")]));
        eventually("Bye", || text("R.resources/STR/1.txt"));
        fs::remove_file(site.path("R")).unwrap();
        eventually(false, || mount.has("R.resources"));
    }
}

#[test]
fn a_damaged_file_has_no_view_even_when_salvaged() {
    let site = Site::new();
    let mut archive = nufx::archive([nufx::file("T", Method::Lzw1, prose(1, 9000)).typed(4, 0)]);
    let place = archive.len() - 100;
    archive[place] ^= 0x10;
    site.put("A.shk", archive);
    for flags in ["--readable", "--readable --salvage"] {
        assert!(!site.mount(flags).has("A.shk/T.txt"), "{flags}");
    }
}

#[test]
fn a_damaged_fork_takes_away_only_the_views_that_need_it() {
    let site = Site::new();
    let document = simple_text(&[Run::plain(b"the words\r")]);
    let entry = stuffit::file("T", document.data).resource(&document.resource);
    let archive = stuffit::archive([entry.method(stuffit::Method::Stored)]);
    let places = [("data.sit", archive.len() - 3), ("rsrc.sit", archive.len() - 200)];
    for (name, place) in places {
        let mut archive = archive.clone();
        archive[place] ^= 1;
        site.put(name, archive);
    }
    for flags in ["", "--salvage"] {
        let mount = site.mount(&format!("-a --readable --layout files {flags}"));
        assert_eq!(mount.names("data.sit"), ["T", "T.resources", "T.rsrc"], "{flags}");
        assert_eq!(mount.names("rsrc.sit"), ["T", "T.rsrc", "T.txt"], "{flags}");
        assert_eq!(mount.text("rsrc.sit/T.txt"), "the words\n");
    }
}

#[test]
fn the_commands_have_views_and_naming_one_implies_the_flag() {
    let site = Site::new();
    site.put("G.dsk", dos([file("NOTE", b"\xC8\xC9\x8D").typed(4, 0)]))
        .put("W.as", single().name("W").mac_type(b"TEXTttxt").data("w\r").resource(fork()).bytes());
    assert_eq!(site.sh("applefs cat source/G.dsk/NOTE.txt"), "HI\n");
    assert_eq!(site.sh("applefs cat source/W.as/W.resources/STR/1.txt"), "Hi");
    site.run("applefs cat source/G.dsk/OTHER.txt").fails(1, &["No such file"]);
    assert_has(&site.sh("applefs ls --readable source/G.dsk/"), "NOTE.txt");
    assert!(!site.sh("applefs ls source/G.dsk/").contains("NOTE.txt"));
    assert_eq!(site.sh("applefs check -a --readable source"), site.sh("applefs check -a source"));

    site.sh("applefs extract --readable --layout files source/W.as all");
    let all = ["W", "W.resources/STR/1", "W.resources/STR/1.txt", "W.rsrc", "W.txt"];
    assert_eq!(site.top.sub("all").files(), all);
    site.sh("applefs extract --layout files source/W.as/W.txt one");
    assert_eq!(site.top.sub("one").files(), ["W.txt"]);
}
