//! The Apple II's file systems.

mod cpm;
mod dos;
mod images;
mod pascal;
mod prodos;
mod random_damage;

use crate::support::{Mount, Site};

/// A mount of `image` alone, whose top is the disk's folder.
fn mounted(site: &Site, image: impl AsRef<[u8]>) -> Mount {
    site.put("A.dsk", image);
    site.mount_by("applefs mount source/A.dsk")
}

/// A file of the disk that is [`mounted`], as `--salvage` gives it.
fn salvaged(site: &Site, path: &str) -> Vec<u8> {
    site.mount_by("applefs mount --salvage source/A.dsk").read(path)
}
