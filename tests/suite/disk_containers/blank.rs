//! Containers whose disks have no file system.

use forge::disk_containers::Coding::{Adc, WordRuns};
use forge::disk_containers::{Recording, dart, disk_copy, ndif, two_img};
use forge::mac_disks::{partition_map, raw_cd};

use super::chunked::{FLAGS, put};
use crate::support::{PROBLEM, Site, assert_has};

#[test]
fn each_stays_a_file_and_info_says_what_it_is() {
    let (site, small, large) = (Site::new(), vec![0x55; 140 << 10], vec![0x55; 400 << 10]);
    let images = [
        ("2IMG disk image", two_img(1, &small, "")),
        ("DiskCopy 4.2 disk image", disk_copy(&large)),
        ("DART disk image", dart(&large, WordRuns).data),
        ("NIB disk image", Recording::of(&small).nib()),
        ("WOZ disk image", Recording::of(&small).woz2()),
        ("MOOF disk image", Recording::of(&large).moof()),
        ("raw CD image", raw_cd(&small, 1, 2352)),
        ("partitioned disk image", partition_map(512, &[("A", "Apple_UNIX_SVR2", &small)])),
    ];
    for (name, image) in &images {
        site.put(name, image);
    }
    put(&site, "NDIF disk image", &ndif(&large, 11, 16 << 10, &[Adc]));
    let mount = site.mount(FLAGS);
    for name in images.iter().map(|(name, _)| *name).chain(["NDIF disk image"]) {
        assert!(mount.stat(name).is_file(), "{name}");
        assert_eq!(mount.xattr(name, PROBLEM), "-", "{name}");
        for flags in ["", "--all"] {
            let info = site.sh(&format!("applefs info {flags} 'source/{name}'"));
            assert_has(&info, &format!("{name}, not opened"));
        }
    }
}
