//! StuffIt's compression methods.

use std::collections::HashMap;

use super::entry::{long, word};
use super::lzah;
use crate::{BitWriter, aladdin, lzw, rle90};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Stored,
    Rle,
    Lzw,
    Huffman,
    Lzah,
    FixedHuffman,
    MillerWegman,
    Thirteen,
    Arsenic,
    /// Stored, under the number of another method.
    Claimed(u8),
}

pub const METHODS: &[Method] = &[
    Method::Stored,
    Method::Rle,
    Method::Lzw,
    Method::Huffman,
    Method::Lzah,
    Method::FixedHuffman,
    Method::MillerWegman,
    Method::Thirteen,
    Method::Arsenic,
];

impl Method {
    pub fn number(self) -> u8 {
        match self {
            Self::Stored => 0,
            Self::Rle => 1,
            Self::Lzw => 2,
            Self::Huffman => 3,
            Self::Lzah => 5,
            Self::FixedHuffman => 6,
            Self::MillerWegman => 8,
            Self::Thirteen => 13,
            Self::Arsenic => 15,
            Self::Claimed(number) => number,
        }
    }

    pub(super) fn has_own_checksum(self) -> bool {
        self == Self::Arsenic
    }

    /// The stream alone. Only a stored fork may be empty.
    pub fn pack(self, data: &[u8]) -> Vec<u8> {
        match self {
            Self::Stored | Self::Claimed(_) => data.to_vec(),
            Self::Rle => rle90(data),
            Self::Lzw => lzw::compress(data, 14).split_off(3),
            Self::Huffman => huffman(data),
            Self::Lzah => high_first(lzah::pack(data)),
            Self::FixedHuffman => fixed_huffman(data),
            Self::MillerWegman => miller_wegman(data),
            Self::Thirteen => aladdin::method13(data),
            Self::Arsenic => aladdin::arsenic(data),
        }
    }
}

fn high_first(bits: Vec<bool>) -> Vec<u8> {
    let byte = |bits: &[bool]| (0..).zip(bits).map(|(at, &bit)| u8::from(bit) << (7 - at)).sum();
    bits.chunks(8).map(byte).collect()
}

fn huffman(data: &[u8]) -> Vec<u8> {
    let mut counts = [0_usize; 256];
    data.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    // Each tree has its weight, its description, and the bytes at its leaves.
    let leaf = |byte| (counts[byte], lzah::bits(0x100 | byte, 9).collect::<Vec<_>>(), vec![byte]);
    let mut trees: Vec<_> = (0..256).filter(|&byte| counts[byte] > 0).map(leaf).collect();
    let mut codes = vec![Vec::new(); 256];
    while trees.len() > 1 {
        trees.sort_by_key(|tree| tree.0);
        let (zero, one) = (trees.remove(0), trees.remove(0));
        zero.2.iter().for_each(|&byte| codes[byte].insert(0, false));
        one.2.iter().for_each(|&byte| codes[byte].insert(0, true));
        let description = [vec![false], zero.1, one.1].concat();
        trees.push((zero.0 + one.0, description, [zero.2, one.2].concat()));
    }
    let mut bits = trees.remove(0).1;
    bits.extend(data.iter().flat_map(|&byte| &codes[usize::from(byte)]));
    high_first(bits)
}

/// Blocks with and without the Huffman code take turns.
fn fixed_huffman(data: &[u8]) -> Vec<u8> {
    let counts = [1, 1, 4, 12, 32, 16, 49, 2, 2, 40, 95, 4];
    let widths = [3, 4, 5, 6, 7, 8, 9, 10, 9, 10, 11, 13];
    let (mut codes, mut next) = (Vec::new(), 0);
    for width in counts.into_iter().zip(widths).flat_map(|(count, width)| vec![width; count]) {
        codes.push(lzah::bits(next >> (13 - width), width).collect::<Vec<_>>());
        next += 1 << (13 - width);
    }
    let mut stream = Vec::new();
    for (place, block) in data.chunks(8000).enumerate() {
        let packed = pack_bits(block);
        if place % 2 == 1 {
            stream.extend([&long((4 + packed.len()).wrapping_neg())[..], &packed].concat());
            continue;
        }
        let mut table = packed.clone();
        table.sort_unstable();
        table.dedup();
        let leaves = packed.iter().map(|byte| table.binary_search(byte).unwrap()).chain([256]);
        let coded = high_first(leaves.flat_map(|leaf| codes[leaf].clone()).collect());
        let body = [&long(packed.len())[..], &word(table.len()), &table, &coded].concat();
        stream.extend([&long(4 + body.len())[..], &body].concat());
    }
    stream
}

fn pack_bits(data: &[u8]) -> Vec<u8> {
    let pack = |piece: &[u8]| match piece {
        [first, _, ..] if piece.iter().all(|byte| byte == first) => {
            vec![(257 - piece.len()) as u8, *first]
        }
        _ => [&[piece.len() as u8 - 1], piece].concat(),
    };
    data.chunks(100).flat_map(pack).collect()
}

fn miller_wegman(mut data: &[u8]) -> Vec<u8> {
    const LONGEST: usize = 32;
    let mut bits = BitWriter::default();
    while !data.is_empty() {
        let (mut phrases, mut next_free) = (HashMap::<&[u8], u64>::new(), 256_u64);
        let width = |next_free: u64| (next_free.ilog2() + 1).max(9);
        bits.push(data[0].into(), 9);
        let (mut previous, mut at) = (0, 1);
        while at < data.len() && next_free < 16_000 {
            let mut lens = (2..=LONGEST.min(data.len() - at)).rev();
            let known = lens.find_map(|len| Some((*phrases.get(&data[at..at + len])?, len)));
            let (code, len) = known.unwrap_or((data[at].into(), 1));
            bits.push(code, width(next_free));
            phrases.insert(&data[previous..at + len], next_free);
            (previous, at, next_free) = (at, at + len, next_free + 1);
        }
        bits.push(next_free, width(next_free));
        data = &data[at..];
    }
    bits.bytes
}
