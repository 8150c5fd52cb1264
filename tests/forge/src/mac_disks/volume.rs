//! What is to be on a volume, whichever its file system.

use crate::mac::MacFile;
use crate::put;

/// 1994-03-14 15:09:26, in seconds since 1904, and a day later.
pub(super) const DATES: [u8; 8] = (2_846_502_566_u64 << 32 | 2_846_588_966).to_be_bytes();

/// On HFS, colons in a file's name part the folders above it.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub file: MacFile<'a>,
    pub finder_flags: u16,
    pub is_locked: bool,
}

impl<'a> From<MacFile<'a>> for Item<'a> {
    fn from(file: MacFile<'a>) -> Self {
        Self { file, finder_flags: 0, is_locked: false }
    }
}

impl Item<'_> {
    pub(super) fn finder_info(&self) -> Vec<u8> {
        [&self.file.type_and_creator[..], &self.finder_flags.to_be_bytes(), &[0; 6]].concat()
    }
}

#[derive(Clone)]
pub struct Volume<'a> {
    pub name: &'a str,
    pub len: usize,
    pub block_len: usize,
    /// Leaves a free block after each one of a fork, and of an HFS catalogue.
    pub is_fragmented: bool,
    pub items: Vec<Item<'a>>,
}

impl<'a> Volume<'a> {
    /// A volume called Untitled, with the smallest blocks that HFS allows.
    pub fn new(len: usize, files: &[MacFile<'a>]) -> Self {
        let items = files.iter().map(|&file| file.into()).collect();
        let block_len = len.div_ceil(0x1_0000).next_multiple_of(512);
        Self { name: "Untitled", len, block_len, is_fragmented: false, items }
    }

    /// How many allocation blocks fit between `start` and the copy of the header.
    pub(super) fn block_count(&self, start: usize) -> usize {
        (self.len - start - 1024) / self.block_len
    }

    /// A master directory block with the fields that both file systems have.
    pub(super) fn header(&self, signature: &[u8], start: usize, used: usize) -> Vec<u8> {
        let mut header = [signature, &DATES].concat();
        header.resize(64, 0);
        put(&mut header, 18, &word(self.block_count(start)));
        put(&mut header, 20, &long(self.block_len).repeat(2));
        put(&mut header, 28, &word(start / 512));
        put(&mut header, 34, &word(self.block_count(start) - used));
        put(&mut header, 36, &pascal(self.name.as_bytes()));
        header
    }
}

/// The allocation blocks that have been handed out so far.
pub(super) struct Blocks {
    pub bytes: Vec<u8>,
    pub in_use: Vec<usize>,
    block_len: usize,
}

impl Blocks {
    pub fn new(block_len: usize) -> Self {
        Self { bytes: Vec::new(), in_use: Vec::new(), block_len }
    }

    /// Gives the numbers of the blocks that now hold `fork`.
    pub fn store(&mut self, fork: &[u8], is_fragmented: bool) -> Vec<usize> {
        let before = self.in_use.len();
        for chunk in fork.chunks(self.block_len) {
            let start = self.bytes.len();
            self.in_use.push(start / self.block_len);
            self.bytes.extend(chunk);
            self.bytes.resize(start + self.block_len * (1 + usize::from(is_fragmented)), 0);
        }
        self.in_use[before..].to_vec()
    }
}

pub(super) fn word(value: usize) -> [u8; 2] {
    u16::try_from(value).unwrap().to_be_bytes()
}

pub(super) fn long(value: usize) -> [u8; 4] {
    u32::try_from(value).unwrap().to_be_bytes()
}

pub(super) fn pascal(text: &[u8]) -> Vec<u8> {
    [&[text.len() as u8], text].concat()
}
