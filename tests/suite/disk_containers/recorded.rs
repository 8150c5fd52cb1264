//! NIB, WOZ and MOOF.

use forge::disk_containers::{Flaw, Recording};

use super::disks::{
    self, SECOND, assert_files_read, assert_holds, assert_loses_second, checked, flipped,
};
use crate::support::{PROBLEM, Site, assert_has};

fn with_flux(disk: &[u8]) -> Recording<'_> {
    Recording { has_flux: true, ..Recording::of(disk) }
}

#[test]
fn a_large_floppy_comes_out_of_nibbles_bits_and_flux() {
    for disk in [disks::thirteen_sectors(), disks::prodos(140), disks::prodos(160)] {
        let (site, recording) = (Site::new(), with_flux(&disk));
        site.put("nib", recording.nib()).put("1", recording.woz1()).put("2", recording.woz2());
        site.put("padded", [recording.woz2(), vec![0x1A; 99]].concat());
        let mount = site.mount("--all");
        assert_holds(&mount, "nib", "NIB", &disk);
        ["1", "2", "padded"].iter().for_each(|name| assert_holds(&mount, name, "WOZ", &disk));
        assert_eq!(mount.xattr("2", "xdg.comment"), "title: Untitled\nside: Disk 1, Side A");
    }
}

#[test]
fn a_small_floppy_comes_out_of_bits_and_flux() {
    let (site, [single, double]) = (Site::new(), [400, 800].map(disks::hfs));
    site.put("moof", with_flux(&single).moof()).put("woz", with_flux(&double).woz2());
    let mount = site.mount("--all");
    assert_holds(&mount, "moof", "MOOF", &single);
    assert_holds(&mount, "woz", "WOZ", &double);
}

#[test]
fn a_high_density_floppy_comes_out_of_bits_and_flux() {
    let (site, disk) = (Site::new(), disks::hfs(1440));
    site.put("moof", with_flux(&disk).moof());
    assert_holds(&site.mount("--all"), "moof", "MOOF", &disk);
}

#[test]
fn a_bad_sector_fails_only_the_file_that_needs_it() {
    let (site, disk) = (Site::new(), disks::prodos(140));
    let (used, free) = (disks::block_of_second(&disk, 0), disk.len() - 256);
    let causes = [
        (Flaw::NoAddress, "cannot be found"),
        (Flaw::NoData, "has no data"),
        (Flaw::WrongChecksum, "fails its checksum"),
    ];
    for (flaw, cause) in causes {
        site.put(cause, Recording { flaws: &[(used, flaw)], ..Recording::of(&disk) }.woz2());
    }
    site.put("free", Recording { flaws: &[(free, Flaw::NoData)], ..Recording::of(&disk) }.nib());

    let mount = site.mount("--all");
    causes.iter().for_each(|(_, cause)| assert_loses_second(&mount, cause, cause));
    assert_files_read(&mount, "free");
    site.sh("applefs check --all source/free");
    let salvaged = site.mount("--all --salvage").read("has no data/SECOND");
    assert!(salvaged == [&[0; 256], &SECOND[256..]].concat());
}

#[test]
fn a_small_floppys_sectors_are_verified() {
    let site = Site::new();
    for disk in [disks::prodos(400), disks::prodos(1440)] {
        let flaws = &[(disks::block_of_second(&disk, 0), Flaw::WrongChecksum)];
        site.put(disk.len().to_string(), Recording { flaws, ..Recording::of(&disk) }.moof());
    }
    let mount = site.mount("--all");
    ["409600", "1474560"].iter().for_each(|name| assert_loses_second(&mount, name, "checksum"));
}

#[test]
fn a_wrong_crc_or_a_lost_end_is_named() {
    let (site, disk) = (Site::new(), disks::prodos(140));
    let recording = Recording::of(&disk);
    site.put("crc", flipped(recording.woz2(), 8));
    site.put("woz", &recording.woz2()[..60_000]).put("nib", &recording.nib()[..60_000]);
    let mount = site.mount("--all");
    assert_has(&mount.xattr("crc", PROBLEM), "The checksum of the image is wrong");
    assert_files_read(&mount, "crc");
    for name in ["woz", "nib"] {
        assert_has(&checked(&site, name), "cut short");
        assert_loses_second(&mount, name, "Track ");
    }
}
