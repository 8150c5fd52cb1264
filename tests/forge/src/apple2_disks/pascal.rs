//! Apple Pascal. Files follow each other from block 6.

use super::file::File;
use crate::put;

/// A 140K volume called DISK, in ProDOS order.
pub fn pascal(files: impl IntoIterator<Item = File>) -> Vec<u8> {
    let mut image = vec![0; 280 * 512];
    put(&mut image, 1024, b"\0\0\x06\0\0\0\x04DISK\0\0\0\x18\x01");
    let mut block = 6;
    for (file, number) in files.into_iter().zip(1..) {
        assert!(number <= 77 && file.name.len() <= 15, "the directory has no room for it");
        let count = file.data.len().div_ceil(512).max(1);
        let kind = if matches!(file.file_type, 2 | 3) { file.file_type.into() } else { 5 };
        let date = usize::from(file.modified[0]);
        let date = date & 0xFE00 | (date & 31) << 4 | date >> 5 & 15;
        let in_last = file.data.len() - (count - 1) * 512;
        let entry = 1024 + number * 26;
        for (offset, word) in [(0, block), (2, block + count), (4, kind), (22, in_last), (24, date)]
        {
            put(&mut image, entry + offset, &(word as u16).to_le_bytes());
        }
        put(&mut image, entry + 6, &[&[file.name.len() as u8][..], &file.name].concat());
        put(&mut image, block * 512, &file.data);
        image[1024 + 16] = number as u8;
        block += count;
    }
    image
}
