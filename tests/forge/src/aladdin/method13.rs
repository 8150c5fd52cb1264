//! Method 13, with each form of its codes.

use super::coding::{Token, lengths, tokens, words};
use super::tables::{BUILT_IN_LENGTHS, STEP_WORDS};
use crate::BitWriter;

/// Where a stream gets its Huffman codes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CodeForm {
    /// From 1 to 5.
    BuiltIn(usize),
    Stored,
    /// With one code for the symbols after literals and after copies.
    StoredShared,
}

pub const CODE_FORMS: [CodeForm; 7] = [
    CodeForm::BuiltIn(1),
    CodeForm::BuiltIn(2),
    CodeForm::BuiltIn(3),
    CodeForm::BuiltIn(4),
    CodeForm::BuiltIn(5),
    CodeForm::Stored,
    CodeForm::StoredShared,
];

/// The codes, in the order of their tables.
const AFTER_LITERAL: usize = 0;
const AFTER_COPY: usize = 1;
const DISTANCE: usize = 2;

/// The length makes it needless, but unar may read on to it.
const END: usize = 320;

struct Symbol {
    code: usize,
    value: usize,
    /// The bits that follow its word, and how many they are.
    extra: (usize, u32),
}

pub fn method13(data: &[u8]) -> Vec<u8> {
    method13_with(data, CodeForm::Stored)
}

pub fn method13_with(data: &[u8], form: CodeForm) -> Vec<u8> {
    let mut bits = BitWriter::default();
    let (symbols, lengths) = if let CodeForm::BuiltIn(set) = form {
        let digit = |digit: char| digit.to_digit(36).expect("a digit");
        let lengths: [Vec<u32>; 3] =
            BUILT_IN_LENGTHS[set - 1].map(|all| all.chars().map(digit).collect());
        bits.push((set as u64) << 4, 8);
        (symbols(data, 1 << (lengths[DISTANCE].len() - 1), AFTER_COPY), lengths)
    } else {
        let is_shared = form == CodeForm::StoredShared;
        let symbols = symbols(data, 64 << 10, if is_shared { AFTER_LITERAL } else { AFTER_COPY });
        let used = |code| symbols.iter().filter(move |s| s.code == code).map(|symbol| symbol.value);
        let distance_count = used(DISTANCE).fold(9, usize::max) + 1;
        let lengths = [(AFTER_LITERAL, 321), (AFTER_COPY, 321), (DISTANCE, distance_count)]
            .map(|(code, count)| lengths(used(code), count, 31));
        bits.push(u64::from(is_shared) << 3 | (distance_count as u64 - 10), 8);
        for code in (0..3).filter(|&code| !is_shared || code != AFTER_COPY) {
            write_lengths(&mut bits, &lengths[code]);
        }
        (symbols, lengths)
    };
    let words = lengths.map(|lengths| words(&lengths));
    for Symbol { code, value, extra } in symbols {
        bits.push(words[code][value].0, words[code][value].1);
        bits.push(extra.0 as u64, extra.1);
    }
    bits.bytes
}

fn symbols(data: &[u8], window: usize, after_copy: usize) -> Vec<Symbol> {
    let (mut symbols, mut code) = (Vec::new(), AFTER_LITERAL);
    for token in tokens(data, window, 65 + 0x7FFF) {
        match token {
            Token::Literal(byte) => {
                symbols.push(Symbol { code, value: byte.into(), extra: (0, 0) });
                code = AFTER_LITERAL;
            }
            Token::Copy { distance, len } => {
                let (value, extra) = match len.checked_sub(65) {
                    None => (len + 253, (0, 0)),
                    Some(more @ ..1024) => (318, (more, 10)),
                    Some(more) => (319, (more, 15)),
                };
                symbols.push(Symbol { code, value, extra });
                let width = usize::BITS - (distance - 1).leading_zeros();
                let extra = (distance - 1, width.saturating_sub(1));
                symbols.push(Symbol { code: DISTANCE, value: width as usize, extra });
                code = after_copy;
            }
        }
    }
    symbols.push(Symbol { code, value: END, extra: (0, 0) });
    symbols
}

fn write_lengths(bits: &mut BitWriter, lengths: &[u32]) {
    let mut step = |step: usize, extra: usize, width: u32| {
        bits.push(STEP_WORDS[step].0.into(), STEP_WORDS[step].1);
        bits.push(extra as u64, width);
    };
    let mut last = 0;
    for run in lengths.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(75)) {
        match run[0] {
            0 => step(31, 0, 0),
            len if last > 0 && len == last + 1 => step(32, 0, 0),
            len if len + 1 == last => step(33, 0, 0),
            len => step(len as usize - 1, 0, 0),
        }
        match run.len() - 1 {
            0 => {}
            more @ ..=2 => step(34, more - 1, 1),
            more @ ..=10 => step(35, more - 3, 3),
            more => step(36, more - 11, 6),
        }
        last = run[0];
    }
}
