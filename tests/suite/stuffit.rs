//! StuffIt and PackIt.

use forge::stuffit::{
    Entry, METHODS, Method, archive, archive_of_version, archive5, file, folder, packit,
    windows_archive, windows_extractor,
};
use forge::{mac, mixture, noise, prose};

use crate::support::{PROBLEM, Site, assert_has};

/// The same entries in each of StuffIt's containers.
fn in_each(entries: &[Entry]) -> [(&'static str, Vec<u8>); 3] {
    let entries = || entries.to_vec();
    [
        ("1", archive_of_version(1, entries())),
        ("2", archive(entries())),
        ("5", archive5("", entries())),
    ]
}

fn stored(name: &str) -> Entry {
    file(name, format!("text of {name}")).method(Method::Stored)
}

fn offset_of(bytes: &[u8], part: &str) -> usize {
    memchr::memmem::find(bytes, part.as_bytes()).unwrap()
}

fn flipped(mut bytes: Vec<u8>, at: usize) -> Vec<u8> {
    bytes[at] ^= 0x20;
    bytes
}

#[test]
fn every_method_reads_back_from_every_container() {
    let site = Site::new();
    let (data, fork) = (mixture(1, 150_000), mixture(2, 3000));
    let entry = |&method| file(format!("{method:?}"), &data).resource(&fork).method(method);
    let entries: Vec<_> = METHODS.iter().map(entry).collect();
    for (name, bytes) in in_each(&entries) {
        site.put(name, bytes);
    }
    site.put("P", packit(entries));
    let mount = site.mount("--all");
    assert_eq!(mount.files().len(), 4 * 2 * METHODS.len());
    for path in mount.files() {
        assert!(mount.read(&path) == *if path.ends_with("rsrc") { &fork } else { &data }, "{path}");
    }
    mount.assert_sound();
    mount.assert_xattrs("5", &["applefs.format=StuffIt"]);
    mount.assert_xattrs("P", &["applefs.format=PackIt"]);
    assert_eq!(site.mount("").files(), ["1", "2", "5", "P"]);
}

#[test]
fn short_and_uniform_forks_read_back() {
    let site = Site::new();
    let forks: Vec<_> = (0..24)
        .map(|seed| match seed % 3 {
            0 => vec![0x90; 1 + seed * seed],
            1 => noise(seed as u64, seed),
            _ => prose(seed as u64, 40 * seed),
        })
        .collect();
    for &method in METHODS {
        let entry = |(name, fork): (usize, _)| file(name.to_string(), fork).method(method);
        site.put(format!("{method:?}"), archive(forks.iter().enumerate().map(entry)));
    }
    let mount = site.mount("--all");
    for method in METHODS {
        for (name, fork) in forks.iter().enumerate() {
            assert_eq!(mount.read(format!("{method:?}/{name}")), *fork, "{method:?}");
        }
    }
}

#[test]
fn unar_reads_what_forge_writes() {
    let site = Site::new();
    let data = mixture(3, 150_000);
    // unar lacks method 6.
    let methods = METHODS.iter().filter(|&&method| method != Method::FixedHuffman);
    let files: Vec<_> = methods.map(|&it| file(format!("{it:?}"), &data).method(it)).collect();
    let entries = [folder("Outer", [folder("Inner", files.clone()), stored("Last")])];
    for (name, bytes) in in_each(&entries) {
        site.put(name, bytes);
    }
    site.put("W", windows_archive(entries)).put("P", packit(files));
    let mount = site.mount("--all");
    assert_eq!(mount.files().len(), 5 * METHODS.len() - 1);
    // unar can crash on an LZW member that it reads sound alone, so each file gets its own run.
    for path in mount.files() {
        let (name, member) = path.split_once('/').unwrap();
        site.sh(&format!("unar -q -f -D -k skip -o peer/{name} source/{name} {member}"));
    }
    site.sh("diff -r peer mount");
}

#[test]
fn attributes_and_names_come_through() {
    let site = Site::new();
    let game = |name: &[u8]| {
        file(name, "").type_and_creator(b"APPLdemo").finder_flags(0x2100).comment("A\rB").locked()
    };
    let inside = |name| [folder("Games", [game(name)]).finder_flags(0x0400).comment("Mine")];
    site.put("2", archive(inside(b"Caf\x8E")))
        .put("5", archive5("Hello", inside("Café".as_bytes())))
        .put("W", windows_archive(inside("Café".as_bytes())))
        .put("P", packit([game(b"Caf\x8E")]));
    let mount = site.mount("--all");
    for path in ["2/Games/Café", "5/Games/Café", "P/Café"] {
        mount
            .assert_xattrs(path, &["mac.type=APPL", "mac.creator=demo", "mac.finder_flags=0x2100"]);
        assert_eq!(site.sh(&format!("date -r mount/{path} +%FT%T")), "1994-03-15T15:09:26\n");
    }
    mount.assert_xattrs("2/Games", &["mac.type=-", "mac.finder_flags=0x0400"]);
    mount.assert_xattrs("5", &["xdg.comment=Hello"]);
    mount.assert_xattrs("5/Games", &["xdg.comment=Mine", "mac.finder_flags=0x0400"]);
    mount.assert_xattrs("5/Games/Café", &["xdg.comment=A\nB"]);
    mount.assert_xattrs("W/Games/Café", &["mac.type=-"]);
    assert_eq!([mount.mode("P/Café") & 0o222, mount.mode("W/Games/Café") & 0o222], [0, 0]);
    mount.assert_sound();
}

#[test]
fn an_old_archive_has_its_comment_in_its_resource_fork() {
    let site = Site::new();
    let header = [16_u32, 25, 9, 50].map(u32::to_be_bytes).concat();
    let map = [&[0; 24][..], b"\0\x1C\0\x32\0\0SitC\0\0\0\x0A\0\0\xFF\xFF", &[0; 8]].concat();
    let fork = [&header[..], b"\0\0\0\x05Hello", &map].concat();
    site.put("A.bin", mac::file("A.sit", &archive([stored("F")]), &fork).macbinary(2));
    assert_has(&site.sh("applefs info --all source/A.bin/A.sit"), "Hello");
}

#[test]
fn what_cannot_be_expanded_is_listed_and_says_why() {
    let site = Site::new();
    let entries = [stored("Secret").encrypted(), stored("New").method(Method::Claimed(14))];
    for (name, bytes) in in_each(&entries) {
        site.put(name, bytes);
    }
    site.put("P", packit([stored("Secret").encrypted(), stored("Plain")]));
    let mount = site.mount("--all");
    for archive in ["1", "2", "5"].map(|name| mount.sub(name)) {
        archive.assert_damaged("Secret", "encrypted");
        archive.assert_damaged("New", "method 14");
        assert_eq!(
            (archive.stat("New").len(), archive.xattr("New", "mac.type")),
            (11, "TEXT".into())
        );
    }
    assert_has(&mount.xattr("P", PROBLEM), "encrypted");
    assert_eq!(mount.text("P/Plain"), "text of Plain");
}

#[test]
fn damage_costs_one_file() {
    let site = Site::new();
    let entries = ["First", "Middle", "Last"].map(stored);
    let all = in_each(&entries).into_iter().chain([("P", packit(entries.clone()))]);
    for (name, bytes) in all {
        let header = offset_of(&bytes, "Middle");
        let mut wiped = bytes.clone();
        wiped[offset_of(&bytes, "text of First") + 15..header + 20].fill(0);
        site.put(format!("{name}/header"), flipped(bytes.clone(), header))
            .put(format!("{name}/data"), flipped(bytes.clone(), offset_of(&bytes, "of Middle")))
            .put(format!("{name}/wiped"), wiped)
            .put(format!("{name}/cut"), &bytes[..offset_of(&bytes, "of Middle")]);
    }
    let (mount, salvaged) = (site.mount("--all"), site.mount("--all --salvage"));
    for name in ["1", "2", "5", "P"] {
        let (mount, salvaged) = (mount.sub(name), salvaged.sub(name));
        mount.assert_damaged("header/middle", "header fails its CRC");
        mount.assert_damaged("data/Middle", "data fails its CRC");
        mount.assert_damaged("cut/Middle", "cut short");
        assert_has(&mount.xattr("cut", PROBLEM), "cut short");
        assert_has(&mount.xattr("wiped", PROBLEM), "no sound header");
        for archive in ["header", "data", "wiped"] {
            assert_eq!(mount.text(format!("{archive}/First")), "text of First");
            assert_eq!(mount.text(format!("{archive}/Last")), "text of Last");
        }
        assert_eq!(salvaged.text("header/middle"), "text of Middle");
        assert_eq!(salvaged.text("cut/Middle"), "text ");
    }
}

#[test]
fn a_lost_folder_keeps_its_files_together() {
    let site = Site::new();
    let mut bytes = archive([folder("Folder", [stored("In")]), stored("Out")]);
    bytes[22..134].fill(0xFF);
    site.put("A", bytes);
    assert_eq!(
        site.mount("--all").files(),
        ["A/Lost folder 22/In", "A/Out", "A/applefs-problems.txt"]
    );
}

#[test]
fn loops_deep_folders_and_wrong_counts_end_well() {
    let site = Site::new();
    let deep = (0..200).fold(stored("Leaf"), |inner, _| folder("F", [inner]));
    let mut looped = archive5("", [folder("F", [stored("In")])]);
    // The folder becomes its own parent.
    looped[100 + 29] = 100;
    let mut miscounted = archive(["A", "B"].map(stored));
    miscounted[4..6].fill(0xFF);
    site.put("deep", archive([deep])).put("loop", looped).put("count", miscounted);
    let mount = site.mount("--all");
    assert_has(&mount.xattr("loop/In", PROBLEM), "loop");
    assert_has(&mount.xattr("deep/Leaf", PROBLEM), "128 levels");
    assert_eq!(mount.names("count"), ["A", "B"]);
}

#[test]
fn it_opens_behind_an_extractor_or_junk_and_before_padding() {
    let site = Site::new();
    let entries = [stored("F")];
    let all = in_each(&entries).into_iter().chain([("P", packit(entries.clone()))]);
    for (name, bytes) in all {
        let extension = if name == "P" { "pit" } else { "sit" };
        site.put(format!("padded/{name}"), [&bytes[..], &[0x1A; 300]].concat())
            .put(format!("prefixed/{name}"), [noise(1, 128), bytes.clone()].concat())
            .put(format!("junk/{name}.{extension}"), [noise(2, 9000), bytes].concat());
    }
    site.put("padded/W.exe", windows_extractor(&windows_archive(entries)))
        .put("Other.exe", windows_extractor(b"no archive"))
        .put("Noise.sit", noise(3, 9000))
        .put("Text", "PMag and PEnd are PackIt's marks.");
    let mount = site.mount("--all");
    let (opened, plain): (Vec<_>, Vec<_>) =
        mount.files().into_iter().partition(|it| it.contains('/'));
    assert_eq!(plain, ["Noise.sit", "Other.exe", "Text"]);
    assert_eq!(opened.iter().filter(|path| mount.text(path) == "text of F").count(), 13);
    mount.sub("padded").assert_sound();
    assert_has(&mount.xattr("prefixed/5", PROBLEM), "128 bytes at offset 0");
}
