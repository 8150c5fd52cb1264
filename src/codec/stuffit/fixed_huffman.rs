//! StuffIt's method 6: blocks of PackBits, some of which are under a fixed Huffman code.

use std::iter::repeat_n;
use std::sync::LazyLock;

use crate::base::error::Result;
use crate::codec::input::{Input, corrupt, cut_short};
use crate::codec::method::{Decoder, Method};

const METHOD: &str = "fixed Huffman";
const MAX_PACKED_LEN: usize = 32 << 10;
/// More than that much PackBits takes in the longest codes.
const MAX_BLOCK_LEN: usize = 2 * MAX_PACKED_LEN;
const MAX_WIDTH: usize = 13;
/// How many leaves in a row have codes of each width. The codes rise, but are not canonical.
#[rustfmt::skip]
const WIDTHS: [(usize, u8); 12] = [
    (1, 3), (1, 4), (4, 5), (12, 6), (32, 7), (16, 8), (49, 9), (2, 10), (2, 9), (40, 10), (95, 11),
    (4, 13),
];

/// The leaf, and the width of its code, for each value of the next [`MAX_WIDTH`] bits.
static LEAVES: LazyLock<Vec<(u16, u8)>> = LazyLock::new(|| {
    let leaves = (0..).zip(WIDTHS.into_iter().flat_map(|(count, width)| repeat_n(width, count)));
    leaves.flat_map(|leaf| repeat_n(leaf, 1 << (MAX_WIDTH - usize::from(leaf.1)))).collect()
});

#[derive(Debug)]
pub struct FixedHuffman;

impl Method for FixedHuffman {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Blocks::default())
    }
}

#[derive(Clone, Default)]
struct Blocks {
    /// The PackBits of the current block.
    packed: Vec<u8>,
    spent: usize,
}

impl Decoder for Blocks {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        while output.len() < goal {
            let Some((&control, rest)) = self.packed[self.spent..].split_first() else {
                *self = Self { packed: read_block(input)?, spent: 0 };
                continue;
            };
            let (len, times) = match usize::from(control) {
                count @ ..128 => (count + 1, 1),
                128 => (0, 0),
                negative => (1, 257 - negative),
            };
            let bytes = rest.get(..len).ok_or_else(|| corrupt(METHOD))?;
            output.extend(repeat_n(bytes, times).flatten());
            self.spent += 1 + len;
        }
        Ok(())
    }
}

fn read_block(input: &mut Input<'_>) -> Result<Vec<u8>> {
    // It counts itself, and is negative where the block has no Huffman code.
    let signed_len = i32::from_be_bytes(input.take()?);
    let len = (signed_len.unsigned_abs() as usize).checked_sub(size_of::<i32>());
    let len = len.filter(|&len| len <= MAX_BLOCK_LEN).ok_or_else(|| corrupt(METHOD))?;
    let block = input.peek(len)?.get(..len).ok_or_else(cut_short)?;
    let packed = if signed_len < 0 { Some(block.to_vec()) } else { decode_block(block) };
    input.consume(len);
    Ok(packed.ok_or_else(|| corrupt(METHOD))?)
}

fn decode_block(block: &[u8]) -> Option<Vec<u8>> {
    let (packed_len, rest) = block.split_first_chunk()?;
    let (table_len, rest) = rest.split_first_chunk()?;
    let (table, codes) = rest.split_at_checked(u16::from_be_bytes(*table_len).into())?;
    let packed_len = u32::from_be_bytes(*packed_len) as usize;
    if packed_len > MAX_PACKED_LEN || table.len() > 256 {
        return None;
    }
    let mut bit = 0;
    let next_byte = |_| {
        let ahead = [0, 1, 2, 3].map(|step| codes.get(bit / 8 + step).copied().unwrap_or(0));
        let ahead = u32::from_be_bytes(ahead) << (bit % 8) >> (32 - MAX_WIDTH);
        let (leaf, width) = LEAVES[ahead as usize];
        bit += usize::from(width);
        table.get(usize::from(leaf)).copied().filter(|_| bit <= 8 * codes.len())
    };
    (0..packed_len).map(next_byte).collect()
}
