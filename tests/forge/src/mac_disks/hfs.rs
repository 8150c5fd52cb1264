//! HFS.

use std::collections::BTreeMap;

use super::btree::{Record, btree};
use super::volume::{Blocks, DATES, Item, Volume, long, pascal, word};
use crate::mac::MacFile;
use crate::put;

const ROOT: usize = 2;
const CATALOGUE: usize = 4;
const FIRST_FREE_ID: usize = 16;

/// An 800K disk. Colons in a file's name part the folders above it.
pub fn hfs(files: &[MacFile<'_>]) -> Vec<u8> {
    Volume::new(800 << 10, files).hfs()
}

impl Volume<'_> {
    pub fn hfs(&self) -> Vec<u8> {
        let mut disk = self.hfs_front();
        disk.resize(self.len, 0);
        disk.copy_within(1024..1536, self.len - 1024);
        disk
    }

    /// The volume as far as its last block in use, for a sparse file. The files come first, then
    /// the catalogue, then the extents overflow file.
    pub fn hfs_front(&self) -> Vec<u8> {
        let mut writer = Writer {
            volume: self,
            blocks: Blocks::new(self.block_len),
            folders: BTreeMap::from([((1, self.name.as_bytes()), ROOT)]),
            item_counts: BTreeMap::new(),
            catalogue: Vec::new(),
            overflow: BTreeMap::new(),
            next_id: FIRST_FREE_ID,
        };
        self.items.iter().for_each(|item| writer.add_file(item));
        writer.add_folders();
        writer.finish()
    }
}

struct Writer<'a> {
    volume: &'a Volume<'a>,
    blocks: Blocks,
    /// Each one's ID, by its parent's and its name.
    folders: BTreeMap<(usize, &'a [u8]), usize>,
    item_counts: BTreeMap<usize, usize>,
    catalogue: Vec<Record>,
    overflow: BTreeMap<(usize, u8, usize), Vec<u8>>,
    next_id: usize,
}

impl<'a> Writer<'a> {
    fn new_id(&mut self, parent: usize) -> usize {
        *self.item_counts.entry(parent).or_default() += 1;
        self.next_id += 1;
        self.next_id - 1
    }

    fn add_file(&mut self, item: &Item<'a>) {
        let mut names: Vec<_> = item.file.name.split(|&byte| byte == b':').collect();
        let (name, mut parent) = (names.pop().unwrap(), ROOT);
        for name in names {
            let known = self.folders.get(&(parent, name)).copied();
            let id = known.unwrap_or_else(|| self.new_id(parent));
            self.folders.insert((parent, name), id);
            parent = id;
        }
        let id = self.new_id(parent);
        let mut record = vec![0; 102];
        put(&mut record, 0, &[2, 0, u8::from(item.is_locked)]);
        put(&mut record, 4, &item.finder_info());
        put(&mut record, 20, &long(id));
        put(&mut record, 44, &DATES);
        let forks = [(0, item.file.data, 26, 74), (0xFF, item.file.resource, 36, 86)];
        for (kind, fork, lengths_at, extents_at) in forks {
            let allocated = fork.len().next_multiple_of(self.volume.block_len);
            put(&mut record, lengths_at, &[fork.len(), allocated].map(long).concat());
            put(&mut record, extents_at, &self.store(id, kind, fork));
        }
        self.catalogue.push((key(parent, name), record));
    }

    fn add_folders(&mut self) {
        for (&(parent, name), &id) in &self.folders {
            let mut record = vec![0; 70];
            record[0] = 1;
            put(&mut record, 4, &word(self.item_counts.get(&id).copied().unwrap_or(0)));
            put(&mut record, 6, &long(id));
            put(&mut record, 10, &DATES);
            // Its window's rectangle.
            put(&mut record, 22, &[40, 60, 300, 400].map(word).concat());
            let mut thread = vec![0; 46];
            thread[0] = 3;
            put(&mut thread, 10, &[&long(parent)[..], &pascal(name)].concat());
            self.catalogue.extend([(key(parent, name), record), (key(id, b""), thread)]);
        }
    }

    /// Gives the fork's first three extents, and puts any others in the overflow file.
    fn store(&mut self, id: usize, kind: u8, fork: &[u8]) -> Vec<u8> {
        let blocks = self.blocks.store(fork, self.volume.is_fragmented);
        let runs: Vec<_> = blocks.chunk_by(|a, b| a + 1 == *b).collect();
        let mut before = 0;
        for three in runs.chunks(3) {
            self.overflow.insert((id, kind, before), extent_record(three));
            before += three.concat().len();
        }
        self.overflow.remove(&(id, kind, 0)).unwrap_or(extent_record(&[]))
    }

    fn finish(mut self) -> Vec<u8> {
        let Volume { len, block_len, .. } = *self.volume;
        let mut records = std::mem::take(&mut self.catalogue);
        records.sort_by_cached_key(|(key, _)| {
            (key[..5].to_vec(), key[6..][..key[5].into()].to_ascii_uppercase())
        });
        let catalogue = btree(records, 37, block_len);
        let catalogue_extents = self.store(CATALOGUE, 0, &catalogue);
        let records = self.overflow.iter().map(|(&(id, kind, block), extents)| {
            ([&[kind][..], &long(id), &word(block)].concat(), extents.clone())
        });
        let overflow = btree(records.collect(), 7, block_len);
        let overflow_extents = extent_record(&[&self.blocks.store(&overflow, false)]);

        let start = (3 + (len / block_len).div_ceil(4096)) * 512;
        assert!(start + self.blocks.bytes.len() + 1024 <= len, "the volume is full");
        let mut header = self.volume.header(b"BD", start, self.blocks.in_use.len());
        header.resize(512, 0);
        let top_folders = self.folders.keys().filter(|(parent, _)| *parent == ROOT).count();
        let top_files = self.item_counts.get(&ROOT).map_or(0, |count| count - top_folders);
        // It was unmounted cleanly, and its bitmap is in sector 3.
        put(&mut header, 10, &[0x100, top_files, 3].map(word).concat());
        put(&mut header, 30, &long(self.next_id));
        put(&mut header, 74, &long(block_len).repeat(2));
        put(&mut header, 82, &word(top_folders));
        put(&mut header, 84, &[self.volume.items.len(), self.folders.len() - 1].map(long).concat());
        put(&mut header, 130, &[&long(overflow.len())[..], &overflow_extents].concat());
        put(&mut header, 146, &[&long(catalogue.len())[..], &catalogue_extents].concat());

        let mut disk = vec![0; start];
        put(&mut disk, 1024, &header);
        self.blocks.in_use.iter().for_each(|block| disk[1536 + block / 8] |= 0x80 >> (block % 8));
        disk.extend(self.blocks.bytes);
        disk
    }
}

fn key(parent: usize, name: &[u8]) -> Vec<u8> {
    [&[0][..], &long(parent), &pascal(name)].concat()
}

fn extent_record(runs: &[&[usize]]) -> Vec<u8> {
    let mut record = vec![0; 12];
    let extents: Vec<_> = runs.iter().flat_map(|run| [word(run[0]), word(run.len())]).collect();
    put(&mut record, 0, &extents.concat());
    record
}
