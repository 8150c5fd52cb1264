//! The header and the directory.

use super::packing::{lzh, runs};
use crate::mac::{self, MacFile};

/// 1994-03-14 15:09:26, in seconds since 1904, and a day before that.
const MODIFIED: u32 = 2_846_502_566;
const CREATED: u32 = MODIFIED - 86_400;

#[derive(Clone)]
pub enum Entry<'a> {
    File(File<'a>),
    Folder(&'a str, Vec<Entry<'a>>),
}

#[derive(Clone, Copy)]
pub struct File<'a> {
    pub mac: MacFile<'a>,
    pub finder_flags: u16,
    pub has_lzh: bool,
    /// Only the flag is set.
    pub is_encrypted: bool,
    /// Its forks are left out unless this is 1.
    pub volume: u8,
}

impl<'a> From<File<'a>> for Entry<'a> {
    fn from(file: File<'a>) -> Self {
        Self::File(file)
    }
}

/// A SimpleText document, with LZH.
pub fn file<'a>(name: &'a str, data: &'a [u8], resource: &'a [u8]) -> File<'a> {
    let mac = mac::file(name, data, resource);
    File { mac, finder_flags: 0, has_lzh: true, is_encrypted: false, volume: 1 }
}

pub fn folder<'a>(name: &'a str, entries: impl Into<Vec<Entry<'a>>>) -> Entry<'a> {
    Entry::Folder(name, entries.into())
}

pub fn archive(entries: &[Entry<'_>]) -> Vec<u8> {
    archive_with(entries, b"")
}

pub fn archive_with(entries: &[Entry<'_>], comment: &[u8]) -> Vec<u8> {
    let mut bytes = vec![1, 1, 0x12, 0x34, 0, 0, 0, 0];
    let records = write(entries, &mut bytes);
    let count = (records.len() as u16).to_be_bytes();
    let directory = [&count[..], &[comment.len() as u8], comment, &records.concat()].concat();
    let offset = bytes.len() as u32;
    crate::put(&mut bytes, 4, &offset.to_be_bytes());
    bytes.extend((!crc32fast::hash(&directory)).to_be_bytes());
    bytes.extend(directory);
    bytes
}

/// Appends the forks, and gives the directory's records.
fn write(entries: &[Entry<'_>], bytes: &mut Vec<u8>) -> Vec<Vec<u8>> {
    let mut records = Vec::new();
    for entry in entries {
        match entry {
            Entry::File(file) => records.push(file.write(bytes)),
            Entry::Folder(name, entries) => {
                let inside = write(entries, bytes);
                let count = (inside.len() as u16).to_be_bytes();
                records.push([&[0x80 | name.len() as u8], name.as_bytes(), &count].concat());
                records.extend(inside);
            }
        }
    }
    records
}

impl File<'_> {
    fn write(&self, bytes: &mut Vec<u8>) -> Vec<u8> {
        let forks = [self.mac.resource, self.mac.data];
        let stored = forks.map(runs).map(|runs| if self.has_lzh { lzh(&runs) } else { runs });
        let flags = u16::from(self.is_encrypted) | if self.has_lzh { 6 } else { 0 };
        let mut record = [&[self.mac.name.len() as u8], self.mac.name, &[self.volume]].concat();
        record.extend((bytes.len() as u32).to_be_bytes());
        record.extend(self.mac.type_and_creator);
        record.extend([CREATED, MODIFIED].map(u32::to_be_bytes).concat());
        record.extend(self.finder_flags.to_be_bytes());
        record.extend((!crc32fast::hash(&forks.concat())).to_be_bytes());
        record.extend(flags.to_be_bytes());
        for part in [forks[0], forks[1], &stored[0], &stored[1]] {
            record.extend((part.len() as u32).to_be_bytes());
        }
        if self.volume == 1 {
            bytes.extend(stored.concat());
        }
        record
    }
}
