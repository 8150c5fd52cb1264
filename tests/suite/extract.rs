//! `applefs extract`.

use forge::{binary2, mac, noise, zip};

use crate::layouts::collection;
use crate::support::{MIB, Site, assert_has};

#[test]
fn it_equals_the_mount_in_every_layout() {
    let site = collection();
    site.sh("ln -s plain source/link; mkdir source/empty");
    for layout in ["namedfork", "files", "naps", "appledouble", "basilisk", "macbinary"] {
        site.sh(&format!("applefs extract --layout {layout} source {layout}"));
        let mount = site.mount(&format!("--layout {layout}"));
        assert_eq!(site.top.sub(layout).snapshot(), mount.snapshot(), "{layout}");
    }
}

#[test]
fn one_file_brings_what_the_layout_puts_beside_it() {
    let site = collection();
    site.sh("applefs extract --layout basilisk source/T.SHK/App a; applefs extract source/F.BNY/F.BNY/IN b");
    assert_eq!(site.top.sub("a").files(), [".finf/App", ".rsrc/App", "App"]);
    assert_eq!(site.top.sub("b").files(), ["IN"]);
}

#[test]
fn it_overwrites_only_when_forced() {
    let site = Site::new();
    site.put("A", binary2::archive([binary2::file("F", "new"), binary2::file("G", "g")]));
    site.top.put("out/F", "old");
    site.run("applefs extract source/A out").fails(1, &["out/F", "--force"]);
    assert_eq!([site.top.text("out/F"), site.top.text("out/G")], ["old", "g"]);
    site.sh("applefs extract --force source/A out");
    assert_eq!(site.top.text("out/F"), "new");
}

#[test]
fn it_never_writes_through_a_link() {
    let site = Site::new();
    site.put(
        "a.zip",
        zip::archive(["D/F", "G", "../H", "/I"].map(|name| zip::stored(name, "new"))),
    );
    site.top.put("outside/G", "old");
    site.sh("mkdir out; ln -s ../outside out/D; ln -s ../outside/G out/G");
    let before = site.top.sub("outside").snapshot();
    assert_eq!(site.run("applefs extract source/a.zip out").code, Some(1));
    site.sh("applefs extract --force source/a.zip out");
    assert_eq!(site.top.sub("outside").snapshot(), before);
    assert_eq!(site.top.sub("out").files(), ["D/F", "G", "I", "_../H"]);
}

#[test]
fn a_file_that_fails_leaves_nothing_and_is_named() {
    let site = Site::new();
    site.put(
        "a.zip",
        zip::archive([
            zip::Entry { crc: 1, ..zip::stored("bad", noise(1, 17 * MIB)) },
            zip::stored("good", ""),
        ]),
    );
    site.top.put("out/bad", "old");
    site.run("applefs extract --force source/a.zip out").fails(1, &["a.zip/bad", "CRC"]);
    assert_eq!(
        (site.top.names("out"), site.top.text("out/bad")),
        (vec!["bad".into(), "good".into()], "old".into())
    );
}

#[test]
fn it_names_what_the_destination_will_not_take() {
    let site = Site::new();
    site.put(
        "A",
        binary2::archive([binary2::file("SMALL", "x"), binary2::file("BIG", noise(1, MIB))]),
    );
    let ran = site.run_apart("
        mkdir no-xattrs tiny; mount -t ramfs none no-xattrs; mount -t tmpfs -o size=64k none tiny
        ! applefs extract source/A no-xattrs; ! applefs extract source/A tiny; ls -A no-xattrs tiny");
    assert_eq!(ran.out, "no-xattrs:\nBIG\nSMALL\n\ntiny:\nSMALL\n");
    assert_has(&ran.err, "no-xattrs/BIG: could not keep user.");
    assert_has(&ran.err, "tiny/BIG: No space left");
}

#[test]
fn a_destination_inside_the_path_is_not_copied_into_itself() {
    let site = Site::new();
    site.put("A", binary2::holding("F", "f"));
    site.sh("applefs extract source source/out");
    assert_eq!(site.files(), ["A", "out/A/F"]);
}

#[test]
fn a_path_that_is_not_listed_gives_just_that_file() {
    let site = collection();
    site.sh("applefs extract source/l.bin/..namedfork/data out; applefs extract source/T.SHK/..original out
             applefs extract --layout files --archives-only source/plain out");
    assert_eq!(site.top.names("out"), ["..original", "data", "plain"]);
    assert_eq!(site.top.text("out/data"), "dear");
}

#[test]
fn a_new_destination_stays_writable() {
    let site = collection();
    site.sh("chmod 444 source/T.SHK; applefs extract source/T.SHK out");
    assert_eq!(site.top.mode("out"), 0o755);
}

#[test]
fn wrappers_that_share_a_destination_keep_their_own_forks() {
    let site = Site::new();
    for (name, fork) in [("One", "first"), ("Two", "second"), ("Bare", "")] {
        site.put(name, mac::file(name, name.as_bytes(), fork.as_bytes()).binhex("\n"));
    }
    for (out, order) in
        [("new", "One Two"), ("old", "One Bare Two One Two"), ("late", "Bare One Two")]
    {
        site.sh(&format!(
            "mkdir -p old; for name in {order}; do applefs extract --force source/$name {out}; done"
        ));
        let out = site.top.sub(out);
        let paths = ["One", "..namedfork/rsrc", "Two/Two", "Two/..namedfork/rsrc"];
        assert_eq!(paths.map(|path| out.text(path)), ["One", "first", "Two", "second"], "{order}");
        out.assert_xattrs("..namedfork", &["applefs.fork_of=One"]);
    }
}
