//! CP/M. The directory starts track 3, and files follow each other from block 2.

use super::file::File;
use crate::put;

/// The DOS sector that each of CP/M's is.
const SKEW: [usize; 16] = [0, 6, 12, 3, 9, 15, 14, 5, 11, 2, 8, 7, 13, 4, 10, 1];

/// A 140K disk in DOS order. Files that need the room go on into the system tracks.
pub fn cpm(files: impl IntoIterator<Item = File>) -> Vec<u8> {
    let mut blocks = vec![0xE5; 140 * 1024];
    let (mut slot, mut block) = (0, 2);
    for file in files {
        let mut name = [b' '; 11];
        for (part, offset) in file.name.split(|&byte| byte == b'.').zip([0, 8]) {
            put(&mut name, offset, part);
        }
        name[8] |= u8::from(file.is_locked) << 7;
        let extents = file.data.chunks(16_384).chain(file.data.is_empty().then_some(&[][..]));
        for (extent, number) in extents.zip(0u8..) {
            let mut entry = [0; 32];
            let (in_last, records) = (extent.len() % 128, extent.len().div_ceil(128));
            let counts = [number % 32, in_last as u8, number / 32, records as u8];
            put(&mut entry, 0, &[&[file.user][..], &name, &counts].concat());
            for (place, piece) in extent.chunks(1024).enumerate() {
                if !file.leaves_out(piece) {
                    put(&mut blocks, block * 1024, piece);
                    entry[16 + place] = block as u8;
                    block += 1;
                }
            }
            assert!(slot < 64, "the directory is full");
            put(&mut blocks, slot * 32, &entry);
            slot += 1;
        }
    }
    let mut image = vec![0; blocks.len()];
    for (number, sector) in blocks.chunks(256).enumerate() {
        put(&mut image, ((3 + number / 16) % 35 * 16 + SKEW[number % 16]) * 256, sector);
    }
    image
}
