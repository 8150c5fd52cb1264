//! Images that are damaged at random.

use std::fs;

use forge::Random;
use forge::disk_containers::Coding::{Adc, KenCode, Lzhuf, Raw, WordRuns};
use forge::disk_containers::{Forks, Recording, dart, disk_copy, ndif, two_img};

use super::chunked::{FLAGS, put};
use super::disks::{self, FIRST, SECOND};
use crate::support::{Site, setting};

/// Cuts it short or changes one byte, most often near the start.
fn harm(bytes: &mut Vec<u8>, random: &mut Random) {
    let at = random.below(bytes.len()) >> (random.below(4) * random.below(6));
    match random.below(4) {
        0 => bytes.truncate(at),
        1 => bytes[at] = 0xFF,
        _ => bytes[at] ^= 1 << random.below(8),
    }
}

/// A file may differ from what was written only if `check` objects to its image. Where each
/// sector has a checksum, it may not differ at all.
#[test]
fn no_damage_gives_a_panic_a_hang_or_wrong_bytes() {
    let (small, large) = (disks::prodos(140), disks::prodos(400));
    let (bits, flux) =
        (Recording::of(&small), Recording { has_flux: true, ..Recording::of(&small) });
    let bare = |data| Forks { data, resource: Vec::new() };
    let images = [
        (bare(bits.nib()), true),
        (bare(two_img(2, &bits.nib(), "Hello")), true),
        (bare(bits.woz1()), true),
        (bare(flux.woz2()), true),
        (bare(Recording::of(&large).moof()), true),
        (bare(disk_copy(&large)), false),
        (dart(&large, WordRuns), false),
        (dart(&large, Lzhuf), false),
        (ndif(&large, 11, 16 << 10, &[Adc, KenCode, Raw, Lzhuf, WordRuns]), false),
    ];
    let (site, mut random) = (Site::new(), Random::new(setting("APPLEFS_SEED", 1).into()));
    let mut cases = Vec::new();
    for (forks, guards_sectors) in &images {
        for _ in 0..setting("APPLEFS_CASES", 8) {
            let (name, mut forks) = (cases.len().to_string(), forks.clone());
            let in_map = !forks.resource.is_empty() && random.below(3) == 0;
            if in_map {
                let at = 256 + random.below(forks.resource.len() - 256);
                forks.resource[at] ^= 1 << random.below(8);
            } else {
                harm(&mut forks.data, &mut random);
            }
            put(&site, &name, &forks);
            cases.push((name, *guards_sectors));
        }
    }

    let (mount, mut read) = (site.mount(FLAGS), 0);
    for (name, guards_sectors) in &cases {
        let check = site.run(&format!("timeout 120 applefs check --all source/{name}"));
        assert!(matches!(check.code, Some(0 | 1)) && !check.err.contains("panic"), "{check:?}");
        for (file, wanted) in [("FIRST", &*FIRST), ("SECOND", &*SECOND)] {
            if let Ok(bytes) = fs::read(mount.path(format!("{name}/{file}"))) {
                assert!(bytes == *wanted || !guards_sectors && check.code == Some(1), "{name}");
                read += 1;
            }
        }
    }
    assert!(read > cases.len() / 2 && !site.log().contains("panic"), "{}", site.log());
}
