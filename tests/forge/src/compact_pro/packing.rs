//! The run-length code that every fork has, and the LZH that may go over it.

use crate::BitWriter;
use crate::aladdin::coding::{Token, lengths, tokens, words};

const BLOCK_COST: usize = 0x1_FFF0;

pub fn runs(data: &[u8]) -> Vec<u8> {
    let (mut packed, mut is_after_mark) = (Vec::new(), false);
    for run in data.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(255)) {
        let is_counted = run.len() > 4;
        for &byte in &run[..if is_counted { 1 } else { run.len() }] {
            packed.push(byte);
            if is_after_mark && byte == 0x82 {
                packed.push(0);
            }
            is_after_mark = byte == 0x81;
        }
        if is_counted {
            packed.extend([0x81, 0x82, run.len() as u8]);
            is_after_mark = false;
        }
    }
    // Some readers always look at the byte after a mark.
    packed.extend(is_after_mark.then_some(0));
    packed
}

pub fn lzh(data: &[u8]) -> Vec<u8> {
    let (mut coded, mut block, mut cost) = (Vec::new(), Vec::new(), 0);
    for token in tokens(data, 8 << 10, 63) {
        cost += if matches!(token, Token::Literal(_)) { 2 } else { 3 };
        block.push(token);
        if cost >= BLOCK_COST {
            write_block(&mut coded, &std::mem::take(&mut block));
            cost = 0;
        }
    }
    if !block.is_empty() {
        write_block(&mut coded, &block);
    }
    coded
}

fn write_block(coded: &mut Vec<u8>, block: &[Token]) {
    let mut used = [Vec::new(), Vec::new(), Vec::new()];
    for token in block {
        match *token {
            Token::Literal(byte) => used[0].push(byte.into()),
            Token::Copy { distance, len } => {
                used[1].push(len);
                used[2].push(distance >> 6 & 127);
            }
        }
    }
    let [literals, lens, distances] = used.map(|symbols| {
        let pairs = symbols.iter().max().map_or(0, |last| last / 2 + 1);
        let lengths = lengths(symbols.into_iter(), 2 * pairs, 15);
        coded.push(pairs as u8);
        coded.extend(lengths.chunks(2).map(|pair| (pair[0] << 4 | pair[1]) as u8));
        words(&lengths)
    });
    let mut bits = BitWriter::default();
    let mut push = |(word, width): (u64, u32)| bits.push(word, width);
    for token in block {
        match *token {
            Token::Literal(byte) => {
                [(1, 1), literals[usize::from(byte)]].into_iter().for_each(&mut push)
            }
            Token::Copy { distance, len } => {
                let low = ((distance as u64).reverse_bits() >> 58, 6);
                [(0, 1), lens[len], distances[distance >> 6 & 127], low]
                    .into_iter()
                    .for_each(&mut push);
            }
        }
    }
    crate::pad(&mut bits.bytes, 2);
    // The format fills each byte from its high bit.
    coded.extend(bits.bytes.iter().map(|byte| byte.reverse_bits()).chain([0, 0]));
}
