//! tar, gzip and compress.

use std::os::unix::fs::MetadataExt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use forge::applesingle::double;
use forge::unix::{gzip, tar};
use forge::{Random, lzw, mac, mixture, noise, put};

use crate::support::{MIB, Mount, PROBLEM, Site, assert_has, eventually};

#[test]
fn seeded_archives_come_back_through_each_compressor() {
    let site = Site::new();
    let members = |seed: u64| {
        let mut random = Random::new(seed);
        (0..6).map(move |n| (format!("d{}/f{n}", n % 2), mixture(seed + n, random.below(70_000))))
    };
    for seed in 0..4 {
        let plain = tar::archive(members(seed).map(|(name, data)| tar::file(&name, data)));
        let (front, back) = plain.split_at(Random::new(seed).below(plain.len()));
        let joined = [gzip::full_member("n", "c", 1, front), gzip::member(b""), gzip::member(back)];
        site.put(format!("{seed}.tgz"), joined.concat())
            .put(format!("{seed}.tar.Z"), lzw::compress(&plain, 16));
        site.sh(&format!("tar tf source/{seed}.tgz"));
    }
    let mount = site.mount("--all");
    for (seed, suffix) in (0..4).flat_map(|seed| [(seed, "tgz"), (seed, "tar.Z")]) {
        for (name, data) in members(seed) {
            assert!(mount.read(format!("{seed}.{suffix}/{seed}.tar/{name}")) == data, "{name}");
        }
    }
    mount.assert_sound();
    assert!(site.mount("").stat("0.tgz").is_file());
}

