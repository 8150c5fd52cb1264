//! The containers that only put a header before a disk.

use crate::{noise, put};

/// `format` is 0 if `data` is in DOS order, 1 if in ProDOS order, and 2 if it is nibbles.
pub fn two_img(format: usize, data: &[u8], comment: &str) -> Vec<u8> {
    let (data_end, own) = (64 + data.len(), b"the writer's own");
    let comment_end = data_end + comment.len();
    let fields = [
        format,
        0,
        data.len() / 512,
        64,
        data.len(),
        data_end,
        comment.len(),
        comment_end,
        own.len(),
    ];
    let fields = fields.map(|field| (field as u32).to_le_bytes()).concat();
    [b"2IMGfrge\x40\0\x01\0", &fields[..], &[0; 16], data, comment.as_bytes(), own].concat()
}

/// With tags, unless it is a 1440K disk.
pub fn disk_copy(disk: &[u8]) -> Vec<u8> {
    let tags = if disk.len() == 1440 << 10 { Vec::new() } else { noise(1, disk.len() / 512 * 12) };
    let sums = [word_sum(disk), word_sum(tags.get(12..).unwrap_or_default())];
    let fields = [[disk.len() as u32, tags.len() as u32], sums].concat();
    let mut header = vec![0; 64];
    put(&mut header, 0, b"\x08Untitled");
    header.extend(fields.into_iter().flat_map(u32::to_be_bytes));
    [&header, &b"\x01\x22\x01\0"[..], disk, &tags].concat()
}

pub(super) fn word_sum(bytes: &[u8]) -> u32 {
    let words = bytes.chunks(2).map(|pair| u32::from(pair[0]) << 8 | u32::from(pair[1]));
    words.fold(0, |sum, word| word.wrapping_add(sum).rotate_right(1))
}
