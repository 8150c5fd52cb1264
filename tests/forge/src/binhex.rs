//! BinHex.

use crate::mac::MacFile;
use crate::{crc16, rle90};

impl MacFile<'_> {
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
