//! Disks with several volumes.

use super::volume::{long, word};
use crate::{pad, put};

/// An Apple partition map in blocks of `block_len`, then each partition's name, type and bytes.
pub fn partition_map(block_len: usize, partitions: &[(&str, &str, &[u8])]) -> Vec<u8> {
    let count = partitions.len() + 1;
    let mut disk = vec![0; (1 + count) * block_len];
    let mut entries = vec![("Apple", "Apple_partition_map", 1, count)];
    for &(name, kind, bytes) in partitions {
        entries.push((name, kind, disk.len() / block_len, bytes.len().div_ceil(block_len)));
        disk.extend(bytes);
        pad(&mut disk, block_len);
    }
    for (place, (name, kind, start, len)) in entries.into_iter().enumerate() {
        let entry = &mut disk[(place + 1) * block_len..];
        put(entry, 0, b"PM");
        put(entry, 4, &[count, start, len].map(long).concat());
        put(entry, 16, name.as_bytes());
        put(entry, 48, kind.as_bytes());
        put(entry, 84, &long(len));
    }
    with_device_record(disk, block_len)
}

/// The map of the Macintosh Plus.
pub fn old_partition_map(volumes: &[&[u8]]) -> Vec<u8> {
    let mut disk = vec![0; 2048];
    put(&mut disk, 512, b"TS");
    for (place, volume) in volumes.iter().enumerate() {
        let entry = [long(disk.len() / 512), long(volume.len() / 512), *b"TFS1"].concat();
        put(&mut disk, 514 + 12 * place, &entry);
        disk.extend(*volume);
    }
    with_device_record(disk, 512)
}

fn with_device_record(mut disk: Vec<u8>, block_len: usize) -> Vec<u8> {
    let record = [&b"ER"[..], &word(block_len), &long(disk.len() / block_len)].concat();
    put(&mut disk, 0, &record);
    disk
}
