//! BinSCII and uuencode.

use forge::archives::binscii::{SEGMENT_LEN, segments};
use forge::mail::{series, uuencode};
use forge::{Random, mixture, noise, prose};

use crate::support::Site;

#[test]
fn binscii_segments_come_in_any_order_repeated_and_of_several_files() {
    let (site, mut files) = (Site::new(), Vec::new());
    for seed in 0..12 {
        let (mut random, mut all) = (Random::new(seed), Vec::new());
        for name in ["ONE", "FIFTEEN.LETTERS"] {
            let data = mixture(random.below(999) as u64, 1 + random.below(50_000));
            for segment in segments(name, &data) {
                for _ in 0..=random.below(2) {
                    all.insert(random.below(all.len() + 1), segment.clone());
                }
            }
            files.push((format!("{seed}/{name}"), data));
        }
        site.put(seed.to_string(), all.join(&b"\nSubject: The next\n\n"[..]));
    }
    let mount = site.mount("--all");
    for (path, bytes) in files {
        assert!(mount.read(&path) == bytes, "{path}");
    }
    mount.assert_xattrs("0", &["applefs.format=BinSCII"]);
    mount.assert_xattrs("0/ONE", &["prodos.file_type=0x06", "prodos.aux_type=0x2000"]);
    mount.assert_sound();
}

#[test]
fn a_lost_binscii_segment_is_named_and_salvage_keeps_the_others() {
    let mut data = noise(1, 3 * SEGMENT_LEN);
    let [first, second, third] = &segments("APP", &data)[..] else { panic!() };
    let mut spoilt = second.clone();
    spoilt[500] = if spoilt[500] == b'A' { b'B' } else { b'A' };
    let site = Site::new();
    site.put("missing", [&first[..], third].concat());
    site.put("spoilt", [&first[..], &spoilt, third].concat());
    site.put("reposted", [&first[..], &spoilt, third, second].concat());
    let mount = site.mount("--all");
    mount.assert_damaged("missing/APP", "segments are missing");
    mount.assert_damaged("spoilt/APP", "CRC");
    assert!(mount.read("reposted/APP") == data);
    data[SEGMENT_LEN..2 * SEGMENT_LEN].fill(0);
    assert!(site.mount("--all --salvage").read("missing/APP") == data);
}

#[test]
fn uuencode_reads_back_whole_or_in_parts_and_with_its_spaces_stripped() {
    let (site, mut files) = (Site::new(), Vec::new());
    for seed in 0..200 {
        let mut random = Random::new(seed);
        let mut data = mixture(seed, 200 + random.below(6000));
        let zeros = 135 + random.below(data.len() - 135);
        data.iter_mut().skip(zeros).take(random.below(200)).for_each(|byte| *byte = 0);
        let mut text = String::from_utf8(uuencode("File", &data)).unwrap();
        if seed % 2 == 0 {
            text = text
                .replace('`', " ")
                .lines()
                .map(|line| line.trim_end().to_owned() + "\r\n")
                .collect();
        }
        site.put(seed.to_string(), series(text.as_bytes(), 4 + random.below(90)).concat());
        files.push(data);
    }
    let mount = site.mount("--all");
    for (seed, data) in files.iter().enumerate() {
        let read = std::fs::read(mount.path(format!("{seed}/File")));
        assert!(read.is_ok_and(|bytes| bytes == *data), "{seed}");
    }
    mount.assert_xattrs("0", &["applefs.format=uuencode"]);
    mount.assert_sound();
}

#[test]
fn damaged_uuencode_is_named() {
    let text = uuencode("File", &noise(1, 4000));
    let parts = series(&text, 35);
    let mut spoilt = text.clone();
    spoilt[1000] = b'z';
    let site = Site::new();
    site.put("cut", &text[..2000]).put("spoilt", spoilt);
    site.put("missing", [&parts[0][..], &parts[2]].concat());
    let mount = site.mount("--all");
    mount.assert_damaged("cut/File", "cut short");
    mount.assert_damaged("spoilt/File", "corrupt");
    mount.assert_damaged("missing/File", "part 3 of 3 follows part 1");
}

#[test]
fn programs_and_manuals_stay_files() {
    let sample = uuencode("Sample", &noise(1, 100));
    let site = Site::new();
    site.put("manual", [b"It looks like this:\n", &sample[..], &prose(1, 2000)].concat());
    site.put("script", [b"#!/bin/sh\nuudecode <<'END'\n", &sample[..], b"END\n"].concat());
    site.put("mention", "begin 644 name\nis the first line, and then comes\nend\n");
    site.put("marker", "It starts with\nFiLeStArTfIlEsTaRt\nand an alphabet.\n");
    site.put("letter", "From 9:00 to 5:00\nNote: we are open.\n");
    let mount = site.mount("--all");
    for name in site.names("") {
        assert!(mount.stat(&name).is_file(), "{name}");
    }
    mount.assert_sound();
}
