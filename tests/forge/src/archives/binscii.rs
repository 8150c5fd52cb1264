//! BinSCII, with LF line ends.

use super::PRODOS_DATE;
use crate::{crc16, pad};

const ALPHABET: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789()";
pub const SEGMENT_LEN: usize = 12 << 10;

fn line(bytes: &[u8]) -> String {
    let digits = bytes.chunks(3).flat_map(|group| {
        let bits = u32::from_be_bytes([0, group[0], group[1], group[2]]) as usize;
        [0, 6, 12, 18].map(|shift| char::from(ALPHABET.as_bytes()[bits >> shift & 63]))
    });
    digits.chain(['\n']).collect()
}

fn sealed(bytes: &[u8]) -> [u8; 3] {
    let [low, high] = crc16(0, bytes).to_le_bytes();
    [low, high, 0]
}

/// The segments of a BIN file that loads at $2000.
pub fn segments(name: &str, data: &[u8]) -> Vec<Vec<u8>> {
    let three = |number: usize| number.to_le_bytes()[..3].to_vec();
    let segment = |(place, chunk): (usize, &[u8])| {
        let info = [&[0xE3, 0x06, 0, 0x20, 2, 1, 0][..], &PRODOS_DATE, &PRODOS_DATE].concat();
        let mut header =
            [three(data.len()), three(place * SEGMENT_LEN), info, three(chunk.len())].concat();
        header.extend(sealed(&header));
        let mut padded = chunk.to_vec();
        pad(&mut padded, 48);
        let rows: String = padded.chunks(48).map(line).collect();
        let (letter, header, crc) =
            (char::from(b'@' + name.len() as u8), line(&header), line(&sealed(&padded)));
        format!("FiLeStArTfIlEsTaRt\n{ALPHABET}\n{letter}{name:15}{header}{rows}{crc}").into_bytes()
    };
    data.chunks(SEGMENT_LEN).enumerate().map(segment).collect()
}
