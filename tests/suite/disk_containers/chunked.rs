//! DART and NDIF.

use forge::applesingle::double;
use forge::disk_containers::Coding::{Adc, KenCode, Lzhuf, Raw, Unknown, WordRuns};
use forge::disk_containers::{Forks, dart, ndif};

use super::disks::{self, assert_files_read, assert_holds, assert_loses_second, checked, flipped};
use crate::support::{Site, assert_has};

/// In this layout, an image with a resource fork is no deeper than one without.
pub const FLAGS: &str = "--all --layout appledouble";

pub fn put(site: &Site, name: &str, forks: &Forks) {
    site.put(name, &forks.data)
        .put(format!("._{name}"), double().resource(&forks.resource).bytes());
}

#[test]
fn dart_gives_its_disk_by_each_method() {
    let site = Site::new();
    let cases = [("fast", WordRuns, 1440), ("best", Lzhuf, 400), ("stored", Raw, 800)];
    for (name, coding, kilobytes) in cases {
        put(&site, name, &dart(&disks::hfs(kilobytes), coding));
    }
    site.put("bare", dart(&disks::hfs(400), WordRuns).data);
    let mount = site.mount(FLAGS);
    for (name, _, kilobytes) in cases.into_iter().chain([("bare", WordRuns, 400)]) {
        assert_holds(&mount, name, "DART", &disks::hfs(kilobytes));
    }
    site.sh("applefs check --all source");
}

#[test]
fn ndif_gives_its_disk_by_each_method() {
    let (site, disk) = (Site::new(), disks::hfs(400));
    let images = [
        ("raw", ndif(&disk, 10, 16 << 10, &[Raw])),
        ("adc", ndif(&disk, 11, 256 << 10, &[Adc, Raw])),
        ("kencode", ndif(&disk, 10, 32 << 10, &[KenCode])),
        ("mixed", ndif(&disk, 12, 10 << 10, &[Raw, Lzhuf, WordRuns, Adc, KenCode])),
        ("old", ndif(&disk, 2, 16 << 10, &[KenCode, Raw])),
    ];
    images.iter().for_each(|(name, forks)| put(&site, name, forks));
    site.put("wrapped.bin", images[1].1.file("wrapped").macbinary(2));
    let mount = site.mount(FLAGS);
    images.iter().for_each(|(name, _)| assert_holds(&mount, name, "NDIF", &disk));
    assert_holds(&mount, "wrapped.bin/wrapped", "NDIF", &disk);
    site.sh("applefs check --all source");
}

#[test]
fn check_verifies_the_checksum_in_the_resource_fork() {
    let (site, disk) = (Site::new(), disks::hfs(400));
    let (dart, ndif) = (dart(&disk, WordRuns), ndif(&disk, 11, 16 << 10, &[Adc]));
    let faults = [
        ("dart tags", &dart, 260, "The checksum of the disk's tags is wrong"),
        ("dart data", &dart, 268, "The checksum of the disk is wrong"),
        ("ndif", &ndif, 260 + 0x50, "The checksum of the disk is wrong"),
    ];
    for (name, forks, offset, _) in faults {
        put(
            &site,
            name,
            &Forks { resource: flipped(forks.resource.clone(), offset), ..forks.clone() },
        );
    }
    let mount = site.mount(FLAGS);
    for (name, _, _, problem) in faults {
        assert_has(&checked(&site, name), problem);
        assert_files_read(&mount, name);
    }
}

#[test]
fn a_chunk_that_cannot_be_had_fails_only_the_files_in_it() {
    let (site, disk) = (Site::new(), disks::prodos(800));
    put(&site, "unknown", &ndif(&disk, 11, 40 << 10, &[Adc, Unknown]));
    let mut corrupt = ndif(&disk, 11, 40 << 10, &[Raw, Adc]);
    corrupt.data[40 << 10] = 0x7F;
    put(&site, "corrupt", &corrupt);
    let mut short = ndif(&disk, 10, 800 << 10, &[Raw]);
    short.data.truncate(40_000);
    put(&site, "short ndif", &short);
    site.put("short dart", &dart(&disk, Raw).data[..50_000]);

    let mount = site.mount(FLAGS);
    assert_loses_second(&mount, "unknown", "method $99 is not supported");
    assert_loses_second(&mount, "corrupt", "ADC data is corrupt");
    for name in ["short ndif", "short dart"] {
        assert_loses_second(&mount, name, "past the end");
        assert_has(&checked(&site, name), "cut short");
    }
}
