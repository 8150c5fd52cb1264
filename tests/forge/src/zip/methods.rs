//! Compressors for ZIP's methods. They aim to use every feature, and not to compress well.

use std::collections::{HashMap, HashSet};
use std::io::Read;

use super::lz::{Token, tokens};
use crate::BitWriter;

/// One bzip2 stream, in blocks of 100,000 bytes.
pub fn bzip2(data: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    let mut encoder = bzip2::read::BzEncoder::new(data, bzip2::Compression::fast());
    encoder.read_to_end(&mut stream).expect("memory can be read");
    stream
}

pub fn shrink(data: &[u8]) -> Vec<u8> {
    const ESCAPE: u64 = 256;
    let (mut bits, mut width) = (BitWriter::default(), 9);
    let mut strings: HashMap<(u16, u8), u16> = HashMap::new();
    let mut free: Vec<u16> = (257..8192).rev().collect();
    let mut rest = data;
    while let Some((&first, after)) = rest.split_first() {
        let mut code = u16::from(first);
        rest = after;
        while let Some(&longer) = rest.first().and_then(|&byte| strings.get(&(code, byte))) {
            (code, rest) = (longer, &rest[1..]);
        }
        while code >> width != 0 {
            bits.push(ESCAPE | 1 << width, 2 * width);
            width += 1;
        }
        bits.push(code.into(), width);
        let Some(&next) = rest.first() else {
            break;
        };
        if free.is_empty() {
            bits.push(ESCAPE | 2 << width, 2 * width);
            let prefixes: HashSet<u16> = strings.keys().map(|&(prefix, _)| prefix).collect();
            strings.retain(|_, code| prefixes.contains(code));
            let used: HashSet<u16> = strings.values().copied().collect();
            free = (257..8192).rev().filter(|code| !used.contains(code)).collect();
        }
        // As in PKZIP, this string's prefix may just have been freed.
        strings.insert((code, next), free.pop().expect("a free code"));
    }
    bits.bytes
}

pub fn reduce(data: &[u8], factor: u16) -> Vec<u8> {
    const ESCAPE: u8 = 0x90;
    let mask = 0xFF_usize >> factor;
    let mut bytes = Vec::new();
    // A near copy of three bytes would look like an escaped escape.
    for token in tokens(data, 256 << factor, 4..=mask + 258) {
        match token {
            Token::Literal(ESCAPE) => bytes.extend([ESCAPE, 0]),
            Token::Literal(byte) => bytes.push(byte),
            Token::Copy { distance, len } => {
                let (distance, len) = (distance - 1, len - 3);
                bytes.extend([ESCAPE, (distance >> 8 << (8 - factor) | len.min(mask)) as u8]);
                bytes.extend(len.checked_sub(mask).map(|more| more as u8));
                bytes.push(distance as u8);
            }
        }
    }
    let pairs = || [0].iter().chain(&bytes).map(|&last| usize::from(last)).zip(&bytes);
    let mut followers = vec![Vec::new(); 256];
    for (last, byte) in pairs() {
        if followers[last].len() < last % 33 && !followers[last].contains(byte) {
            followers[last].push(*byte);
        }
    }
    let mut bits = BitWriter::default();
    for set in followers.iter().rev() {
        bits.push(set.len() as u64, 6);
        set.iter().for_each(|&byte| bits.push(byte.into(), 8));
    }
    for (last, &byte) in pairs() {
        let set = &followers[last];
        let width = (1..).find(|width| set.len() <= 1 << width).expect("a width");
        match set.iter().position(|&follower| follower == byte) {
            Some(index) => bits.push((index as u64) << 1, 1 + width),
            None if set.is_empty() => bits.push(byte.into(), 8),
            None => bits.push(u64::from(byte) << 1 | 1, 9),
        }
    }
    bits.bytes
}

#[derive(Clone, Copy, Debug)]
pub struct Imploding {
    pub has_large_window: bool,
    pub has_literal_tree: bool,
    pub min_copy: usize,
}

