//! Binary II.

use crate::{pad, put, squeeze};

#[derive(Clone)]
pub struct Member {
    header: [u8; 128],
    data: Vec<u8>,
}

/// An unlocked BIN file at $2000, with no dates.
pub fn file(name: impl AsRef<[u8]>, data: impl AsRef<[u8]>) -> Member {
    let (name, len) = (name.as_ref(), (data.as_ref().len() as u32).to_le_bytes());
    Member { header: [0; 128], data: data.as_ref().to_vec() }
        .with(0, b"\nGL\xE3\x06\x00\x20\x01")
        .with(18, &[2, 0, len[0], len[1], len[2], name.len() as u8])
        .with(24, name)
        .with(116, &len[3..])
}

pub fn folder(name: &str) -> Member {
    file(name, "").typed(0x0F, 0).with(7, &[0x0D])
}

pub fn squeezed(name: &str, data: &[u8]) -> Member {
    file(name, squeeze::file(name, data)).with(125, &[0x80])
}

/// A ProDOS date and time, as two words.
pub fn date(year: u16, month: u16, day: u16, hour: u16, minute: u16) -> [u16; 2] {
    [year << 9 | month << 5 | day, hour << 8 | minute]
}

impl Member {
    /// Sets header bytes, by their offset in the specification.
    pub fn with(mut self, offset: usize, bytes: &[u8]) -> Self {
        put(&mut self.header, offset, bytes);
        self
    }

    pub fn typed(self, file_type: u8, aux_type: u16) -> Self {
        self.with(4, &[file_type]).with(5, &aux_type.to_le_bytes())
    }

    pub fn modified(self, date: [u16; 2]) -> Self {
        self.with(10, date.map(u16::to_le_bytes).as_flattened())
    }

    pub fn created(self, date: [u16; 2]) -> Self {
        self.with(14, date.map(u16::to_le_bytes).as_flattened())
    }

    pub fn locked(self) -> Self {
        self.with(3, &[0x21])
    }
}

pub fn archive(members: impl IntoIterator<Item = Member>) -> Vec<u8> {
    let members: Vec<_> = members.into_iter().collect();
    let mut bytes = Vec::new();
    for (index, member) in members.iter().enumerate() {
        bytes.extend(&member.header[..127]);
        bytes.push((members.len() - 1 - index).min(255) as u8);
        bytes.extend(&member.data);
        pad(&mut bytes, 128);
    }
    bytes
}

/// An archive of one file.
pub fn holding(name: impl AsRef<[u8]>, data: impl AsRef<[u8]>) -> Vec<u8> {
    archive([file(name, data)])
}
