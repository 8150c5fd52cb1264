//! Deflate64: Deflate (RFC 1951) with a window of 64 KiB, and copies as long.

use std::sync::{Arc, LazyLock};

use crate::base::error::{Error, Result};
use crate::codec::bit_reader::{BitReader, LowFirst};
use crate::codec::huffman::Huffman;
use crate::codec::input::{Input, corrupt, must_end};
use crate::codec::method::{Decoder, Method};
use crate::codec::window::{Window, Writer};

const WINDOW_LEN: usize = 64 << 10;
const END_OF_BLOCK: u16 = 256;
/// The order in which a block gives the lengths of the code for its other codes' lengths.
const LENGTH_ORDER: [usize; 19] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

type Bits = BitReader<LowFirst>;
type Code = Huffman<LowFirst>;

static FIXED_CODES: LazyLock<Arc<Codes>> = LazyLock::new(|| {
    let symbols = [&[8; 144][..], &[9; 112], &[7; 24], &[8; 8]].concat();
    Codes::new(&symbols, &[5; 32]).expect("the fixed lengths make a code")
});

#[derive(Debug)]
pub struct Deflate64;

impl Method for Deflate64 {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Inflate64 { window: Window::new(WINDOW_LEN), stream: Stream::default() })
    }

    fn state_size(&self) -> usize {
        WINDOW_LEN + (10 << 10)
    }
}

fn bad() -> Error {
    corrupt("Deflate64").into()
}

#[derive(Clone)]
struct Inflate64 {
    window: Window,
    stream: Stream,
}

impl Decoder for Inflate64 {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        self.window.write(output, |writer| self.stream.run(input, writer, goal))
    }

    fn finish(&mut self, input: &mut Input<'_>) -> Result<()> {
        must_end(|more| self.decode(input, more, 1))
    }
}

struct Codes {
    symbols: Code,
    distances: Code,
}

#[derive(Clone, Default)]
enum Block {
    #[default]
    Ended,
    Stored {
        left: usize,
    },
    Coded(Arc<Codes>),
}

#[derive(Clone, Copy, Default)]
struct Repeat {
    distance: usize,
    len: usize,
}

#[derive(Clone, Default)]
struct Stream {
    bits: Bits,
    block: Block,
    is_last_block: bool,
    /// The part of a copy that lies past the goal.
    pending: Repeat,
}

impl Stream {
    fn run(&mut self, input: &mut Input<'_>, writer: &mut Writer<'_>, goal: usize) -> Result<()> {
        let bits = &mut self.bits;
        while writer.short_of(goal) > 0 {
            if self.pending.len > 0 {
                let len = self.pending.len.min(writer.short_of(goal));
                writer.copy(self.pending.distance, len);
                self.pending.len -= len;
                continue;
            }
            match &mut self.block {
                Block::Coded(codes) => match codes.symbols.read(bits, input)? {
                    byte @ ..END_OF_BLOCK => writer.push(byte as u8),
                    END_OF_BLOCK => self.block = Block::Ended,
                    symbol => {
                        self.pending = codes.read_repeat(symbol, bits, input)?;
                        if self.pending.distance > writer.reach() {
                            return Err(bad());
                        }
                    }
                },
                Block::Ended if self.is_last_block => break,
                Block::Ended => {
                    self.is_last_block = bits.flag(input)?;
                    self.block = Block::read(bits, input)?;
                }
                Block::Stored { left: 0 } => self.block = Block::Ended,
                Block::Stored { left } => {
                    writer.push(bits.read(input, 8)? as u8);
                    *left -= 1;
                }
            }
        }
        Ok(())
    }
}

impl Block {
    fn read(bits: &mut Bits, input: &mut Input<'_>) -> Result<Self> {
        match bits.read(input, 2)? {
            0 => {
                bits.align()?;
                let (len, complement) = (bits.read(input, 16)?, bits.read(input, 16)?);
                let block = Self::Stored { left: len as usize };
                (len ^ complement == 0xFFFF).then_some(block).ok_or_else(bad)
            }
            1 => Ok(Self::Coded(FIXED_CODES.clone())),
            2 => Codes::read(bits, input).map(Self::Coded),
            _ => Err(bad()),
        }
    }
}

impl Codes {
    fn new(symbols: &[u8], distances: &[u8]) -> Option<Arc<Self>> {
        Some(Arc::new(Self { symbols: Code::new(symbols)?, distances: Code::new(distances)? }))
    }

    fn read(bits: &mut Bits, input: &mut Input<'_>) -> Result<Arc<Self>> {
        let symbol_count = 257 + bits.read(input, 5)? as usize;
        let total = symbol_count + 1 + bits.read(input, 5)? as usize;
        let mut code_lengths = [0; LENGTH_ORDER.len()];
        for &symbol in &LENGTH_ORDER[..4 + bits.read(input, 4)? as usize] {
            code_lengths[symbol] = bits.read(input, 3)? as u8;
        }
        let code = Code::new(&code_lengths).ok_or_else(bad)?;
        let mut lengths = Vec::with_capacity(total);
        while lengths.len() < total {
            let (len, count) = match code.read(bits, input)? {
                16 => (*lengths.last().ok_or_else(bad)?, 3 + bits.read(input, 2)?),
                17 => (0, 3 + bits.read(input, 3)?),
                18 => (0, 11 + bits.read(input, 7)?),
                len => (len as u8, 1),
            };
            lengths.resize(lengths.len() + count as usize, len);
        }
        let (symbols, distances) = lengths.split_at(symbol_count);
        Self::new(symbols, distances).filter(|_| lengths.len() == total).ok_or_else(bad)
    }

    #[inline]
    fn read_repeat(&self, symbol: u16, bits: &mut Bits, input: &mut Input<'_>) -> Result<Repeat> {
        let len = match symbol {
            ..285 => read_number(symbol - 257, 2, bits, input)?,
            285 => bits.read(input, 16)? as usize,
            _ => return Err(bad()),
        };
        let distance = read_number(self.distances.read(bits, input)?, 1, bits, input)?;
        Ok(Repeat { distance: distance + 1, len: len + 3 })
    }
}

/// RFC 1951's tables are floating point: a symbol is an exponent and the first bits of a
/// mantissa, whose other bits follow.
#[inline]
fn read_number(symbol: u16, kept: u32, bits: &mut Bits, input: &mut Input<'_>) -> Result<usize> {
    let symbol = u32::from(symbol);
    let extra = (symbol >> kept).saturating_sub(1);
    Ok(((symbol - (extra << kept)) << extra | bits.read(input, extra)?) as usize)
}
