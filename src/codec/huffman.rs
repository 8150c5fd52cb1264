//! Canonical Huffman codes: those that their lengths alone describe.

use std::marker::PhantomData;

use super::bit_reader::{BitOrder, BitReader};
use super::burst::Burst;
use super::input::Input;
use crate::base::error::{Problem, Result, problem};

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
    /// The first word that is too long for the table, with zeros after it, and its symbol's place.
    first_long_word: u64,
    first_long_index: usize,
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
        u16::try_from(lengths.len()).ok()?;
        let mut counts = [0_u16; MAX_LEN + 1];
        for &len in lengths.iter().filter(|&&len| len > 0) {
            *counts.get_mut(usize::from(len))? += 1;
        }
        let room_taken = (0..=MAX_LEN).map(|len| u64::from(counts[len]) << (MAX_LEN - len));
        if room_taken.sum::<u64>() > 1 << MAX_LEN {
            return None;
        }
        let symbols = in_order_of_words(lengths, &counts);

        let mut table = [Shortcut::default(); 1 << TABLE_BITS];
        // The next word, with zeros after it to make it as long as the longest.
        let (mut first_long_word, mut first_long_index) = (0_u64, 0);
        for len in 1..=TABLE_BITS {
            // With the first bit lowest, all that is in the table so far repeats for one bit more.
            if !O::HIGH_FIRST {
                table.copy_within(..1 << (len - 1), 1 << (len - 1));
            }
            for &symbol in &symbols[first_long_index..][..counts[len as usize].into()] {
                let word = (first_long_word as u32 ^ inversion) >> (32 - len);
                let shortcut = Shortcut { symbol, len: len as u8 };
                if O::HIGH_FIRST {
                    let spare_bits = TABLE_BITS - len;
                    table[(word as usize) << spare_bits..][..1 << spare_bits].fill(shortcut);
                } else {
                    table[(word.reverse_bits() >> (32 - len)) as usize] = shortcut;
                }
                first_long_word += 1 << (32 - len);
                first_long_index += 1;
            }
        }
        Some(Self {
            table,
            counts,
            symbols,
            first_long_word,
            first_long_index,
            inversion,
            order: PhantomData,
        })
    }

    #[inline(always)]
    pub fn read(&self, bits: &mut BitReader<O>, input: &mut Input<'_>) -> Result<u16> {
        let mut found = self.table[bits.peek(input, TABLE_BITS)? as usize % self.table.len()];
        if found.len == 0 {
            found = self.search(bits.peek(input, MAX_LEN as u32)?).ok_or_else(unused_word)?;
        }
        bits.skip(found.len.into()).map(|()| found.symbol)
    }

    /// Takes up to 32 bits, and gives `None` for a word that stands for nothing.
    #[inline(always)]
    pub fn decode(&self, bits: &mut Burst<'_, O>) -> Option<u16> {
        let mut found = self.table[bits.peek(TABLE_BITS) as usize % self.table.len()];
        if found.len == 0 {
            found = self.search(bits.peek(MAX_LEN as u32))?;
        }
        bits.skip(found.len.into());
        Some(found.symbol)
    }

    /// Finds a word that is not in the table.
    fn search(&self, ahead: u32) -> Option<Shortcut> {
        let ahead = if O::HIGH_FIRST { ahead } else { ahead.reverse_bits() } ^ self.inversion;
        let mut beyond = u64::from(ahead).checked_sub(self.first_long_word)?;
        let mut first_index = self.first_long_index;
        for len in TABLE_BITS as usize + 1..=MAX_LEN {
            let (count, rank) = (self.counts[len], beyond >> (MAX_LEN - len));
            if rank < count.into() {
                let symbol = self.symbols[first_index + rank as usize];
                return Some(Shortcut { symbol, len: len as u8 });
            }
            beyond -= u64::from(count) << (MAX_LEN - len);
            first_index += usize::from(count);
        }
        None
    }
}

/// The symbols that have words, given how many there are of each length.
fn in_order_of_words(lengths: &[u8], counts: &[u16; MAX_LEN + 1]) -> Vec<u16> {
    let mut total = 0;
    let mut places = counts.map(|count| {
        total += usize::from(count);
        total - usize::from(count)
    });
    let mut symbols = vec![0; total];
    for (symbol, &len) in lengths.iter().enumerate().filter(|&(_, &len)| len > 0) {
        symbols[places[usize::from(len)]] = symbol as u16;
        places[usize::from(len)] += 1;
    }
    symbols
}

pub fn unused_word() -> Problem {
    problem!("The data is corrupt: it has a code that stands for nothing.")
}
