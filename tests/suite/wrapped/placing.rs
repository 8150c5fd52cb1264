//! Which files are wrapped, under what names, and what becomes of them when SOURCE is not sound or still.

use std::fs::File;
use std::os::unix::fs::FileExt;

use forge::applesingle::{double, single};
use forge::nufx::{self, Method};
use forge::{binary2, mac, noise};

use super::{LAYOUTS, letter, read_back};
use crate::layouts::collection;
use crate::support::{Site, eventually};

#[test]
fn each_file_with_a_type_or_a_fork_is_wrapped() {
    let site = collection();
    site.put("d/f", "").put("._d", double().resource("folder's fork").bytes());
    site.put("e/f", "").put("._e", double().mac_type(b"rectangl").bytes());
    for (layout, suffix) in LAYOUTS {
        let wanted = [
            "F.BNY.@",
            "F.BNY/IN.@",
            "T.SHK/App.@",
            "T.SHK/Disk.po",
            "T.SHK/Docs/50% a:b.@",
            "d.@",
            "d/f",
            "e/f",
            "l.bin/Letter.@",
            "pair.@",
            "plain",
        ];
        let mount = site.mount(&format!("--layout {layout}"));
        assert!(!mount.has("pair") && !mount.has(format!("plain.{suffix}")));
        assert_eq!(mount.files(), wanted.map(|path| path.replace('@', suffix)));
        mount.assert_sound();
    }
    let back = read_back(&site, "--layout macbinary");
    let paths = ["F.BNY.bin/F.BNY/IN", "F.BNY.bin/F.BNY.rsrc", "d.bin/d.rsrc", "pair.bin/pair"];
    assert_eq!(
        paths.map(|path| back.text(path)),
        ["in", "archive's fork", "folder's fork", "data"]
    );
}

#[test]
fn an_archive_that_is_left_shut_is_wrapped_with_its_type() {
    let (site, inner) = (Site::new(), nufx::archive([nufx::file("A", Method::Stored, "a")]));
    site.put("B", binary2::archive([binary2::file("T.SHK", &inner).typed(0xE0, 0x8002)]));
    assert_eq!(site.mount("--layout binary2").files(), ["B/T.SHK/A.BNY"]);
    let wrapped = site.mount("--layout binary2 --depth 1").read("B/T.SHK.BNY");
    assert!(wrapped[4..7] == [0xE0, 0x02, 0x80] && wrapped[128..].starts_with(&inner));
}

#[test]
fn a_wrapped_name_yields_to_a_real_one() {
    let (site, header) = (Site::new(), double().mac_type(b"TEXTttxt").bytes());
    site.put("A", "a").put("._A", &header).put("A.bin", "real");
    site.put("B", "b").put("._B", &header).put("B.bin", "typed").put("._B.bin", &header);
    site.put("w", single().name("n".repeat(255)).mac_type(b"TEXTttxt").data("long").bytes());
    let mount = site.mount("--layout macbinary");
    let long = format!("w/{}.bin", "n".repeat(251));
    for (path, data) in
        [("A (1).bin", "a"), ("B.bin", "b"), ("B.bin.bin", "typed"), (&long, "long")]
    {
        assert!(mount.read(path)[128..].starts_with(data.as_bytes()), "{path}");
    }
    assert_eq!(mount.text("A.bin"), "real");
    assert_eq!(mount.names(""), ["A (1).bin", "A.bin", "B.bin", "B.bin.bin", "w"]);
    site.sh("rm source/A.bin");
    eventually((false, true), || {
        (mount.has("A (1).bin"), mount.has("A.bin") && mount.text("A.bin") != "real")
    });
    assert_eq!(mount.stat("A.bin").len(), 256);
}