/// The four variants, and then the two that PKZIP 1.01 wrote differently.
pub const IMPLODINGS: [Imploding; 6] = [
    Imploding { has_large_window: false, has_literal_tree: false, min_copy: 2 },
    Imploding { has_large_window: true, has_literal_tree: false, min_copy: 2 },
    Imploding { has_large_window: false, has_literal_tree: true, min_copy: 3 },
    Imploding { has_large_window: true, has_literal_tree: true, min_copy: 3 },
    Imploding { has_large_window: true, has_literal_tree: false, min_copy: 3 },
    Imploding { has_large_window: false, has_literal_tree: true, min_copy: 2 },
];

/// Writes a tree of `count` symbols with words of up to 16 bits, and gives each word and length.
fn shannon_fano(bits: &mut BitWriter, count: usize) -> Vec<(u64, u32)> {
    // One word of an even tree is split again and again, and pairs of others merge to make room.
    let even = count.ilog2();
    let mut lengths: Vec<u32> = (even + 1..=16).chain([16]).collect();
    lengths.extend(vec![even - 1; lengths.len() - 1]);
    lengths.resize(count, even);
    let runs: Vec<_> = lengths.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(16)).collect();
    bits.push(runs.len() as u64 - 1, 8);
    for run in runs {
        bits.push((run.len() as u64 - 1) << 4 | u64::from(run[0] - 1), 8);
    }
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&symbol| lengths[symbol]);
    let (mut words, mut code) = (vec![(0, 0); count], 0_u32);
    for &symbol in order.iter().rev() {
        words[symbol] = ((code as u16).reverse_bits().into(), lengths[symbol]);
        code += 1 << (16 - lengths[symbol]);
    }
    words
}

pub fn implode(data: &[u8], variant: Imploding) -> Vec<u8> {
    let mut bits = BitWriter::default();
    let literals = variant.has_literal_tree.then(|| shannon_fano(&mut bits, 256));
    let (lengths, distances) = (shannon_fano(&mut bits, 64), shannon_fano(&mut bits, 64));
    let low_bits = 6 + u32::from(variant.has_large_window);
    let mut push = |(word, width): (u64, u32)| bits.push(word, width);
    for token in tokens(data, 64 << low_bits, 3..=variant.min_copy + 63 + 255) {
        match token {
            Token::Literal(byte) => {
                push((1, 1));
                push(literals.as_ref().map_or((byte.into(), 8), |tree| tree[usize::from(byte)]));
            }
            Token::Copy { distance, len } => {
                let (distance, len) = (distance - 1, len - variant.min_copy);
                push(((distance as u64) << 1, 1 + low_bits));
                push(distances[distance >> low_bits]);
                push(lengths[len.min(63)]);
                push(len.checked_sub(63).map_or((0, 0), |more| (more as u64, 8)));
            }
        }
    }
    bits.bytes
}

/// One block with the fixed codes, in which every copy has the long form of its length.
pub fn deflate64(data: &[u8]) -> Vec<u8> {
    let word = |value: usize, width: u32| (value as u64).reverse_bits() >> (64 - width);
    let mut bits = BitWriter::default();
    bits.push(0b011, 3);
    for token in tokens(data, 64 << 10, 3..=65_538) {
        match token {
            Token::Literal(byte @ ..144) => bits.push(word(0x30 + usize::from(byte), 8), 8),
            Token::Literal(byte) => bits.push(word(0x100 + usize::from(byte), 9), 9),
            Token::Copy { distance, len } => {
                bits.push(word(0xC5, 8), 8);
                bits.push(len as u64 - 3, 16);
                let extra_bits = (distance - 1).max(2).ilog2() - 1;
                bits.push(word(2 * extra_bits as usize + ((distance - 1) >> extra_bits), 5), 5);
                bits.push(distance as u64 - 1, extra_bits);
            }
        }
    }
    bits.push(0, 7);
    bits.bytes
}
