//! MFS.

use super::volume::{Blocks, DATES, Volume, long, pascal, word};
use crate::mac::MacFile;
use crate::{pad, put};

const DIRECTORY_SECTORS: usize = 12;

/// A 400K disk.
pub fn mfs(files: &[MacFile<'_>]) -> Vec<u8> {
    Volume { block_len: 1024, ..Volume::new(400 << 10, files) }.mfs()
}

impl Volume<'_> {
    pub fn mfs(&self) -> Vec<u8> {
        let directory_start = (1088 + self.len / self.block_len * 3 / 2).div_ceil(512).max(4);
        let start = (directory_start + DIRECTORY_SECTORS) * 512;
        let mut links = vec![0; self.block_count(start).next_multiple_of(2)];
        let (mut blocks, mut directory) = (Blocks::new(self.block_len), Vec::new());
        for (place, item) in self.items.iter().enumerate() {
            let mut entry = vec![0x80 | u8::from(item.is_locked), 0];
            entry.extend(item.finder_info());
            entry.extend(long(place + 1));
            for fork in [item.file.data, item.file.resource] {
                let chain = blocks.store(fork, self.is_fragmented);
                for (place, &block) in chain.iter().enumerate() {
                    links[block] = chain.get(place + 1).map_or(1, |next| next + 2);
                }
                entry.extend(word(chain.first().map_or(0, |first| first + 2)));
                entry.extend([fork.len(), chain.len() * self.block_len].map(long).concat());
            }
            entry.extend(DATES);
            entry.extend(pascal(item.file.name));
            pad(&mut entry, 2);
            if directory.len() % 512 + entry.len() > 512 {
                pad(&mut directory, 512);
            }
            directory.extend(entry);
        }
        assert!(directory.len() <= DIRECTORY_SECTORS * 512, "too many files");

        let mut header = self.header(b"\xD2\xD7", start, blocks.in_use.len());
        let fields = [self.items.len(), directory_start, DIRECTORY_SECTORS];
        put(&mut header, 12, &fields.map(word).concat());
        put(&mut header, 30, &long(self.items.len() + 1));
        header.extend(links.chunks(2).flat_map(|pair| long(pair[0] << 12 | pair[1])[1..].to_vec()));

        let mut disk = vec![0; self.len];
        put(&mut disk, 1024, &header);
        put(&mut disk, directory_start * 512, &directory);
        put(&mut disk, start, &blocks.bytes);
        put(&mut disk, self.len - 1024, &header[..header.len().min(1024)]);
        disk
    }
}
