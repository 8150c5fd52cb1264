//! The Huffman codes that a method 13 stream names or stores at its start.

use std::sync::{Arc, OnceLock};

use super::tables::{BUILT_IN_LENGTHS, STEP_WORDS};
use crate::codec::bit_reader::LowFirst;
use crate::codec::burst::Burst;
use crate::codec::huffman::Huffman;

/// Literals, lengths of copies, and the end.
const SYMBOL_COUNT: usize = 321;
const MIN_DISTANCE_COUNT: usize = 10;

type Code = Huffman<LowFirst>;

pub struct Codes {
    pub after_literal: Code,
    pub after_copy: Code,
    /// For how many bits a distance has.
    pub distance: Code,
}

impl Codes {
    pub fn read(bits: &mut Burst<'_, LowFirst>) -> Option<Arc<Self>> {
        let distance_count = MIN_DISTANCE_COUNT + bits.read(3) as usize;
        let has_one_symbol_code = bits.read(1) == 1;
        if let Some(set) = bits.read(4).checked_sub(1) {
            return Self::built_in(set as usize);
        }
        let after_literal = read_code(bits, SYMBOL_COUNT)?;
        let after_copy = if has_one_symbol_code {
            after_literal.clone()
        } else {
            read_code(bits, SYMBOL_COUNT)?
        };
        let distance = read_code(bits, distance_count)?;
        Some(Arc::new(Self { after_literal, after_copy, distance }))
    }

    fn built_in(set: usize) -> Option<Arc<Self>> {
        static SETS: [OnceLock<Option<Arc<Codes>>>; 5] = [const { OnceLock::new() }; 5];
        let build = || {
            let [after_literal, after_copy, distance] = BUILT_IN_LENGTHS[set].map(|digits| {
                let lengths = digits.chars().map(|digit| digit.to_digit(36).map(|len| len as u8));
                Code::new(&lengths.collect::<Option<Vec<u8>>>()?)
            });
            let (after_literal, after_copy) = after_literal.zip(after_copy)?;
            Some(Arc::new(Self { after_literal, after_copy, distance: distance? }))
        };
        SETS.get(set)?.get_or_init(build).clone()
    }
}

/// Each step sets, changes or repeats a length. One below 1 leaves its symbol out.
fn read_code(bits: &mut Burst<'_, LowFirst>, count: usize) -> Option<Code> {
    let (mut lengths, mut len) = (Vec::with_capacity(count), 0_i32);
    while lengths.len() < count {
        bits.refill();
        // The common steps are the last.
        let step = STEP_WORDS.iter().rposition(|&(word, width)| bits.peek(width) == word)?;
        bits.skip(STEP_WORDS[step].1);
        let times;
        (len, times) = match step {
            ..=30 => (step as i32 + 1, 1),
            31 => (-1, 1),
            32 => (len + 1, 1),
            33 => (len - 1, 1),
            34 => (len, 1 + bits.read(1)),
            35 => (len, 3 + bits.read(3)),
            _ => (len, 11 + bits.read(6)),
        };
        lengths.resize(count.min(lengths.len() + times as usize), u8::try_from(len.max(0)).ok()?);
    }
    Code::new(&lengths)
}
