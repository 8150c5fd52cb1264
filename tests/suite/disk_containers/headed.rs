//! 2IMG and DiskCopy 4.2.

use forge::apple2_disks::swap_order;
use forge::disk_containers::{Recording, disk_copy, two_img};
use forge::put;

use super::disks::{self, assert_files_read, assert_holds, assert_loses_second, checked, flipped};
use crate::support::{PROBLEM, Site, assert_has};

#[test]
fn a_2img_gives_its_disk_in_prodos_order_and_its_comment() {
    let (site, small, large) = (Site::new(), disks::prodos(140), disks::prodos(800));
    let mut only_blocks = two_img(1, &large, "");
    put(&mut only_blocks, 28, &[0; 4]);
    let images = [
        ("dos", two_img(0, &swap_order(&small), "One\r\nTwo"), &small),
        ("prodos", two_img(1, &small, ""), &small),
        ("nibbles", two_img(2, &Recording::of(&small).nib(), ""), &small),
        ("large dos", two_img(0, &swap_order(&large), ""), &large),
        ("only blocks", only_blocks, &large),
    ];
    for (name, image, _) in &images {
        site.put(name, image);
    }
    let mount = site.mount("--all");
    images.iter().for_each(|(name, _, disk)| assert_holds(&mount, name, "2IMG", disk));
    assert_eq!(mount.xattr("dos", "xdg.comment"), "One\nTwo");
    site.sh("applefs check --all source");
}

#[test]
fn disk_copy_gives_its_disk_with_or_without_tags_or_padding() {
    let (site, disks) = (Site::new(), [400, 800, 1440].map(disks::hfs));
    for disk in &disks {
        site.put(disk.len().to_string(), disk_copy(disk));
    }
    site.put("padded", [disk_copy(&disks[0]), vec![0x1A; 44]].concat());
    let mount = site.mount("--all");
    for disk in &disks {
        assert_holds(&mount, &disk.len().to_string(), "DiskCopy 4.2", disk);
    }
    assert_holds(&mount, "padded", "DiskCopy 4.2", &disks[0]);
}

#[test]
fn a_fault_of_a_whole_image_is_named_and_fails_no_file() {
    let (site, image) = (Site::new(), disk_copy(&disks::hfs(400)));
    let faults = [
        ("data", flipped(image.clone(), 300_000), "The checksum of the disk is wrong"),
        ("tags", flipped(image.clone(), 410_000), "The checksum of the disk's tags is wrong"),
        ("short", image[..410_000].to_vec(), "it has 410000 of its 419284 bytes"),
        ("long", [&image[..], &[b'x'; 2000]].concat(), "The 2000 bytes at offset 419284"),
    ];
    for (name, image, _) in &faults {
        site.put(name, image);
    }
    site.put("large", flipped(disk_copy(&disks::hfs(2000)), 300_000));
    let mount = site.mount("--all");
    for (name, _, problem) in faults {
        assert_has(&mount.xattr(name, PROBLEM), problem);
        assert_files_read(&mount, name);
    }
    assert_has(&checked(&site, "large"), "checksum of the disk is wrong");
}

#[test]
fn a_truncated_image_gives_the_files_that_it_has() {
    let (site, disk) = (Site::new(), disks::prodos(800));
    site.put("2img", &two_img(1, &disk, "")[..40_000]).put("dc42", &disk_copy(&disk)[..40_000]);
    let mount = site.mount("--all");
    for name in ["2img", "dc42"] {
        assert_has(&checked(&site, name), "cut short");
        assert_loses_second(&mount, name, "past the end");
    }
}
