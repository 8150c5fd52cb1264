//! Files that are cut short or corrupt.

use std::fs::File;
use std::os::unix::fs::FileExt;

use forge::applesingle::{double, single};
use forge::binary2::{archive, file, squeezed};
use forge::nufx::{self, Method};
use forge::{noise, prose, zip};

use crate::support::{MIB, PROBLEM, Site, assert_has};

#[test]
fn a_member_that_is_cut_short_fails_alone() {
    let site = Site::new();
    let bytes = archive([file("GOOD", "good"), file("CUT", noise(1, 1000))]);
    site.put("A", &bytes[..384 + 600]).put("B", &bytes[..384]).put("SOUND", &bytes);
    let mount = site.mount("");
    for name in ["A", "B"] {
        let folder = mount.sub(name);
        assert_eq!(folder.names(""), ["CUT", "GOOD", "applefs-problems.txt"]);
        assert_eq!((folder.text("GOOD"), folder.stat("CUT").len()), ("good".into(), 1000));
        folder.assert_damaged("CUT", "cut short");
        assert_has(&folder.xattr("", PROBLEM), "CUT");
        assert_has(&folder.text("applefs-problems.txt"), "CUT: It is cut short");
    }
    mount.sub("SOUND").assert_sound();
    assert_eq!(site.mount("--salvage").read("A/CUT"), noise(1, 600));
}

#[test]
fn a_data_fork_that_ends_29_bytes_late_can_be_salvaged() {
    let site = Site::new();
    let bytes = single().resource("fork").data(noise(1, 500)).bytes();
    site.put("f.as", &bytes[..bytes.len() - 29]);
    let mount = site.mount("");
    mount.assert_damaged("f.as/f", "471 of its 500");
    assert_eq!(mount.text("f.as/..namedfork/rsrc"), "fork");
    let salvaged = site.mount("--salvage");
    assert_eq!(salvaged.read("f.as/f"), noise(1, 471));
    assert_has(&salvaged.xattr("f.as/f", PROBLEM), "cut short");
}

#[test]
fn a_small_member_is_verified_before_its_first_byte() {
    let site = Site::new();
    let text = prose(1, 4 * MIB);
    site.put("A", archive([squeezed("BAD", &text)]));
    site.sh("printf xx | dd of=source/A bs=1 seek=130 conv=notrunc status=none");
    site.put("a.zip", zip::archive([zip::Entry { crc: 7, ..zip::stored("BAD", &text) }]));
    let mount = site.mount("");
    for path in ["A/BAD", "a.zip/BAD"] {
        assert!(File::open(mount.path(path)).unwrap().read_at(&mut [0], 0).is_err(), "{path}");
        mount.assert_damaged(path, "checksum");
        assert!(site.mount("--salvage").read(path) == text);
    }
}

#[test]
fn in_a_large_member_the_read_that_reaches_the_end_fails() {
    let site = Site::new();
    let text = prose(1, 17 * MIB);
    let entries = [zip::deflated("deflated", &text), zip::stored("stored", &text)];
    site.put("a.zip", zip::archive(entries.map(|entry| zip::Entry { crc: 7, ..entry })));
    let mount = site.mount("");
    for path in ["a.zip/deflated", "a.zip/stored"] {
        let mut start = [0; 100];
        File::open(mount.path(path)).unwrap().read_exact_at(&mut start, 0).unwrap();
        assert_eq!(start, text[..100]);
        mount.assert_damaged(path, "checksum");
    }
}

#[test]
fn a_damaged_member_never_has_size_zero() {
    let site = Site::new();
    site.put("a.zip", zip::archive([zip::Entry { crc: 7, ..zip::stored("empty", "") }]));
    site.put("A", archive([file("F.QQ", b"\x76\xFF\0\0F\0\xFF\xFF")]));
    for flags in ["", "--salvage"] {
        let mount = site.mount(flags);
        mount.assert_damaged("a.zip/empty", "checksum");
        mount.assert_damaged("A/F", "corrupt");
    }
}

#[test]
fn salvage_gives_a_true_start_of_a_compressed_member() {
    let text = prose(1, 200_000);
    let site = Site::new();
    for method in nufx::METHODS {
        let bytes = nufx::archive([nufx::file("F", method, &text)]);
        site.put(format!("{method:?}"), &bytes[..bytes.len() / 2]);
    }
    let (strict, lenient) = (site.mount(""), site.mount("--salvage"));
    for path in nufx::METHODS.map(|method: Method| format!("{method:?}/F")) {
        strict.assert_damaged(&path, "cut short");
        let start = lenient.read(&path);
        assert!(start.len() > 50_000 && text.starts_with(&start), "{path}: {}", start.len());
    }
}

#[test]
fn what_has_only_a_signature_stays_a_file() {
    let site = Site::new();
    site.put("binary2", &archive([file("F", "")])[..60])
        .put("single", &single().data("data").bytes()[..30])
        .put("._double", &double().bytes()[..10])
        .put("nufx", &nufx::archive([])[..20])
        .put("a.zip", &zip::archive([zip::stored("F", "data")])[..40]);
    let mount = site.mount("");
    for name in site.names("") {
        assert_eq!(mount.read(&name), site.read(&name));
        assert!(mount.xattr(&name, PROBLEM).ends_with('.'), "{name}");
    }
}

#[test]
fn a_damaged_header_spares_the_data_fork() {
    let site = Site::new();
    site.put("f", "data").put("._f", &double().resource(noise(1, 500)).bytes()[..300]);
    let mount = site.mount("");
    assert_eq!(mount.text("f/f"), "data");
    mount.assert_damaged("f/..namedfork/rsrc", "cut short");
    assert_has(&mount.text("f/applefs-problems.txt"), "Resource fork");
}

#[test]
fn each_problem_is_logged_once_and_no_name_forges_a_line() {
    let site = Site::new();
    site.put("A\n\x1B[2J", &archive([file("CUT\nforged\x1B[2J", noise(1, 1000))])[..500]);
    let mount = site.mount("--cache-size 0");
    assert_eq!(mount.snapshot(), mount.snapshot());
    let log = site.log();
    assert_eq!(log.lines().count(), 1, "{log}");
    assert_has(&log, "A␊␛[2J/CUT␊forged␛[2J: It is cut short");
    for command in
        ["ls -R source", "check source", "info source/*", "extract source out", "cat source/*"]
    {
        let ran = site.run(&format!("applefs {command}"));
        let printed = ran.out + &ran.err;
        assert!(printed.contains('␛') && !printed.contains('\x1B'), "{command}: {printed}");
    }
}

#[test]
fn a_fork_without_a_checksum_fails_with_the_large_member_around_it() {
    let site = Site::new();
    let members = archive([file("SMALL", "small"), file("LARGE", prose(1, 17 * MIB))]);
    let inner = [members, vec![0; MIB]].concat();
    let entries = [zip::deflated("deflated", &inner), zip::stored("stored", &inner)];
    site.put("a.zip", zip::archive(entries.map(|entry| zip::Entry { crc: 7, ..entry })));
    for path in ["deflated/SMALL", "deflated/LARGE", "stored/SMALL", "stored/LARGE"] {
        let mount = site.mount("");
        let mut member = File::open(mount.sub("a.zip").path(path)).unwrap();
        assert!(std::io::copy(&mut member, &mut std::io::sink()).is_err(), "{path}");
    }
    site.mount("").assert_damaged("a.zip/stored/SMALL", "archive that holds it");
}
