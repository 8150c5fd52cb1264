//! NuFX.

use std::fs::File;
use std::os::unix::fs::FileExt;

use forge::nufx::{METHODS, Method, archive, disk, file, master_header, record, self_extracting};
use forge::{Random, binary2, mixture, prose};

use crate::support::{MIB, PROBLEM, Site, assert_has};

#[test]
fn what_nulib2_makes_reads_back() {
    let site = Site::new();
    let (data, fork, image) = (mixture(1, 700_000), mixture(2, 9000), mixture(3, 143_360));
    site.top
        .put("in/Dir/App#b3db07", &data)
        .put("in/Dir/App#b3db07r", &fork)
        .put("in/Empty#040000", "")
        .put("Disk", &image);
    site.sh("cd in; for how in '' 0 z; do nulib2 -aer$how ../source/A$how.SHK *; done >/dev/null
             cd ..; nulib2 -ak source/D.SDK Disk >/dev/null");
    let mount = site.mount("");
    for folder in ["A.SHK", "A0.SHK", "Az.SHK"].map(|name| mount.sub(name)) {
        assert_eq!(folder.files(), ["Dir/App/..namedfork/rsrc", "Dir/App/App", "Empty"]);
        assert!(
            folder.read("Dir/App/App") == data && folder.read("Dir/App/..namedfork/rsrc") == fork
        );
        folder.assert_xattrs("Dir/App", &["prodos.type_name=S16", "prodos.aux_type=0xDB07"]);
    }
    assert!(mount.read("D.SDK/Disk.po") == image);
    mount.assert_sound();
}

#[test]
fn every_method_and_version_reads_as_nulib2_reads_it() {
    let site = Site::new();
    let data = mixture(1, 400_000);
    let records = METHODS.into_iter().flat_map(|method| {
        [0, 1, 2, 3]
            .map(|version| file(format!("{method:?}{version}"), method, &data).version(version))
    });
    site.put("A.SHK", archive(records));
    let mount = site.mount("");
    assert_eq!(mount.files().len(), 24);
    assert!(mount.files().iter().all(|path| mount.read(path) == data));
    site.sh("mkdir peer; cd peer; nulib2 -x ../source/A.SHK >/dev/null; diff -r . ../mount/A.SHK");
}

#[test]
fn it_opens_inside_binary2_and_self_extractors() {
    let site = Site::new();
    let shrunk = archive([file("F", Method::Lzw1, "text")]);
    site.put("A.BXY", binary2::holding("A.SHK", &shrunk))
        .put("A.SEA", self_extracting(&shrunk))
        .put("A.BSE", binary2::holding("A.SEA", self_extracting(&shrunk)));
    let mount = site.mount("");
    assert_eq!(mount.files(), ["A.BSE/A.SEA/F", "A.BXY/A.SHK/F", "A.SEA/F"]);
    mount.assert_xattrs("A.SEA", &["applefs.format=NuFX"]);
    mount.assert_sound();
}

#[test]
fn records_bring_their_separator_comment_date_and_mac_type() {
    let site = Site::new();
    let option_list = [&b"APPLdemo"[..], &[0; 28]].concat();
    site.put(
        "A",
        archive([
            file("D:A/B", Method::Stored, "").comment("One\rTwo").modified(92, 10, 9, 15, 11),
            file("D/A:C", Method::Stored, "").with(16, b"/"),
            file("Mac", Method::Stored, "").option_list(&option_list),
            record("Only.Fork").resource(Method::Lzw1, "fork"),
            disk("Disk", Method::Lzw1, &[7; 4096]),
        ]),
    );
    let mount = site.mount_by("applefs mount source/A");
    assert_eq!(
        mount.files(),
        ["D/A:B", "D/A:C", "Disk.po", "Mac", "Only.Fork/..namedfork/rsrc", "Only.Fork/Only.Fork"]
    );
    mount.assert_xattrs("D/A:B", &["xdg.comment=One\nTwo", "apple.modified=1992-10-09T15:11:00"]);
    mount.assert_xattrs("Mac", &["mac.type=APPL", "mac.creator=demo"]);
    assert_eq!(mount.read("Disk.po"), [7; 4096]);
}

#[test]
fn every_crc_is_checked() {
    let site = Site::new();
    let flipped = |mut bytes: Vec<u8>, from_end: usize| {
        let place = bytes.len() - from_end;
        bytes[place] ^= 1;
        bytes
    };
    let stored = archive([file("F", Method::Stored, "text")]);
    site.put("master", flipped(stored.clone(), stored.len() - 15))
        .put("record", flipped(stored.clone(), stored.len() - 70))
        .put("thread", flipped(stored, 1));
    let lzw1 = archive([file("F", Method::Lzw1, "text").version(1)]);
    site.put("lzw1", flipped(lzw1, forge::lzw::lzw1(b"text").len()));
    let mount = site.mount("");
    assert_has(&mount.xattr("master", PROBLEM), "CRC");
    assert_has(&mount.xattr("record", PROBLEM), "CRC");
    mount.assert_damaged("thread/F", "CRC");
    mount.assert_damaged("lzw1/F", "CRC");
}

#[test]
fn an_unknown_method_is_a_named_problem() {
    let site = Site::new();
    site.put(
        "A",
        archive([
            record("F").thread([2, 99, 0, 0], 10, vec![1; 5]),
            file("G", Method::Stored, "g"),
        ]),
    );
    let mount = site.mount("");
    mount.assert_damaged("A/F", "99");
    assert_eq!(mount.text("A/G"), "g");
}

#[test]
fn reads_in_any_order_give_the_right_bytes() {
    let site = Site::new();
    let data = prose(1, 20 * MIB);
    site.top.put("BIG", &data);
    site.sh("nulib2 -a source/A BIG >/dev/null");
    let mount = site.mount("--cache-size 2M");
    let (member, mut random) = (File::open(mount.path("A/BIG")).unwrap(), Random::new(1));
    for _ in 0..40 {
        let mut bytes = vec![0; 1 + random.below(300_000)];
        let offset = random.below(data.len() - bytes.len());
        member.read_exact_at(&mut bytes, offset as u64).unwrap();
        assert!(data[offset..].starts_with(&bytes), "at {offset}");
    }
}

#[test]
fn listing_expands_little_and_reading_in_pieces_expands_once() {
    let site = Site::new();
    site.top.put("BIG", prose(1, 40 * MIB));
    site.sh("nulib2 -a source/A BIG >/dev/null");
    let mount = site.mount("--cache-size 4M");
    let archive_len = site.stat("A").len() as usize;
    site.sh("ls -lR mount");
    assert!(mount.figure("io", "rchar") < archive_len / 20);
    site.sh("dd if=mount/A/BIG bs=4k status=none | cmp - BIG");
    assert!(mount.figure("io", "rchar") < 2 * archive_len);
}

fn stored(name: &str) -> Vec<u8> {
    file(name, Method::Stored, name.to_lowercase()).bytes()
}

#[test]
fn bzip2_threads_expand() {
    let (site, data) = (Site::new(), mixture(1, 150_000));
    site.put("A", archive([file("F", Method::Bzip2, &data)]));
    assert!(site.mount("").read("A/F") == data);
}

#[test]
fn records_are_found_whatever_the_master_header_says() {
    let site = Site::new();
    let (a, b) = (stored("A"), stored("B"));
    let mut corrupt = stored("C");
    corrupt[0] = b'?';
    let cases = [
        ("counts 0 of the 2", vec![master_header(0, 48), a.clone(), b.clone()]),
        ("2 of its 3 records", vec![master_header(3, 48), a.clone(), corrupt, b.clone()]),
        ("of its 9000 bytes", vec![master_header(2, 9000), a, b]),
    ];
    for (cause, pieces) in &cases {
        site.put(cause, pieces.concat());
    }
    let mount = site.mount("");
    for (cause, _) in cases {
        assert_eq!(["A", "B"].map(|name| mount.sub(cause).text(name)), ["a", "b"]);
        assert_has(&mount.sub(cause).text("applefs-problems.txt"), cause);
    }
}

#[test]
fn archives_may_be_joined() {
    let site = Site::new();
    let [a, b] = ["A", "B"].map(|name| archive([file(name, Method::Lzw1, name)]));
    site.put("joined", [&a[..], &b].concat()).put("padded", [a, vec![0x1A; 70], b].concat());
    let mount = site.mount("");
    assert_eq!(mount.files(), ["joined/A", "joined/B", "padded/A", "padded/B"]);
    mount.assert_sound();
}

#[test]
fn a_thread_that_is_not_shown_is_named() {
    let first = || file("F", Method::Stored, "one").version(1);
    for (record, cause) in [
        (first().thread([2, 0, 0, 0], 3, b"two".to_vec()), "a second data fork"),
        (first().comment("one").comment("two"), "a second comment"),
        (first().thread([9, 0, 4, 0], 3, b"two".to_vec()), "class 9 and kind 4"),
        (record("F").version(1).thread([2, 0, 0, 0], 3, b"one more".to_vec()), "The 5 bytes"),
    ] {
        let site = Site::new();
        site.put("A", archive([record]));
        let mount = site.mount("");
        assert_eq!(mount.text("A/F"), "one");
        assert_has(&mount.xattr("A", PROBLEM), cause);
    }
}

#[test]
fn a_disk_with_no_block_count_has_the_length_of_its_thread() {
    let site = Site::new();
    for method in [Method::Stored, Method::Deflate, Method::Lzw1] {
        site.put(format!("{method:?}"), archive([disk("D", method, &[0; 1024]).typed(0, 0)]));
    }
    let mount = site.mount("");
    for name in ["Stored", "Deflate"] {
        assert_eq!(mount.sub(name).read("D.po"), [0; 1024]);
        mount.sub(name).assert_sound();
    }
    mount.assert_damaged("Lzw1/D.po", "no length");
}
