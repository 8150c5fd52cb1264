//! File systems, partition maps and containers.

use forge::apple2_disks::{
    cpm, dos, dos_32, file, folder, pascal, prodos, prodos_volume, swap_order,
};
use forge::disk_containers::Coding::{Adc, KenCode, Lzhuf, Raw, WordRuns};
use forge::disk_containers::{Forks, Recording, dart, disk_copy, ndif, two_img};
use forge::mac_disks::{Volume, old_partition_map, partition_map, raw_cd};
use forge::{mac, prose};

use crate::input::{Seed, two_forks, used_sectors};

/// The first tracks of a recording, which hold a ProDOS volume's catalogue.
fn front(mut image: Vec<u8>) -> Vec<u8> {
    image.truncate(30 << 10);
    image
}

pub fn seeds() -> Vec<Seed> {
    let text = prose(1, 1500);
    let files = || [file("A", &text), file("B", "ten").typed(0xFC, 0x0801)];
    let nested = [folder("F", files()), file("C", "data").resource(&text)];
    let letters = ["A:B:Letter", "A:Note"].map(|name| mac::file(name, &text, b"fork"));
    let volume = Volume { is_fragmented: true, ..Volume::new(64 << 10, &letters) };
    let (hfs, small) = (volume.hfs(), prodos(files()));
    let [large, dense] = [800, 2880].map(|blocks| prodos_volume("DISK", blocks, files()));
    let partitions = [("A", "Apple_HFS", &hfs[..]), ("B", "Apple_PRODOS", &small)];
    let (bits, flux) =
        (Recording::of(&small), Recording { has_flux: true, ..Recording::of(&small) });
    let forks = |image: Forks| two_forks(&image.data, &image.resource);

    let mut seeds = vec![
        ("dos", used_sectors(&dos(files()), 0)),
        ("dos", used_sectors(&dos_32(files()), 0)),
        ("prodos", used_sectors(&prodos(nested), 0)),
        ("pascal", used_sectors(&pascal(files()), 0)),
        ("cpm", used_sectors(&cpm(files()), 0xE5)),
        ("hfs", used_sectors(&hfs, 0)),
        ("mfs", used_sectors(&volume.mfs(), 0)),
        ("partition_map", used_sectors(&partition_map(512, &partitions), 0)),
        ("partition_map", used_sectors(&old_partition_map(&[&hfs]), 0)),
        ("2img", used_sectors(&two_img(0, &swap_order(&small), "note"), 0)),
        ("2img", front(used_sectors(&two_img(2, &bits.nib(), ""), 0))),
        ("diskcopy", front(used_sectors(&disk_copy(&large), 0))),
        ("dart", forks(dart(&large, WordRuns))),
        ("dart", forks(dart(&large, Lzhuf))),
        ("ndif", forks(ndif(&small, 2, 2048, &[KenCode, Raw]))),
        ("nib", front(bits.nib())),
        ("nib", front(Recording::of(&dos_32(files())).nib())),
        ("woz", front(bits.woz1())),
        ("woz", front(flux.woz2())),
        ("moof", front(Recording::of(&large).moof())),
        ("moof", front(Recording::of(&dense).moof())),
        ("raw_cd", raw_cd(&small[..8 << 10], 1, 2352)),
        ("raw_cd", raw_cd(&small[..8 << 10], 2, 2448)),
    ];
    let codings = [Adc, KenCode, Lzhuf, Raw, WordRuns];
    seeds.extend(codings.map(|coding| ("ndif", forks(ndif(&small, 11, 4096, &[coding])))));
    seeds
}
