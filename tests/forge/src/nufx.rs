//! NuFX.

use crate::{crc16, lzw, put, squeeze, zip};

/// A thread format, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Stored = 0,
    Squeeze = 1,
    Lzw1 = 2,
    Compress12 = 4,
    Compress16 = 5,
    Deflate = 6,
    Bzip2 = 7,
}

/// Those that every NuLib2 reads.
pub const METHODS: [Method; 6] = [
    Method::Stored,
    Method::Squeeze,
    Method::Lzw1,
    Method::Compress12,
    Method::Compress16,
    Method::Deflate,
];

#[derive(Clone)]
pub struct Record {
    header: [u8; 56],
    name: Vec<u8>,
    option_list: Vec<u8>,
    threads: Vec<([u8; 16], Vec<u8>)>,
}

/// A version 3 record for a BIN file at $2000, with `:` for its separator and no thread yet.
pub fn record(name: impl AsRef<[u8]>) -> Record {
    Record {
        header: [0; 56],
        name: name.as_ref().to_vec(),
        option_list: Vec::new(),
        threads: Vec::new(),
    }
    .with(0, b"N\xF5F\xD8")
    .version(3)
    .with(14, &[1, 0, b':', 0, 0xE3])
    .typed(0x06, 0x2000)
    .with(30, &[1])
}

pub fn file(name: impl AsRef<[u8]>, method: Method, data: impl AsRef<[u8]>) -> Record {
    record(name).fork(0, method, data.as_ref())
}

pub fn disk(name: &str, method: Method, image: &[u8]) -> Record {
    record(name).typed(0, image.len() as u32 / 512).with(30, &[0, 2]).fork(1, method, image)
}

impl Record {
    /// Sets header bytes, by their offset in the specification.
    pub fn with(mut self, offset: usize, bytes: &[u8]) -> Self {
        put(&mut self.header, offset, bytes);
        self
    }

    pub fn version(self, version: u8) -> Self {
        self.with(8, &[version])
    }

    pub fn typed(self, file_type: u32, aux_type: u32) -> Self {
        self.with(22, &file_type.to_le_bytes()).with(26, &aux_type.to_le_bytes())
    }

    pub fn modified(self, year: u8, month: u8, day: u8, hour: u8, minute: u8) -> Self {
        self.with(40, &[0, minute, hour, year, day - 1, month - 1])
    }

    pub fn option_list(self, bytes: &[u8]) -> Self {
        Self { option_list: bytes.to_vec(), ..self }
    }

    pub fn resource(self, method: Method, bytes: impl AsRef<[u8]>) -> Self {
        self.with(30, &[5]).fork(2, method, bytes.as_ref())
    }

    pub fn comment(self, text: &str) -> Self {
        self.thread([0, 0, 1, 0], text.len(), [text.as_bytes(), &[0xEE; 40]].concat())
    }

    fn fork(self, kind: u16, method: Method, bytes: &[u8]) -> Self {
        let method = if bytes.is_empty() { Method::Stored } else { method };
        let stored = match method {
            Method::Stored => bytes.to_vec(),
            Method::Squeeze => squeeze::stream(bytes),
            Method::Lzw1 => lzw::lzw1(bytes),
            Method::Compress12 => lzw::compress(bytes, 12),
            Method::Compress16 => lzw::compress(bytes, 16),
            Method::Deflate => miniz_oxide::deflate::compress_to_vec_zlib(bytes, 6),
            Method::Bzip2 => zip::bzip2(bytes),
        };
        // ShrinkIt records no length for a disk.
        let len = if kind == 1 { 0 } else { bytes.len() };
        self.thread([2, method as u16, kind, crc16(0xFFFF, bytes)], len, stored)
    }

    /// `fields` are the class, format, kind and CRC.
    pub fn thread(mut self, fields: [u16; 4], len: usize, stored: Vec<u8>) -> Self {
        let mut header = [0; 16];
        put(&mut header, 0, fields.map(u16::to_le_bytes).as_flattened());
        put(
            &mut header,
            8,
            [len, stored.len()].map(|len| (len as u32).to_le_bytes()).as_flattened(),
        );
        self.threads.push((header, stored));
        self
    }

    pub fn bytes(mut self) -> Vec<u8> {
        let version = self.header[8];
        if version < 3 {
            self.threads.iter_mut().for_each(|(header, _)| put(header, 6, &[0, 0]));
        }
        if version > 0 {
            let name = std::mem::take(&mut self.name);
            self = self.thread([3, 0, 0, 0], name.len(), [&name[..], &[0; 8]].concat());
            self.threads.rotate_right(1);
        }
        let mut bytes = self.header.to_vec();
        if version > 0 {
            bytes.extend((self.option_list.len() as u16).to_le_bytes());
            bytes.extend(&self.option_list);
        }
        bytes.extend((self.name.len() as u16).to_le_bytes());
        let attributes_len = bytes.len() as u16;
        put(&mut bytes, 6, &attributes_len.to_le_bytes());
        put(&mut bytes, 10, &(self.threads.len() as u32).to_le_bytes());
        bytes.extend(&self.name);
        bytes.extend(self.threads.iter().flat_map(|(header, _)| header));
        let crc = crc16(0, &bytes[6..]);
        put(&mut bytes, 4, &crc.to_le_bytes());
        self.threads.iter().for_each(|(_, stored)| bytes.extend(stored));
        bytes
    }
}

pub fn master_header(record_count: u32, archive_len: u32) -> Vec<u8> {
    let mut header = vec![0; 48];
    put(&mut header, 0, b"N\xF5F\xE9l\xE5");
    put(&mut header, 8, &record_count.to_le_bytes());
    put(&mut header, 28, &[2]);
    put(&mut header, 38, &archive_len.to_le_bytes());
    let crc = crc16(0, &header[8..]);
    put(&mut header, 6, &crc.to_le_bytes());
    header
}

pub fn archive(records: impl IntoIterator<Item = Record>) -> Vec<u8> {
    let records: Vec<_> = records.into_iter().map(Record::bytes).collect();
    let body = records.concat();
    [master_header(records.len() as u32, 48 + body.len() as u32), body].concat()
}

/// `archive` behind something of the size and first bytes of GS/ShrinkIt's extractor.
pub fn self_extracting(archive: &[u8]) -> Vec<u8> {
    [&[0xA2, 0x2E][..], &[0; 12_003], archive, &[0]].concat()
}
