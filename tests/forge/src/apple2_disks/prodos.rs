//! ProDOS. Blocks are given out in order after the bitmap, each index before what it points to.

use super::file::File;
use crate::put;

/// A 140K volume called DISK, in ProDOS order.
pub fn prodos(files: impl IntoIterator<Item = File>) -> Vec<u8> {
    prodos_volume("DISK", 280, files)
}

pub fn prodos_volume(name: &str, blocks: u16, files: impl IntoIterator<Item = File>) -> Vec<u8> {
    let files: Vec<_> = files.into_iter().collect();
    let total = usize::from(blocks);
    let bitmap = 2 + (files.len() / 13 + 1).max(4);
    let mut disk = Disk { image: vec![0; total * 512], next: bitmap + total.div_ceil(4096) };
    let mut header = header(0xF, name.as_bytes(), files.len());
    put(&mut header, 0x16, &case_bits(name.as_bytes()));
    put(&mut header, 0x23, &[word(bitmap), word(total)].concat());
    disk.directory(2..bitmap, header, &files);
    for block in disk.next..total {
        disk.image[bitmap * 512 + block / 8] |= 0x80 >> (block % 8);
    }
    disk.image
}

fn word(number: usize) -> [u8; 2] {
    (number as u16).to_le_bytes()
}

fn case_bits(name: &[u8]) -> [u8; 2] {
    let lower = name.iter().enumerate().filter(|(_, letter)| letter.is_ascii_lowercase());
    word(lower.fold(0, |bits, (place, _)| bits | 0x8000 | 0x4000 >> place))
}

fn named(storage_type: u8, name: &[u8]) -> [u8; 39] {
    assert!(name.len() <= 15, "the name is too long");
    let mut entry = [0; 39];
    entry[0] = storage_type << 4 | name.len() as u8;
    put(&mut entry, 1, &name.to_ascii_uppercase());
    entry
}

fn header(storage_type: u8, name: &[u8], file_count: usize) -> [u8; 39] {
    let mut header = named(storage_type, name);
    put(&mut header, 0x1E, &[0xC3, 39, 13]);
    put(&mut header, 0x21, &word(file_count));
    header
}

/// A key block, a count of blocks and a length.
fn storage(key: usize, blocks: usize, len: usize) -> Vec<u8> {
    [&word(key)[..], &word(blocks), &len.to_le_bytes()[..3]].concat()
}

struct Disk {
    image: Vec<u8>,
    next: usize,
}

impl Disk {
    fn take(&mut self, count: usize) -> usize {
        self.next += count;
        assert!(self.next * 512 <= self.image.len(), "the disk is full");
        self.next - count
    }

    fn directory(&mut self, blocks: std::ops::Range<usize>, header: [u8; 39], files: &[File]) {
        for block in blocks.start + 1..blocks.end {
            put(&mut self.image, block * 512, &word(block - 1));
            put(&mut self.image, (block - 1) * 512 + 2, &word(block));
        }
        put(&mut self.image, blocks.start * 512 + 4, &header);
        for (file, slot) in files.iter().zip(1..) {
            let (block, place) = (blocks.start + slot / 13, slot % 13);
            let (storage_type, storage) = self.contents(file, block, place);
            let mut entry = named(storage_type, &file.name);
            entry[0x10] = file.file_type;
            put(&mut entry, 0x11, &storage);
            put(&mut entry, 0x18, file.created.map(u16::to_le_bytes).as_flattened());
            put(&mut entry, 0x1C, &case_bits(&file.name));
            entry[0x1E] = if file.is_locked { 0x21 } else { 0xE3 };
            put(&mut entry, 0x1F, &file.aux_type.to_le_bytes());
            put(&mut entry, 0x21, file.modified.map(u16::to_le_bytes).as_flattened());
            put(&mut entry, 0x25, &word(blocks.start));
            put(&mut self.image, block * 512 + 4 + place * 39, &entry);
        }
    }

    /// Writes what the entry at `place` in `block` leads to.
    fn contents(&mut self, file: &File, block: usize, place: usize) -> (u8, Vec<u8>) {
        if let Some(children) = &file.children {
            let count = children.len() / 13 + 1;
            let key = self.take(count);
            let mut header = header(0xE, &file.name, children.len());
            header[0x10] = 0x75;
            put(&mut header, 0x23, &[word(block), [place as u8 + 1, 39]].concat());
            self.directory(key..key + count, header, children);
            return (0xD, storage(key, count, count * 512));
        }
        let Some(resource) = &file.resource else {
            return self.fork(file, &file.data);
        };
        let key = self.take(1);
        for (offset, bytes) in [(0, &file.data), (256, resource)] {
            let (storage_type, storage) = self.fork(file, bytes);
            put(&mut self.image, key * 512 + offset, &[&[storage_type][..], &storage].concat());
        }
        if let Some(info) = file.finder_info {
            put(&mut self.image, key * 512 + 8, &[&[18, 1][..], &info].concat());
        }
        (5, storage(key, self.next - key, 512))
    }

    fn fork(&mut self, file: &File, bytes: &[u8]) -> (u8, Vec<u8>) {
        let levels = u8::from(bytes.len() > 512) + u8::from(bytes.len() > 512 * 256);
        let key = self.tree(file, bytes, levels);
        (1 + levels, storage(key, self.next - key, bytes.len()))
    }

    fn tree(&mut self, file: &File, bytes: &[u8], levels: u8) -> usize {
        let block = self.take(1);
        if levels == 0 {
            put(&mut self.image, block * 512, bytes);
            return block;
        }
        for (place, piece) in bytes.chunks(512 << (8 * (levels - 1))).enumerate() {
            if !file.leaves_out(piece) {
                let [low, high] = word(self.tree(file, piece, levels - 1));
                self.image[block * 512 + place] = low;
                self.image[block * 512 + 256 + place] = high;
            }
        }
        block
    }
}
