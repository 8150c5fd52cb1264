//! MacBinary and BinHex.

use crate::{crc16, pad, put, rle90};

#[derive(Clone, Copy)]
pub struct MacFile<'a> {
    pub name: &'a [u8],
    pub type_and_creator: &'a [u8; 8],
    pub data: &'a [u8],
    pub resource: &'a [u8],
}

/// A SimpleText document.
pub fn file<'a>(name: &'a str, data: &'a [u8], resource: &'a [u8]) -> MacFile<'a> {
    MacFile { name: name.as_bytes(), type_and_creator: b"TEXTttxt", data, resource }
}

/// 1994-03-14 15:09:26, in seconds since 1904.
const DATE: u32 = 2_846_502_566;

impl MacFile<'_> {
    fn lengths(&self) -> Vec<u8> {
        [self.data, self.resource].map(|fork| (fork.len() as u32).to_be_bytes()).concat()
    }

    pub fn macbinary(&self, version: u8) -> Vec<u8> {
        let mut bytes = vec![0; 128];
        bytes[1] = self.name.len() as u8;
        put(&mut bytes, 2, self.name);
        put(&mut bytes, 65, self.type_and_creator);
        put(&mut bytes, 83, &self.lengths());
        put(&mut bytes, 91, &DATE.to_be_bytes().repeat(2));
        if version == 3 {
            put(&mut bytes, 102, b"mBIN");
        }
        if version >= 2 {
            put(&mut bytes, 122, &[127 + version, 129]);
            let crc = crc16(0, &bytes[..124]);
            put(&mut bytes, 124, &crc.to_be_bytes());
        }
        for fork in [self.data, self.resource] {
            bytes.extend(fork);
            pad(&mut bytes, 128);
        }
        bytes
    }

    pub fn binhex(&self, line_end: &str) -> Vec<u8> {
        const ALPHABET: &[u8] =
            b"!\"#$%&'()*+,-012345689@ABCDEFGHIJKLMNPQRSTUVXYZ[`abcdefhijklmpqr";
        let header = [
            &[self.name.len() as u8],
            self.name,
            &[0],
            self.type_and_creator,
            &[0, 0],
            &self.lengths(),
        ]
        .concat();
        let sections = [&header, self.data, self.resource]
            .map(|section| [section, &crc16(0, section).to_be_bytes()].concat());
        let mut text = vec![b':'];
        for group in rle90(&sections.concat()).chunks(3) {
            let bits =
                (0..3).fold(0, |bits, at| bits << 8 | usize::from(*group.get(at).unwrap_or(&0)));
            text.extend((0..=group.len()).map(|at| ALPHABET[bits >> (18 - 6 * at) & 63]));
        }
        let lines = text.chunks(64).collect::<Vec<_>>().join(line_end.as_bytes());
        [
            b"(This file must be converted with BinHex 4.0)",
            line_end.as_bytes(),
            &lines,
            b":",
            line_end.as_bytes(),
        ]
        .concat()
    }
}
