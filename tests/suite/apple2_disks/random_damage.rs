//! Disks that are damaged at random. None has checksums, so a file can be held to its bytes only
//! where the damage missed all that it needs, or where a pointer leads off the disk.

use std::fs;
use std::ops::Range;

use forge::apple2_disks::{cpm, dos, dos_sector, file, pascal, prodos};
use forge::{Random, noise};

use crate::support::{Folder, PROBLEM, Site, setting};

const FILE_COUNT: usize = 5;

fn contents(number: usize) -> Vec<u8> {
    noise(number as u64, 3000)
}

struct Sample {
    extension: &'static str,
    image: Vec<u8>,
    /// Everything that describes the files.
    structures: Vec<Range<usize>>,
    /// The bytes that, at 140 or more, make one of a file's pointers lead off the disk.
    pointers: Vec<usize>,
}

fn samples() -> [Sample; 4] {
    let files = || (0..FILE_COUNT).map(|number| file(format!("F{number}"), contents(number)));
    let each = |place: fn(usize) -> usize| (0..FILE_COUNT).map(place);
    let list = |number: usize| dos_sector(18 + number * 13 / 16, 15 - number * 13 % 16);
    let index = |number: usize| (7 + number * 7) * 512;
    let starts = |place| each(place).map(|start| start..start + 40);
    let catalogue =
        [dos_sector(17, 0)..dos_sector(17, 0) + 56, dos_sector(17, 15)..dos_sector(18, 0)];
    [
        Sample {
            extension: "do",
            image: dos(files()),
            structures: starts(list).chain(catalogue).collect(),
            pointers: each(list).flat_map(|list| list + 12..list + 36).collect(),
        },
        Sample {
            extension: "po",
            image: prodos(files()),
            structures: starts(index).chain([1024..1150, 1150..1280]).collect(),
            pointers: each(index).flat_map(|index| index + 256..index + 262).collect(),
        },
        Sample {
            extension: "po",
            image: pascal(files()),
            structures: vec![1024..1050, 1050..1180],
            pointers: each(|number| 1050 + number * 26).flat_map(|at| [at + 1, at + 3]).collect(),
        },
        Sample {
            extension: "do",
            image: cpm(files()),
            structures: starts(|number| dos_sector(3, 0) + number * 32).collect(),
            pointers: each(|number| dos_sector(3, 0) + number * 32 + 16)
                .flat_map(|at| at..at + 3)
                .collect(),
        },
    ]
}

/// Mounts copies of each sample after `damage`, and hands each one's folder to `examine`.
fn damaged(damage: fn(&Sample, &mut Random, &mut [u8]), examine: fn(&Folder)) {
    let mut random = Random::new(setting("APPLEFS_SEED", 1).into());
    let site = Site::new();
    for (kind, sample) in samples().iter().enumerate() {
        for case in 0..setting("APPLEFS_CASES", 16) * 2 {
            let mut image = sample.image.clone();
            damage(sample, &mut random, &mut image);
            site.put(format!("{kind}-{case}.{}", sample.extension), image);
        }
    }
    let mount = site.mount("--all");
    site.names("").iter().for_each(|name| examine(&mount.sub(name)));
    let checked = site.run("applefs check --all source");
    assert_eq!(checked.code, Some(1), "{}", checked.err);
    assert!(!site.log().contains("panic"), "{}", site.log());
}

#[test]
fn a_pointer_off_the_disk_fails_one_file_and_spares_the_rest() {
    damaged(
        |sample, random, image| {
            image[sample.pointers[random.below(sample.pointers.len())]] =
                140 + random.below(116) as u8;
        },
        |disk| {
            let mut failures = 0;
            for number in 0..FILE_COUNT {
                let name = format!("F{number}");
                if let Ok(bytes) = fs::read(disk.path(&name)) {
                    assert!(bytes == contents(number), "{:?}", disk.path(name));
                } else {
                    disk.assert_damaged(&name, "");
                    failures += 1;
                }
            }
            assert_eq!(failures, 1, "{:?}", disk.0);
        },
    );
}

#[test]
fn whatever_the_damage_each_file_reads_or_has_a_problem() {
    damaged(
        |sample, random, image| {
            for _ in 0..=random.below(12) {
                let structure = &sample.structures[random.below(sample.structures.len())];
                let bound = [20, 256][random.below(2)];
                image[structure.start + random.below(structure.len())] = random.below(bound) as u8;
            }
        },
        |disk| {
            for path in if disk.0.is_dir() { disk.files() } else { Vec::new() } {
                match fs::read(disk.path(&path)) {
                    Ok(bytes) => assert_eq!(bytes.len() as u64, disk.stat(&path).len()),
                    Err(_) => assert_ne!(disk.xattr(&path, PROBLEM), "-", "{:?}", disk.path(path)),
                }
            }
        },
    );
}
