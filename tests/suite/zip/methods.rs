//! Each method of compression.

use std::fs::File;
use std::os::unix::fs::FileExt;

use forge::zip::{self, Entry, IMPLODINGS, archive};
use forge::{mixture, noise, prose};

use crate::support::{MIB, Site};

/// `data` in each method. The names of those that Debian's unzip lacks start with `x`.
fn in_every_method(data: &[u8]) -> Vec<Entry> {
    let mut entries = vec![
        zip::shrunk("shrink", data),
        zip::deflated64("deflate64", data),
        zip::bzipped("bzip2", data),
    ];
    entries.extend((1..=4).map(|factor| zip::reduced(&format!("xreduce{factor}"), data, factor)));
    let names = ["implode0", "implode1", "implode2", "implode3", "xearly1", "xearly2"];
    entries.extend(names.iter().zip(IMPLODINGS).map(|(name, way)| zip::imploded(name, data, way)));
    entries
}

#[test]
fn every_method_reads_back_and_unzip_agrees() {
    let site = Site::new();
    let mut inputs: Vec<_> = (1..=5).map(|seed| mixture(seed, 9_usize.pow(seed as u32))).collect();
    // This fills Shrink's table many times. With some seeds, 7-Zip reads that and unzip cannot.
    inputs.push(mixture(1, 500_000));
    inputs.extend([vec![0; 200_000], noise(1, 50_000).repeat(3)]);
    for (number, data) in inputs.iter().enumerate() {
        site.put(format!("{number}.zip"), archive(in_every_method(data)));
        site.sh(&format!("unzip -tq source/{number}.zip -x 'x*'"));
    }
    let mount = site.mount("");
    for (number, data) in inputs.iter().enumerate() {
        let folder = mount.sub(format!("{number}.zip"));
        assert_eq!(folder.files().len(), 13);
        for name in folder.files() {
            assert!(folder.read(&name) == *data, "{number}.zip/{name}");
        }
    }
    mount.assert_sound();
}

#[test]
fn deflate64_has_deflates_other_blocks() {
    // Without a copy of 258 bytes, a Deflate stream means the same in Deflate64.
    let data = [prose(1, 300_000), noise(1, 200_000), prose(2, 1000)].concat();
    let site = Site::new();
    site.put("a.zip", archive([Entry { method: 9, ..zip::deflated("F", &data) }]));
    assert!(site.mount("").read("a.zip/F") == data);
}

#[test]
fn bzip2_streams_may_follow_each_other() {
    let stored = [zip::bzip2(b"one"), zip::bzip2(b""), zip::bzip2(b"twoooo")].concat();
    let site = Site::new();
    site.put("a.zip", archive([Entry { stored, ..zip::bzipped("F", b"onetwoooo") }]));
    assert_eq!(site.mount("").text("a.zip/F"), "onetwoooo");
}

#[test]
fn every_method_reads_backward_through_a_small_cache() {
    let data = mixture(7, 3 * MIB);
    let site = Site::new();
    site.put("a.zip", archive(in_every_method(&data)));
    let mount = site.mount("--cache-size 8M");
    for name in mount.files() {
        let file = File::open(mount.path(&name)).unwrap();
        for start in (0..data.len() - 100).step_by(700_001).rev() {
            let mut piece = [0; 100];
            file.read_exact_at(&mut piece, start as u64).unwrap();
            assert_eq!(piece, data[start..][..100], "{name}");
        }
    }
}

#[test]
fn a_changed_byte_is_damage_in_every_method() {
    let mut entries = in_every_method(&prose(1, 20_000));
    for entry in &mut entries {
        let middle = entry.stored.len() / 2;
        entry.stored[middle] ^= 0x55;
    }
    let site = Site::new();
    site.put("a.zip", archive(entries.clone()));
    let mount = site.mount("");
    for entry in entries {
        mount.assert_damaged(&format!("a.zip/{}", String::from_utf8_lossy(&entry.name)), "data");
    }
}

#[test]
fn a_stream_that_outruns_its_size_is_damage_even_if_the_crc_fits() {
    let (long, short) = (b"one two", zip::stored("", "one"));
    let entries = [zip::deflated("a", long), zip::deflated64("b", long), zip::bzipped("c", long)];
    let site = Site::new();
    site.put("a.zip", archive(entries.map(|entry| Entry { len: 3, crc: short.crc, ..entry })));
    let mount = site.mount("");
    for path in ["a.zip/a", "a.zip/b", "a.zip/c"] {
        mount.assert_damaged(path, "past its recorded size");
    }
}
