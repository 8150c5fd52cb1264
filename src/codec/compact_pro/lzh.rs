//! Copies from a window of 8 KiB, in blocks that each have their own Huffman codes.

use std::sync::Arc;

use crate::base::error::Result;
use crate::codec::bit_reader::HighFirst;
use crate::codec::burst::{BitCursor, Burst};
use crate::codec::huffman::{Huffman, unused_word};
use crate::codec::input::{Input, corrupt};
use crate::codec::window::{Window, Writer};

const WINDOW_LEN: usize = 8 << 10;
pub const STATE_SIZE: usize = WINDOW_LEN + size_of::<Codes>();

/// A block ends once its literals and copies have cost this much.
const BLOCK_BUDGET: i32 = 0x1_FFF0;
const LITERAL_COST: i32 = 2;
const COPY_COST: i32 = 3;

type Bits<'a> = Burst<'a, HighFirst>;

/// Nothing marks the stream's end, so past it there is nonsense, and then an error.
#[derive(Clone)]
pub struct Lzh {
    cursor: BitCursor<HighFirst>,
    window: Window,
    block: Option<Block>,
}

#[derive(Clone)]
struct Block {
    codes: Arc<Codes>,
    /// The bit after its codes.
    start: u64,
    budget: i32,
}

struct Codes {
    literal: Huffman<HighFirst>,
    len: Huffman<HighFirst>,
    /// For all but a distance's low six bits.
    distance: Huffman<HighFirst>,
}

impl Lzh {
    pub fn new() -> Self {
        Self { cursor: BitCursor::default(), window: Window::new(WINDOW_LEN), block: None }
    }

    pub fn decode(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Vec<u8>,
        goal: usize,
    ) -> Result<()> {
        let Self { cursor, window, block } = self;
        window.write(output, |writer| {
            while writer.short_of(goal) > 0 {
                match block {
                    Some(block) if block.budget > 0 => {
                        block.budget =
                            cursor.burst(input, |bits| block.unpack(bits, writer, goal))?;
                    }
                    _ => *block = Some(Block::after(block.as_ref(), cursor, input)?),
                }
            }
            Ok(())
        })
    }
}

impl Block {
    fn after(
        last: Option<&Self>,
        cursor: &mut BitCursor<HighFirst>,
        input: &mut Input<'_>,
    ) -> Result<Self> {
        // A block is written in words of 16 bits, and has a spare one.
        let used = last.map(|last| cursor.position() - last.start);
        let padding = used.map_or(0, |used| used.next_multiple_of(16) - used + 16);
        let codes = cursor.burst(input, |bits| {
            bits.skip(padding as u32);
            let (literal, len) = (read_code(bits, 256)?, read_code(bits, 64)?);
            Ok(Arc::new(Codes { literal, len, distance: read_code(bits, 128)? }))
        })?;
        Ok(Self { codes, start: cursor.position(), budget: BLOCK_BUDGET })
    }

    /// Gives what is left of the budget.
    #[inline(always)]
    fn unpack(&self, bits: &mut Bits<'_>, writer: &mut Writer<'_>, goal: usize) -> Result<i32> {
        let (codes, mut budget) = (&*self.codes, self.budget);
        while budget > 0 && writer.short_of(goal) > 0 && bits.has_room() {
            bits.refill();
            if bits.read(1) == 1 {
                let literal = codes.literal.decode(bits).ok_or_else(unused_word)?;
                if bits.is_overrun() {
                    break;
                }
                writer.push(literal as u8);
                budget -= LITERAL_COST;
            } else {
                let len = codes.len.decode(bits).ok_or_else(unused_word)?;
                let high = codes.distance.decode(bits).ok_or_else(unused_word)?;
                let distance = usize::from(high) << 6 | bits.read(6) as usize;
                if bits.is_overrun() {
                    break;
                }
                writer.copy(if distance == 0 { WINDOW_LEN } else { distance }, len.into());
                budget -= COPY_COST;
            }
        }
        Ok(budget)
    }
}

/// A count of bytes, which each hold two symbols' lengths.
fn read_code(bits: &mut Bits<'_>, max_count: u32) -> Result<Huffman<HighFirst>> {
    let mut read = |width| {
        bits.refill();
        bits.read(width)
    };
    let count = 2 * read(8);
    let lengths: Vec<u8> = (0..count).map(|_| read(4) as u8).collect();
    let code = Huffman::new(&lengths).filter(|_| count <= max_count);
    code.ok_or_else(|| corrupt("LZH").into())
}
