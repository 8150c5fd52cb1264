//! What large and deep volumes cost.

use std::fs::File;

use forge::mac::file;
use forge::mac_disks::Volume;

use crate::support::{PROBLEM, Site, assert_has, eventually};

const MIB: usize = 1 << 20;

#[test]
fn listing_a_folder_of_a_large_volume_reads_only_the_catalogue() {
    let site = Site::new();
    let names: Vec<_> = (0..50_000).map(|n| format!("Folder {}:File {n}", n / 100)).collect();
    let has_data = |number: usize| number.is_multiple_of(50);
    let data = |number| if has_data(number) { &b"data"[..] } else { b"" };
    let files: Vec<_> = names.iter().zip(0..).map(|(name, n)| file(name, data(n), b"")).collect();
    let volume = Volume::new(2048 * MIB, &files);
    let front = volume.hfs_front();
    let catalogue_len = u32::from_be_bytes(front[1024 + 146..][..4].try_into().unwrap()) as usize;
    site.put("d", front);
    File::options().write(true).open(site.path("d")).unwrap().set_len(volume.len as u64).unwrap();

    let mount = site.mount("--all --cache-size 32M");
    let read = || ["rchar", "syscr"].map(|figure| mount.figure("io", figure));
    let before = read();
    assert_eq!(mount.names("d/Folder 250").len(), 100);
    assert_eq!(mount.names("d/Folder 499").len(), 100);
    let [bytes, calls] = [0, 1].map(|place| read()[place] - before[place]);
    assert!((catalogue_len / 2..catalogue_len + MIB).contains(&bytes), "{bytes} bytes");
    // The daemon also reads the mount table whenever another test changes it.
    assert!(calls < catalogue_len / (16 << 10), "{calls} reads");
    assert_eq!(mount.text("d/Folder 499/File 49950"), "data");
    assert!(mount.cache("bytes") <= 32 * MIB as u64);
    eventually(0, || mount.memory().saturating_sub(32 * MIB));
}

#[test]
fn folders_past_the_limit_of_depth_start_again_from_the_top() {
    let (site, pathname) = (Site::new(), "a:".repeat(3000) + "File");
    site.put("d", Volume::new(2 * MIB, &[file(&pathname, b"deep", b"")]).hfs());
    let mount = site.mount("--all");
    assert_has(&mount.xattr("d", PROBLEM), "limit of 126 levels");
    assert_eq!(site.sh("find mount -name File -exec cat {} +"), "deep");
}
