//! The container of StuffIt 5.

use super::entry::{Entry, Packed, crc, long, word};
use crate::put;

const BANNER: &[u8] =
    b"StuffIt (c)1997-2002 Aladdin Systems, Inc., http://www.aladdinsys.com/StuffIt/\r\n\x1A\0";
const MAC: u8 = 1;
const WINDOWS: u8 = 3;

pub fn archive5(comment: &str, entries: impl IntoIterator<Item = Entry>) -> Vec<u8> {
    write(MAC, comment, &Vec::from_iter(entries))
}

pub fn windows_archive(entries: impl IntoIterator<Item = Entry>) -> Vec<u8> {
    write(WINDOWS, "", &Vec::from_iter(entries))
}

/// `archive` after the outline of a program, whose one section has the banner in it too.
pub fn windows_extractor(archive: &[u8]) -> Vec<u8> {
    let mut program = vec![0; 8192 + 32];
    put(&mut program, 0, b"MZ");
    program[60] = 128;
    put(&mut program, 128, b"PE\0\0\x4C\x01\x01\0");
    put(&mut program, 152 + 16, &[7680, 512].map(u32::to_le_bytes).concat());
    put(&mut program, 6000, BANNER);
    [&program, archive].concat()
}

fn write(system: u8, comment: &str, entries: &[Entry]) -> Vec<u8> {
    let mut bytes = [BANNER, &[5], &[0; 17]].concat();
    if !comment.is_empty() {
        bytes[83] = 0x20;
        bytes.extend([&word(comment.len()), &[0; 2], comment.as_bytes()].concat());
    }
    let first = bytes.len();
    write_list(&mut bytes, entries, 0, system);
    let fields = [&long(bytes.len())[..], &long(first), &word(entries.len()), &long(first)];
    let fields = fields.concat();
    put(&mut bytes, 84, &fields);
    seal(&mut bytes[..first], 98);
    bytes
}

fn write_list(bytes: &mut Vec<u8>, entries: &[Entry], parent: usize, system: u8) {
    let mut previous = parent;
    for (place, entry) in entries.iter().enumerate() {
        let (start, [resource, data]) = (bytes.len(), entry.packed_forks());
        let mut header = first_header(entry, &data, system);
        bytes.extend(&header);
        bytes.extend(second_header(entry, &resource, system));
        bytes.extend([resource.bytes, data.bytes].concat());
        if let Some(children) = &entry.children {
            put(&mut header, 34, &long(bytes.len()));
            put(&mut header, 46, &word(children.len()));
            write_list(bytes, children, start, system);
            bytes.extend(end_marker(start, system));
        }
        let is_last = place + 1 == entries.len() && parent == 0;
        let next = if is_last { 0 } else { bytes.len() };
        put(&mut header, 18, &[previous, next, parent].map(long).concat());
        seal(&mut header, 32);
        put(bytes, start, &header);
        previous = start;
    }
}

fn first_header(entry: &Entry, data: &Packed, system: u8) -> Vec<u8> {
    let mut header = [&[0xA5; 4][..], &[system], &[0; 29], &fork_fields(entry, data)].concat();
    header[9] = u8::from(entry.children.is_some()) << 6 | u8::from(entry.is_encrypted) << 5;
    put(&mut header, 10, &Entry::dates());
    put(&mut header, 30, &word(entry.name.len()));
    header.extend(&entry.name);
    if !entry.comment.is_empty() {
        header[9] |= 0x08;
        header.extend([&word(entry.comment.len())[..], &[0; 2], &entry.comment].concat());
    }
    let len = word(header.len());
    put(&mut header, 6, &len);
    header
}

fn second_header(entry: &Entry, resource: &Packed, system: u8) -> Vec<u8> {
    let mut header = vec![0; if system == MAC { 36 } else { 32 }];
    if system == MAC {
        put(&mut header, 4, &entry.type_and_creator);
        put(&mut header, 12, &entry.finder_flags.to_be_bytes());
    } else {
        header[7] = if entry.children.is_some() { 0x10 } else { 0x20 } | u8::from(entry.is_locked);
    }
    if !entry.resource.is_empty() {
        header[1] = 1;
        header.extend(fork_fields(entry, resource));
    }
    seal(&mut header, 2);
    header
}

fn fork_fields(entry: &Entry, fork: &Packed) -> Vec<u8> {
    let key: &[u8] = if entry.is_encrypted { b"\x05fives" } else { &[0] };
    [&fork.len[..], &long(fork.bytes.len()), &fork.crc, &[0, 0, fork.method], key].concat()
}

fn end_marker(folder: usize, system: u8) -> [u8; 48] {
    let mut marker = [0; 48];
    put(&mut marker, 0, &[0xA5, 0xA5, 0xA5, 0xA5, system, 0, 0, 48, 0, 0x40]);
    put(&mut marker, 26, &long(folder));
    put(&mut marker, 34, &[0xFF; 4]);
    seal(&mut marker, 32);
    marker
}

/// Sets a CRC whose field is still zero.
fn seal(header: &mut [u8], at: usize) {
    let crc = crc(header);
    put(header, at, &crc);
}
