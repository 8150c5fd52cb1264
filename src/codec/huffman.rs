//! Canonical Huffman codes: those that their lengths alone describe.

use std::marker::PhantomData;

use super::bit_reader::{BitOrder, BitReader};
use super::input::Input;
use crate::base::error::{Result, problem};

const MAX_LEN: usize = 32;
/// Codes up to this long take one step, through a table.
const TABLE_BITS: u32 = 10;

#[derive(Clone, Copy, Default)]
struct Shortcut {
    symbol: u16,
    /// Zero where the code is longer than the table, or unused.
    len: u8,
}

/// Shorter codes come before longer ones, and those of one length are in their symbols' order.
#[derive(Clone)]
pub struct Huffman<O> {
    table: [Shortcut; 1 << TABLE_BITS],
    /// How many codes have each length.
    counts: [u16; MAX_LEN + 1],
    /// In the order of their codes.
    symbols: Vec<u16>,
    /// All ones if the stream holds each code's complement.
    inversion: u32,
    order: PhantomData<O>,
}

impl<O: BitOrder> Huffman<O> {
    /// The code whose first word is all zeros. A symbol of length zero has no word.
    ///
    /// Lengths that need more words than exist give `None`. Words that they leave over are an
    /// error only once they are read.
    pub fn new(lengths: &[u8]) -> Option<Self> {
        Self::build(lengths, 0)
    }

    /// The same code with every bit flipped, so that its first word is all ones.
    pub fn inverted(lengths: &[u8]) -> Option<Self> {
        Self::build(lengths, u32::MAX)
    }

    fn build(lengths: &[u8], inversion: u32) -> Option<Self> {
        let mut symbols: Vec<u16> = (0..u16::try_from(lengths.len()).ok()?).collect();
        symbols.retain(|&symbol| lengths[usize::from(symbol)] > 0);
        symbols.sort_by_key(|&symbol| lengths[usize::from(symbol)]);
        let mut table = [Shortcut::default(); 1 << TABLE_BITS];
        let mut counts = [0; MAX_LEN + 1];
        // The next word, with zeros after it to make it as long as the longest.
        let mut next = 0_u64;
        for &symbol in &symbols {
            let len = lengths[usize::from(symbol)];
            *counts.get_mut(usize::from(len))? += 1;
            let word = u32::try_from(next).ok()? ^ inversion;
            next += 1 << (MAX_LEN - usize::from(len));
            let Some(spare_bits) = TABLE_BITS.checked_sub(len.into()) else {
                continue;
            };
            for spare in 0..1 << spare_bits {
                let index = if O::HIGH_FIRST {
                    word >> (32 - len) << spare_bits | spare
                } else {
                    word.reverse_bits() & ((1 << len) - 1) | spare << len
                };
                table[index as usize] = Shortcut { symbol, len };
            }
        }
        Some(Self { table, counts, symbols, inversion, order: PhantomData })
    }

    #[inline(always)]
    pub fn read(&self, bits: &mut BitReader<O>, input: &mut Input<'_>) -> Result<u16> {
        let mut found = self.table[bits.peek(input, TABLE_BITS)? as usize % self.table.len()];
        if found.len == 0 {
            found = self.search(bits.peek(input, MAX_LEN as u32)?)?;
        }
        bits.skip(found.len.into()).map(|()| found.symbol)
    }

    fn search(&self, ahead: u32) -> Result<Shortcut> {
        let ahead = if O::HIGH_FIRST { ahead } else { ahead.reverse_bits() } ^ self.inversion;
        let (mut first_word, mut first_index) = (0, 0);
        for len in 1..=MAX_LEN {
            let count = u64::from(self.counts[len]);
            let rank = u64::from(ahead >> (MAX_LEN - len)) - first_word;
            if rank < count {
                let symbol = self.symbols[(first_index + rank) as usize];
                return Ok(Shortcut { symbol, len: len as u8 });
            }
            (first_word, first_index) = ((first_word + count) << 1, first_index + count);
        }
        Err(problem!("The data is corrupt: it has a code that stands for nothing.").into())
    }
}
