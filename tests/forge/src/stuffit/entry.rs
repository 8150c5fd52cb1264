//! A file or folder that is to be archived.

use super::methods::Method;

/// 1994-03-14 15:09:26, in seconds since 1904, and a day later.
const DATES: [u32; 2] = [2_846_502_566, 2_846_588_966];

#[derive(Clone)]
pub struct Entry {
    pub(super) name: Vec<u8>,
    pub(super) data: Vec<u8>,
    pub(super) resource: Vec<u8>,
    pub(super) method: Method,
    pub(super) type_and_creator: [u8; 8],
    pub(super) finder_flags: u16,
    pub(super) comment: Vec<u8>,
    pub(super) is_encrypted: bool,
    pub(super) is_locked: bool,
    /// What it holds, if it is a folder.
    pub(super) children: Option<Vec<Entry>>,
}

/// A SimpleText document, compressed with LZW.
pub fn file(name: impl AsRef<[u8]>, data: impl AsRef<[u8]>) -> Entry {
    Entry {
        name: name.as_ref().to_vec(),
        data: data.as_ref().to_vec(),
        resource: Vec::new(),
        method: Method::Lzw,
        type_and_creator: *b"TEXTttxt",
        finder_flags: 0,
        comment: Vec::new(),
        is_encrypted: false,
        is_locked: false,
        children: None,
    }
}

pub fn folder(name: impl AsRef<[u8]>, children: impl IntoIterator<Item = Entry>) -> Entry {
    let children = Some(children.into_iter().collect());
    Entry { children, type_and_creator: [0; 8], ..file(name, "") }
}

impl Entry {
    pub fn resource(self, fork: impl AsRef<[u8]>) -> Self {
        Self { resource: fork.as_ref().to_vec(), ..self }
    }

    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    pub fn type_and_creator(self, codes: &[u8; 8]) -> Self {
        Self { type_and_creator: *codes, ..self }
    }

    pub fn finder_flags(self, finder_flags: u16) -> Self {
        Self { finder_flags, ..self }
    }

    /// Only version 5 records it.
    pub fn comment(self, text: &str) -> Self {
        Self { comment: text.into(), ..self }
    }

    /// Marks it as encrypted, and leaves its bytes as they are.
    pub fn encrypted(self) -> Self {
        Self { is_encrypted: true, ..self }
    }

    /// Only PackIt records it.
    pub fn locked(self) -> Self {
        Self { is_locked: true, ..self }
    }

    pub(super) fn dates() -> Vec<u8> {
        DATES.map(u32::to_be_bytes).concat()
    }

    /// The resource fork, then the data fork.
    pub(super) fn packed_forks(&self) -> [Packed; 2] {
        [&self.resource, &self.data].map(|fork| {
            let method = if fork.is_empty() { Method::Stored } else { self.method };
            let crc = if method.has_own_checksum() { [0; 2] } else { crc(fork) };
            Packed { method: method.number(), len: long(fork.len()), bytes: method.pack(fork), crc }
        })
    }
}

pub(super) struct Packed {
    pub method: u8,
    pub len: [u8; 4],
    pub bytes: Vec<u8>,
    pub crc: [u8; 2],
}

pub(super) fn crc(bytes: &[u8]) -> [u8; 2] {
    const { &crc::Crc::<u16>::new(&crc::CRC_16_ARC) }.checksum(bytes).to_be_bytes()
}

pub(super) fn word(value: usize) -> [u8; 2] {
    (value as u16).to_be_bytes()
}

pub(super) fn long(value: usize) -> [u8; 4] {
    (value as u32).to_be_bytes()
}
