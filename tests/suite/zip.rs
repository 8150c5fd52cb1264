//! ZIP.

mod headers;
mod large;
mod layout;
mod methods;

use std::path::PathBuf;

use forge::applesingle::double;
use forge::mixture;
use forge::zip::{Entry, archive, stored};

use crate::support::{Body, Folder, Site, assert_has};

/// Asserts that each archive that `script` makes of its working folder reads back as that folder.
#[track_caller]
fn assert_reads_back(script: &str) {
    let site = Site::new();
    let input = site.top.sub("in");
    input.put("big", mixture(1, 900_000)).put("folder/naïve", "text").put("empty", "");
    site.sh(&format!("cd in; mkdir hollow; {script}"));
    let bodies = |folder: &Folder| -> Vec<(PathBuf, Body)> {
        folder.snapshot().into_iter().map(|(path, seen)| (path, seen.body)).collect()
    };
    let mount = site.mount("");
    for name in site.names("") {
        assert_eq!(bodies(&mount.sub(&name)), bodies(&input), "{name}");
        mount.assert_xattrs(&name, &["applefs.format=ZIP"]);
    }
    mount.assert_sound();
}

#[test]
fn what_zip_makes_reads_back() {
    assert_reads_back(
        "ln -s folder/naïve link
         zip -qry ../source/deflated.zip .
         zip -qry0 ../source/stored.ZIP .
         zip -qry -Z bzip2 ../source/bzip2.zip .
         zip -qry -fz ../source/64.zip .",
    );
}

#[test]
fn what_zip_streams_reads_back() {
    // No symbolic link: an unpatched zip 3.0 cannot write one to a pipe.
    assert_reads_back("zip -qr - . | cat >../source/streamed.zip");
}

#[test]
fn only_a_name_that_ends_in_zip_opens() {
    let site = Site::new();
    for name in ["a.docx", "a.jar", "a.zip"] {
        site.put(name, archive([stored("f", "")]));
    }
    site.put("text.zip", "not one").put("empty.zip", archive([]));
    let mount = site.mount("");
    assert_eq!(mount.files(), ["a.docx", "a.jar", "a.zip/f", "text.zip"]);
    assert!(mount.stat("empty.zip").is_dir());
}

#[test]
fn names_are_utf8_with_or_without_the_flag_or_else_cp437() {
    let site = Site::new();
    site.put(
        "a.zip",
        archive([
            Entry { flags: 1 << 11, ..stored("1é", "") },
            stored("2é", ""),
            stored(b"3\x82", ""),
        ]),
    );
    assert_eq!(site.mount("").names("a.zip"), ["1é", "2é", "3é"]);
}

#[test]
fn a_macos_archive_keeps_its_forks() {
    let site = Site::new();
    site.top
        .put("in/App/Doc", "data")
        .put("in/__MACOSX/App/._Doc", double().macos(&[("tag", b"red")], b"fork").bytes());
    site.sh("cd in; zip -qr ../source/a.zip .");
    let mount = site.mount("");
    assert_eq!(mount.names("a.zip"), ["App"]);
    assert_eq!(mount.text("a.zip/App/Doc/..namedfork/rsrc"), "fork");
    mount.assert_xattrs("a.zip/App/Doc", &["tag=red"]);
}

#[test]
fn encryption_and_unknown_methods_are_named_problems() {
    let site = Site::new();
    site.top.put("secret", "secret");
    site.put(
        "a.zip",
        archive([Entry { method: 93, ..stored("odd", "????") }, stored("plain", "plain")]),
    );
    site.sh("zip -q -P password source/a.zip secret");
    let mount = site.mount("");
    mount.assert_damaged("a.zip/secret", "encrypted");
    mount.assert_damaged("a.zip/odd", "93");
    assert_eq!(mount.text("a.zip/plain"), "plain");
    assert_has(&mount.text("a.zip/applefs-problems.txt"), "secret: ");
}
