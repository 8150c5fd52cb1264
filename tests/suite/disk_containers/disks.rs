//! Plain disks with the same two files, and what is asserted of them in any container.

use std::sync::LazyLock;

use forge::apple2_disks::{dos_32, file, prodos_volume};
use forge::mac_disks::Volume;
use forge::{mac, mixture, noise};

use crate::support::{Folder, PROBLEM, Site};

pub static FIRST: LazyLock<Vec<u8>> = LazyLock::new(|| noise(1, 3000));
pub static SECOND: LazyLock<Vec<u8>> = LazyLock::new(|| mixture(2, 70_000));

pub fn prodos(kilobytes: u16) -> Vec<u8> {
    prodos_volume("DISK", 2 * kilobytes, [file("FIRST", &*FIRST), file("SECOND", &*SECOND)])
}

pub fn thirteen_sectors() -> Vec<u8> {
    dos_32([file("FIRST", &*FIRST), file("SECOND", &SECOND[..20_000])])
}

/// Its free space is not all blank, so that a misplaced block shows.
pub fn hfs(kilobytes: usize) -> Vec<u8> {
    let files = [mac::file("FIRST", &FIRST, b""), mac::file("SECOND", &SECOND, b"")];
    let mut disk = Volume::new(kilobytes << 10, &files).hfs();
    let free = disk.len() - 1024;
    for (number, block) in disk[256 << 10..free].chunks_mut(512).enumerate() {
        block[..8].copy_from_slice(&number.to_be_bytes());
    }
    disk
}

/// Where the block starts that holds the byte at `offset` of the second file.
pub fn block_of_second(disk: &[u8], offset: usize) -> usize {
    let sought = &SECOND[offset / 512 * 512..][..512];
    let places: Vec<_> =
        (0..disk.len()).step_by(512).filter(|&at| disk[at..].starts_with(sought)).collect();
    assert_eq!(places.len(), 1);
    places[0]
}

/// Asserts that `image` is `disk` in `container`, with no problem.
#[track_caller]
pub fn assert_holds(mount: &Folder, image: &str, container: &str, disk: &[u8]) {
    assert_eq!(mount.xattr(image, PROBLEM), "-", "{image}");
    assert_eq!(mount.xattr(image, "applefs.container"), container, "{image}");
    assert!(mount.read(format!("{image}/..blocks")) == disk, "{image}");
    assert!(mount.read(format!("{image}/FIRST")) == *FIRST, "{image}");
}

#[track_caller]
pub fn assert_files_read(mount: &Folder, image: &str) {
    assert!(mount.read(format!("{image}/FIRST")) == *FIRST, "{image}");
    assert!(mount.read(format!("{image}/SECOND")) == *SECOND, "{image}");
}

/// Asserts that the second file fails with `cause`, and the first is unharmed.
#[track_caller]
pub fn assert_loses_second(mount: &Folder, image: &str, cause: &str) {
    assert!(mount.read(format!("{image}/FIRST")) == *FIRST, "{image}");
    mount.assert_damaged(&format!("{image}/SECOND"), cause);
}

/// What `check` says of an image.
pub fn checked(site: &Site, image: &str) -> String {
    site.run(&format!("applefs check --all 'source/{image}'")).out
}

pub fn flipped(mut bytes: Vec<u8>, offset: usize) -> Vec<u8> {
    bytes[offset] ^= 1;
    bytes
}
