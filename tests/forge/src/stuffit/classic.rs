//! The container of StuffIt 1 to 4.

use super::entry::{Entry, crc, long, word};
use crate::put;

const HEADER_LEN: usize = 112;

/// An archive as StuffIt 1.6 to 4.5 write it.
pub fn archive(entries: impl IntoIterator<Item = Entry>) -> Vec<u8> {
    archive_of_version(2, entries)
}

/// Version 1 has no links between its entries.
pub fn archive_of_version(version: u8, entries: impl IntoIterator<Item = Entry>) -> Vec<u8> {
    let entries: Vec<_> = entries.into_iter().collect();
    let mut bytes = [&b"SIT!"[..], &word(entries.len()), b"....rLau", &[version], &[0; 7]].concat();
    if version > 1 {
        put(&mut bytes, 16, &long(22));
    }
    write_list(&mut bytes, &entries, 0, version > 1);
    let len = long(bytes.len());
    put(&mut bytes, 6, &len);
    bytes
}

fn write_list(bytes: &mut Vec<u8>, entries: &[Entry], parent: usize, has_links: bool) {
    let mut previous = parent;
    for (place, entry) in entries.iter().enumerate() {
        let (start, mut header) = (bytes.len(), [0; HEADER_LEN]);
        bytes.extend(header);
        header[2] = entry.name.len() as u8;
        put(&mut header, 3, &entry.name);
        put(&mut header, 66, &entry.type_and_creator);
        put(&mut header, 74, &entry.finder_flags.to_be_bytes());
        put(&mut header, 76, &Entry::dates());
        if let Some(children) = &entry.children {
            write_list(bytes, children, start, has_links);
            put(&mut header, 0, &[0x21; 2]);
            bytes.extend(sealed(header));
            put(&mut header, 0, &[0x20; 2]);
            put(&mut header, 96, &long(bytes.len() - start - HEADER_LEN));
        } else {
            for (side, fork) in entry.packed_forks().into_iter().enumerate() {
                header[side] = fork.method | if entry.is_encrypted { 0x80 } else { 0 };
                put(&mut header, 84 + 4 * side, &fork.len);
                put(&mut header, 92 + 4 * side, &long(fork.bytes.len()));
                put(&mut header, 100 + 2 * side, &fork.crc);
                bytes.extend(fork.bytes);
            }
        }
        if has_links {
            let next = if place + 1 < entries.len() { bytes.len() } else { 0 };
            let child = if entry.children.is_some() { start + HEADER_LEN } else { usize::MAX };
            put(&mut header, 48, &word(entry.children.as_ref().map_or(0, Vec::len)));
            put(&mut header, 50, &[previous, next, parent, child].map(long).concat());
        }
        put(bytes, start, &sealed(header));
        previous = start;
    }
}

fn sealed(mut header: [u8; HEADER_LEN]) -> [u8; HEADER_LEN] {
    let crc = crc(&header[..110]);
    put(&mut header, 110, &crc);
    header
}