#[test]
fn what_tar_and_gzip_write_comes_back() {
    let (site, long) = (Site::new(), "long-".repeat(18));
    site.top.put("in/sub/a", mixture(1, 50_000)).put("in/empty", "");
    site.sh(&format!("
        cd in; ln sub/a hard; ln -s sub/a soft; mkdir bare
        tar czf ../source/v7.tgz --format=v7 .
        mkdir {long}; echo deep >{long}/{long}
        tar czf ../source/ustar.tgz --format=ustar .
        ln -s {long}/{long} far; ln {long}/{long} {long}/{long}2; touch -d 1960-01-01 empty
        for n in $(seq 40); do echo $n | dd of=holes bs=8k seek=$((2 * n)) status=none; done
        truncate -s 1M holes
        for format in gnu oldgnu; do tar czSf ../source/$format.tgz --format=$format .; done
        for v in 0.0 0.1 1.0; do tar czSf ../source/pax$v.tgz --format=pax --sparse-version=$v .; done"));
    let mount = site.mount("--all");
    for name in ["v7", "ustar", "gnu", "oldgnu", "pax0.0", "pax0.1", "pax1.0"] {
        site.sh(&format!(
            "mkdir {name}; tar xf source/{name}.tgz -C {name} --warning=none
             diff -r --no-dereference {name} mount/{name}.tgz/{name}.tar"
        ));
        let modified = mount.stat(format!("{name}.tgz/{name}.tar/empty")).mtime();
        assert_eq!(modified, site.top.stat(format!("{name}/empty")).mtime(), "{name}");
    }
    mount.assert_sound();
}

#[test]
fn headers_pair_and_pax_records_are_attributes() {
    let (finder, fork) = ([&b"TEXTttxt"[..], &[0; 24]].concat(), noise(1, 200_000));
    let spelt = |prefix: &str, code: fn(&[u8]) -> Vec<u8>| {
        tar::pax(&[
            (&format!("{prefix}.xattr.com.apple.FinderInfo"), &code(&finder)),
            (&format!("{prefix}.xattr.com.apple.ResourceFork"), &code(&fork)),
            (&format!("{prefix}.xattr.user.a%3Db"), &code(b"one\ntwo")),
        ])
    };
    let entries = [
        tar::file("./._paired", double().mac_type(b"TEXTttxt").resource(&fork).bytes()),
        tar::file("paired", "data"),
        spelt("SCHILY", <[u8]>::to_vec),
        tar::file("raw", "data"),
        spelt("LIBARCHIVE", |bytes| STANDARD_NO_PAD.encode(bytes).into()),
        tar::file("coded", "data"),
    ];
    let site = Site::new();
    site.put("a", tar::archive(entries));
    let mount = site.mount("--all");
    assert_eq!(mount.names("a"), ["coded", "paired", "raw"]);
    for name in mount.names("a") {
        assert!(mount.read(format!("a/{name}/..namedfork/rsrc")) == fork, "{name}");
        mount.assert_xattrs(&format!("a/{name}"), &["mac.type=TEXT", "mac.creator=ttxt"]);
    }
    assert_eq!(["a/raw", "a/coded"].map(|path| mount.xattr(path, "a=b")), ["one\ntwo"; 2]);
    mount.assert_sound();
}

#[test]
fn odd_but_sound_archives_open() {
    let mut large = tar::file("F", "text");
    put(&mut large, 124, b"\x80\0\0\0\0\0\0\0\0\0\0\x04");
    tar::seal(&mut large);
    let one = |name| tar::archive([tar::file(name, "text")]);
    let site = Site::new();
    site.put("large", tar::archive([large]))
        .put("joined", [one("F"), one("G")].concat())
        .put("mailed", tar::archive([tar::file("F", mac::file("In", b"", b"").binhex("\n"))]))
        .put("F.gz?dl=1", [gzip::member(b"text"), vec![0x1A; 300]].concat());
    let mount = site.mount("--all");
    for path in ["large/F", "joined/F", "joined/G", "F.gz?dl=1/F"] {
        assert_eq!(mount.text(path), "text", "{path}");
    }
    assert_eq!(mount.names("mailed/F"), ["In"]);
    mount.assert_sound();
}

#[test]
fn damage_in_a_tar_is_named_and_spares_the_other_members() {
    let sound = tar::archive(["a", "b", "c"].map(|name| tar::file(name, noise(1, 500))));
    let mut broken = sound.clone();
    broken[1030] ^= 1;
    let odd = [
        tar::entry(b'6', "pipe", "", b""),
        tar::entry(b'1', "link", "gone", b""),
        tar::pax(&[("GNU.sparse.size", b"9"), ("GNU.sparse.map", b"8,4")]),
        tar::file("holes", "text"),
        tar::entry(b'x', "PaxHeader", "", b"99 path=x\n"),
        tar::file("../plain", "text"),
    ];
    let site = Site::new();
    site.put("broken", broken)
        .put("cut", &sound[..1700])
        .put("endless", &sound[..2048])
        .put("trailed", [&sound[..], &noise(2, 3000)].concat())
        .put("odd", tar::archive(odd));
    let mount = site.mount("--all");
    assert_eq!(mount.names("broken"), ["a", "applefs-problems.txt", "c"]);
    mount.assert_damaged("cut/b", "cut short");
    mount.assert_damaged("odd/link", "gone");
    mount.assert_damaged("odd/holes", "holes");
    for (path, cause) in [
        ("broken", "offset 1024 is damaged"),
        ("endless", "no end mark"),
        ("trailed", "3000 bytes"),
        ("odd/pipe", "FIFO"),
    ] {
        assert_has(&mount.xattr(path, PROBLEM), cause);
    }
    assert_has(&mount.text("odd/applefs-problems.txt"), "extended header is corrupt");
}

#[test]
fn damage_in_a_gzip_is_named_and_salvaged() {
    let data = mixture(1, 200_000);
    let sound = gzip::full_member("name", "comment", 1, &data);
    let flipped = |at: usize| {
        let mut bytes = [&sound[..], &gzip::member(b"more")].concat();
        bytes[at] ^= 1;
        bytes
    };
    let faults = [
        (flipped(20), "header"),
        (flipped(sound.len() - 6), "CRC"),
        (flipped(sound.len() - 2), "size"),
        (flipped(sound.len()), "header"),
        (sound[..sound.len() / 2].to_vec(), "too soon"),
    ];
    let site = Site::new();
    for (number, (bytes, _)) in faults.iter().enumerate() {
        site.put(format!("{number}.gz"), bytes);
    }
    site.put("small.gz", [&sound[..], &[b'x'; 2000]].concat())
        .put("large.gz", [gzip::member(&noise(1, 2 * MIB)), vec![b'x'; 2000]].concat());
    let mount = site.mount("--all");
    for (number, (_, cause)) in faults.iter().enumerate() {
        mount.assert_damaged(&format!("{number}.gz/{number}"), cause);
    }
    assert!(mount.read("small.gz/small") == data);
    assert_has(&mount.xattr("small.gz", PROBLEM), "2000 bytes");
    assert_has(&site.run("applefs check --all source/large.gz").out, "2000 bytes");
    let salvaged = site.mount("--all --salvage").read("4.gz/4");
    assert!(salvaged.len() > 50_000 && data.starts_with(&salvaged));
}

/// What the daemon has read of SOURCE or a scratch file, in all. Maps do not count.
fn bytes_read(mount: &Mount) -> usize {
    mount.figure("io", "rchar")
}

#[test]
fn listing_a_folder_of_gzip_files_expands_none() {
    let (site, packed) = (Site::new(), gzip::member(&noise(1, MIB / 2)));
    (0..8).for_each(|number| _ = site.put(format!("{number}.gz"), &packed));
    let mount = site.mount("--all");
    let before = bytes_read(&mount);
    assert_eq!(site.sh("ls -l mount | grep -c ^d"), "8\n");
    assert!(bytes_read(&mount) - before < packed.len());
}

fn scratch_files(site: &Site, mount: &Mount) -> usize {
    site.sh(&format!("ls -l /proc/{}/fd/ 2>&1 || :", mount.pid())).matches("/scratch/#").count()
}

#[test]
fn a_large_compressed_archive_is_expanded_once_in_any_order() {
    let members: Vec<_> = (0..40).map(|n| noise(n, [300, 400_000][n as usize % 2])).collect();
    let plain =
        tar::archive(members.iter().zip(0..).map(|(data, n)| tar::file(&format!("{n}"), data)));
    let site = Site::new();
    site.put("a.tgz", gzip::member(&plain))
        .put("a.zip", forge::zip::archive([forge::zip::deflated("a.tar", &plain)]));
    let read_all = |mount: &Mount, outer: &str| {
        let before = bytes_read(mount);
        for n in (0..40).map(|step| step * 17 % 40) {
            assert!(mount.read(format!("{outer}/a.tar/{n}")) == members[n], "{n}");
        }
        (bytes_read(mount) - before) as f64 / plain.len() as f64
    };
    let mount_with = |setting: &str| {
        site.mount_by(&format!(
            "mkdir -p scratch; {setting} applefs mount -a --cache-size 1M source"
        ))
    };

    let mount = mount_with("TMPDIR=scratch");
    for outer in ["a.tgz", "a.zip"] {
        // Once from SOURCE and once from the scratch file. A second expansion would make it 3.
        let passes = read_all(&mount, outer);
        assert!(passes < 2.9, "{outer} was read {passes} times");
    }
    assert_eq!((scratch_files(&site, &mount), site.top.names("scratch").len()), (2, 0));
    site.put("a.zip", "changed");
    eventually(1, || scratch_files(&site, &mount));

    // The scratch file can take only part, and checkpoints serve the rest.
    assert!(read_all(&mount_with("ulimit -f 2000; TMPDIR=scratch"), "a.tgz") > 3.0);

    let mount = mount_with("mkdir source/scratch; TMPDIR=source/scratch");
    assert_eq!((mount.names("a.tgz/a.tar").len(), scratch_files(&site, &mount)), (40, 0));
}