#[test]
fn views_and_xattrs_are_those_of_the_file_inside() {
    let site = Site::new();
    site.put("w", mac::file("Note", b"a\rb", b"fork").macbinary(2));
    let mount = site.mount("--layout applesingle --readable");
    assert_eq!(mount.files(), ["w/Note.as", "w/Note.txt"]);
    assert_eq!(mount.text("w/Note.txt").trim_end(), "a\nb");
    let acted_on = ["com.apple.FinderInfo=-", "com.apple.ResourceFork=-"];
    mount.assert_xattrs("w/Note.as", &[&["mac.type=TEXT"][..], &acted_on].concat());
}

#[test]
fn a_damaged_fork_fails_its_wrapper() {
    let (site, whole) = (Site::new(), letter(&noise(1, 1000), b"fonts"));
    let mut archive =
        nufx::archive([nufx::file("A", Method::Stored, "a").resource(Method::Stored, "fork")]);
    let fork = archive.windows(4).position(|bytes| bytes == b"fork").unwrap();
    archive[fork] ^= 1;
    site.put("cut", &whole[..whole.len() - 400]).put("crc", archive);
    for (layout, suffix) in LAYOUTS {
        let mount = site.mount(&format!("--layout {layout}"));
        mount.assert_damaged(&format!("cut/Café.{suffix}"), "cut short");
        mount.assert_damaged(&format!("crc/A.{suffix}"), "CRC");
        site.run(&format!("applefs extract --layout {layout} source/crc/A out")).fails(1, &["CRC"]);
        assert!(site.top.sub("out").names("").is_empty());
    }
    let back = read_back(&site, "--layout macbinary --salvage");
    assert!(back.read("cut/Café.bin/Café") == noise(1, 600));
}

#[test]
fn a_fork_too_large_for_a_header_is_refused() {
    let site = Site::new();
    site.put("B#060000", "b");
    site.sh("truncate -s 4G source/B#060000r");
    let wrappers = LAYOUTS.map(|(layout, suffix)| (layout, format!("B.{suffix}")));
    for (layout, name) in wrappers.into_iter().chain([("appledouble", "._B".to_owned())]) {
        site.mount(&format!("--all --layout {layout}")).assert_damaged(&name, "too large");
    }
}

#[test]
fn a_wrapper_follows_both_files_of_a_pair() {
    let site = Site::new();
    let header = |fork: &str| double().mac_type(b"TEXTttxt").resource(fork).bytes();
    site.put("f", "data");
    let mount = site.mount("--layout applesingle");
    let ends_with = |end: &str| {
        std::fs::read(mount.path("f.as")).is_ok_and(|bytes| bytes.ends_with(end.as_bytes()))
    };
    assert!(mount.has("f") && !mount.has("f.as"));
    for (name, bytes, end) in [
        ("._f", header("fork"), "forkdata"),
        ("._f", header("FORK"), "FORKdata"),
        ("f", b"DATA".to_vec(), "FORKDATA"),
        ("f", b"longer".to_vec(), "FORKlonger"),
    ] {
        site.put(name, bytes);
        eventually((true, false), || (ends_with(end), mount.has("f")));
    }
    site.sh("touch -d '1990-01-02 03:04:05' source/f");
    let seconds = (-315_435_355_i32).to_be_bytes();
    eventually(true, || {
        std::fs::read(mount.path("f.as")).is_ok_and(|it| it.windows(4).any(|it| it == seconds))
    });
    site.sh("rm source/._f");
    eventually(["f"], || mount.names(""));
    eventually(false, || mount.has("f.as"));
}

#[test]
fn an_open_wrapper_never_mixes_two_versions() {
    let (site, len) = (Site::new(), 8 << 20);
    let header = |fill: u8| double().resource(vec![fill; len]).bytes();
    site.put("f", "data").put("._f", header(1));
    let mount = site.mount("--layout macbinary");
    let (file, mut byte) = (File::open(mount.path("f.bin")).unwrap(), [0]);
    file.read_exact_at(&mut byte, 256).unwrap();
    site.put("._f", header(2));
    let outcome = file.read_exact_at(&mut byte, len as u64);
    assert!(outcome.is_err() || byte == [1]);
}
