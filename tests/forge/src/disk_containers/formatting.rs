//! What a drive writes for one sector.

use super::compression::Bits;
use crate::crc16;

const FIVE_BITS: &[u8; 32] = b"\xAB\xAD\xAE\xAF\xB5\xB6\xB7\xBA\xBB\xBD\xBE\xBF\xD6\xD7\xDA\xDB\
    \xDD\xDE\xDF\xEA\xEB\xED\xEE\xEF\xF5\xF6\xF7\xFA\xFB\xFD\xFE\xFF";
const SIX_BITS: &[u8; 64] = b"\x96\x97\x9A\x9B\x9D\x9E\x9F\xA6\xA7\xAB\xAC\xAD\xAE\xAF\xB2\xB3\
    \xB4\xB5\xB6\xB7\xB9\xBA\xBB\xBC\xBD\xBE\xBF\xCB\xCD\xCE\xCF\xD3\
    \xD6\xD7\xD9\xDA\xDB\xDC\xDD\xDE\xDF\xE5\xE6\xE7\xE9\xEA\xEB\xEC\
    \xED\xEE\xEF\xF2\xF3\xF4\xF5\xF6\xF7\xF9\xFA\xFB\xFC\xFD\xFE\xFF";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    NoAddress,
    NoData,
    WrongChecksum,
}

#[derive(Clone, Copy)]
pub(super) struct Sector<'a> {
    pub track: u8,
    pub side: u8,
    pub number: u8,
    pub data: &'a [u8],
    pub flaw: Option<Flaw>,
}

/// What is written, and how many zeros follow each nibble that keeps a drive in step.
pub(super) struct Track {
    pub bits: Bits,
    pub sync_zeros: usize,
}

impl Track {
    pub fn thirteen(&mut self, sector: Sector<'_>) {
        let (mut highs, mut lows) = ([0; 256], [0; 154]);
        for (five, group) in sector.data.chunks_exact(5).zip((0..51).rev()) {
            (0..5).for_each(|row| highs[51 * row + group] = five[row] >> 3);
            for row in 0..3 {
                let bit = |byte: u8| byte >> (2 - row) & 1;
                lows[51 * row + group] = (five[row] & 7) << 2 | bit(five[3]) << 1 | bit(five[4]);
            }
        }
        (highs[255], lows[153]) = (sector.data[255] >> 3, sector.data[255] & 7);
        lows.reverse();
        self.gcr(sector, 0xB5, &large_address(sector), chained(&[&lows, &highs]), FIVE_BITS);
    }

    pub fn sixteen(&mut self, sector: Sector<'_>) {
        let mut lows = [0; 86];
        for (place, byte) in sector.data.iter().enumerate() {
            lows[place % 86] |= byte.reverse_bits() >> 6 << (place / 86 * 2);
        }
        let highs: Vec<u8> = sector.data.iter().map(|byte| byte >> 2).collect();
        self.gcr(sector, 0x96, &large_address(sector), chained(&[&lows, &highs]), SIX_BITS);
    }

    pub fn zoned(&mut self, sector: Sector<'_>, format: u8) {
        let fields =
            [sector.track & 63, sector.number, sector.side << 5 | sector.track >> 6, format];
        let address = with_parity(&fields).map(|value| SIX_BITS[usize::from(value)]);
        let (mut a, mut b, mut c, mut scrambled) = (0, 0, 0, Vec::new());
        for three in [b"twelve bytes", sector.data].concat().chunks(3) {
            c = (c & 0xFF) << 1 | (c >> 7 & 1);
            a = (a & 0xFF) + u32::from(three[0]) + (c >> 8);
            b = (b & 0xFF) + u32::from(three[1]) + (a >> 8);
            scrambled.extend([three[0] ^ c as u8, three[1] ^ a as u8]);
            if let Some(&third) = three.get(2) {
                c = (c & 0xFF) + u32::from(third) + (b >> 8);
                scrambled.push(third ^ b as u8);
            }
        }
        let mut values = vec![sector.number];
        for group in scrambled.chunks(3).chain([&[a as u8, b as u8, c as u8][..]]) {
            values.push(group.iter().zip([4, 2, 0]).map(|(byte, shift)| byte >> 6 << shift).sum());
            values.extend(group.iter().map(|byte| byte & 63));
        }
        self.gcr(sector, 0x96, &address.collect::<Vec<_>>(), values, SIX_BITS);
    }

    fn gcr(
        &mut self,
        sector: Sector<'_>,
        mark: u8,
        address: &[u8],
        mut data: Vec<u8>,
        code: &[u8],
    ) {
        data[100] ^= u8::from(sector.flaw == Some(Flaw::WrongChecksum));
        let data: Vec<u8> = data.into_iter().map(|value| code[usize::from(value)]).collect();
        for (gap, mark, field, flaw) in
            [(14, mark, address, Flaw::NoAddress), (6, 0xAD, &data, Flaw::NoData)]
        {
            (0..gap).for_each(|_| self.bits.push(0xFF << self.sync_zeros, 8 + self.sync_zeros));
            for nibble in [&[0xD5, 0xAA, mark], field, &[0xDE, 0xAA, 0xEB]].concat() {
                self.bits.push(if sector.flaw == Some(flaw) { 0xFF } else { nibble.into() }, 8);
            }
        }
    }

    pub fn mfm(&mut self, sector: Sector<'_>) {
        let address = [sector.track, sector.side, sector.number + 1, 2];
        for (mark, field, flaw) in
            [(0xFE, &address[..], Flaw::NoAddress), (0xFB, sector.data, Flaw::NoData)]
        {
            self.clocked(&[&[0x4E; 22][..], &[0; 12]].concat());
            if sector.flaw != Some(flaw) {
                (0..3).for_each(|_| self.bits.push(0x4489, 16));
            }
            let is_wrong = mark == 0xFB && sector.flaw == Some(Flaw::WrongChecksum);
            let crc =
                crc16(0xFFFF, &[&[0xA1, 0xA1, 0xA1, mark], field].concat()) ^ u16::from(is_wrong);
            self.clocked(&[&[mark], field, &crc.to_be_bytes(), &[0x4E]].concat());
        }
    }

    /// A clock bit is set between two zeros.
    fn clocked(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            let last = self.bits.bytes.last().map_or(0, |&last| usize::from(last & 1));
            let data =
                (0..8).fold(last, |data, bit| data << 2 | usize::from(byte >> (7 - bit) & 1));
            self.bits.push(data | !(data << 1 | data >> 1) & 0xAAAA, 16);
        }
    }
}

fn with_parity(fields: &[u8]) -> impl Iterator<Item = u8> {
    fields.iter().copied().chain([fields.iter().fold(0, |sum, field| sum ^ field)])
}

fn large_address(sector: Sector<'_>) -> Vec<u8> {
    let fields = [254, sector.track, sector.number];
    with_parity(&fields).flat_map(|byte| [byte >> 1 | 0xAA, byte | 0xAA]).collect()
}

fn chained(parts: &[&[u8]]) -> Vec<u8> {
    [&[0][..], &parts.concat(), &[0]].concat().windows(2).map(|pair| pair[0] ^ pair[1]).collect()
}
