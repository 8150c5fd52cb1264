//! Raw images: their sector orders, their names and lengths, and hybrids.

use forge::apple2_disks::{
    cpm, dos, dos_sector, dos_to_physical, file, pascal, prodos, swap_order,
};
use forge::{noise, prose};

use crate::support::Site;

#[test]
fn content_decides_the_sector_order() {
    let files = || (0..12).map(|number| file(format!("F{number}"), noise(number, 3000)));
    let disks =
        [dos(files()), swap_order(&prodos(files())), swap_order(&pascal(files())), cpm(files())];
    let site = Site::new();
    let mut names = Vec::new();
    for (number, disk) in disks.iter().enumerate() {
        for (order, image) in [disk, &swap_order(disk), &dos_to_physical(disk)].iter().enumerate() {
            for extension in [".dsk", ".po", ".img", ""] {
                let name = format!("{number}-{order}{extension}");
                site.put(&name, image);
                names.push((name, disk));
            }
        }
    }
    let mount = site.mount("--all");
    for (name, disk) in names {
        assert!(mount.read(format!("{name}/F11")) == noise(11, 3000), "{name}");
        assert!(mount.read(format!("{name}/..blocks")) == swap_order(disk), "{name}");
    }
}

#[test]
fn a_padded_or_cut_image_still_opens() {
    let image = dos([file("NEAR", "near"), file("FAR", noise(1, 30_000))]);
    let site = Site::new();
    site.put("padded", [&image[..], &[0x1A; 128]].concat()).put("cut.dsk", &image[..90_000]);
    site.put("forty", [&image[..], &[0; 5 * 4096]].concat());
    let mount = site.mount("--all");
    for name in ["padded", "forty"] {
        assert!(mount.read(format!("{name}/FAR")) == noise(1, 30_000), "{name}");
        mount.sub(name).assert_sound();
    }
    assert_eq!(mount.text("cut.dsk/NEAR"), "near");
    mount.assert_damaged("cut.dsk/FAR", "past the end");
}

/// `other`, which is in DOS order, with DOS on its second half.
fn hybrid(other: &[u8], dos: &[u8]) -> Vec<u8> {
    [&other[..dos_sector(17, 0)], &dos[dos_sector(17, 0)..]].concat()
}

#[test]
fn a_hybrid_has_a_folder_for_each_half() {
    let (files, half) = (|| [file("OTHER", noise(1, 3000))], dos([file("HELLO", noise(2, 3000))]));
    let site = Site::new();
    site.put("prodos.po", hybrid(&swap_order(&prodos(files())), &half));
    site.put("pascal.dsk", hybrid(&swap_order(&pascal(files())), &half));
    site.put("cpm.dsk", hybrid(&cpm(files()), &half));
    let mount = site.mount("--all");
    for (name, other) in [("prodos.po", "DISK"), ("pascal.dsk", "DISK"), ("cpm.dsk", "CPM")] {
        let disk = mount.sub(name);
        assert_eq!(disk.names(""), [other, "DOS"]);
        assert_eq!(disk.read(format!("{other}/OTHER")), noise(1, 3000));
        assert_eq!(disk.read("DOS/HELLO"), noise(2, 3000));
        assert_eq!(disk.read("DOS/..raw/HELLO").len(), 3072);
        disk.assert_xattrs("", &["applefs.format=disk", "apple.volume=-"]);
        disk.assert_xattrs("DOS", &["applefs.format=DOS 3.3", "apple.volume=254"]);
        disk.assert_sound();
    }
    assert_eq!(site.mount("--formats dos").names("prodos.po"), ["HELLO"]);
}

#[test]
fn an_empty_dos_catalogue_counts_only_on_a_disk_with_nothing_else() {
    let site = Site::new();
    site.put("blank.dsk", dos([]));
    site.put("reused.dsk", hybrid(&swap_order(&prodos([file("A", "a")])), &dos([])));
    let mount = site.mount("--all");
    assert_eq!(mount.xattr("blank.dsk", "applefs.format"), "DOS 3.3");
    assert_eq!(mount.names("reused.dsk"), ["A"]);
}

#[test]
fn a_disk_with_no_file_system_stays_a_file() {
    let site = Site::new();
    let filled = [0, 0x11, 0xE5, 0xFF].map(|byte| vec![byte; 143_360]);
    let varied = (0..20).flat_map(|seed| [noise(seed, 143_360), prose(seed, 143_360)]);
    for (number, image) in filled.into_iter().chain(varied).enumerate() {
        site.put(format!("{number}.dsk"), image);
    }
    let mount = site.mount("--all");
    assert_eq!(mount.files(), site.files());
    mount.assert_sound();
}
