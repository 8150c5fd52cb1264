//! Implode: LZ77 with Shannon-Fano codes.

use std::sync::Arc;

use crate::base::error::{Result, split_damage};
use crate::codec::bit_reader::{BitReader, LowFirst};
use crate::codec::huffman::Huffman;
use crate::codec::input::{Input, corrupt};
use crate::codec::method::{Decoder, Method};
use crate::codec::window::Window;

const WINDOW_LEN: usize = 8 << 10;
/// This length symbol is followed by a byte to add to it.
const LONG_COPY: u16 = 63;

type Bits = BitReader<LowFirst>;
type Code = Huffman<LowFirst>;

#[derive(Clone, Copy, Debug)]
pub struct Implode {
    /// 8 KiB, and not 4.
    pub has_large_window: bool,
    pub has_literal_code: bool,
}

impl Method for Implode {
    fn decoder(&self, len: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Explode { variant: *self, len, window: Window::new(WINDOW_LEN), stream: None })
    }

    fn state_size(&self) -> usize {
        24 << 10
    }
}

#[derive(Clone)]
struct Explode {
    variant: Implode,
    len: Option<u64>,
    window: Window,
    stream: Option<Stream>,
}

impl Decoder for Explode {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let stream = match &mut self.stream {
            Some(stream) => stream,
            unstarted => unstarted.insert(Stream::start(self.variant, self.len, input)?),
        };
        self.window.write(output, |writer| {
            while writer.short_of(goal) > 0 {
                match stream.next(input)? {
                    Token::Literal(byte) => writer.push(byte),
                    Token::Copy { distance, len } => writer.copy(distance, len),
                }
            }
            Ok(())
        })
    }
}

enum Token {
    Literal(u8),
    Copy { distance: usize, len: usize },
}

struct Codes {
    literals: Option<Code>,
    lengths: Code,
    distances: Code,
}

#[derive(Clone)]
struct Stream {
    bits: Bits,
    codes: Arc<Codes>,
    low_distance_bits: u32,
    min_copy: usize,
}

impl Stream {
    fn start(variant: Implode, len: Option<u64>, input: &mut Input<'_>) -> Result<Self> {
        let codes = Codes {
            literals: variant.has_literal_code.then(|| read_code(input, 256)).transpose()?,
            lengths: read_code(input, 64)?,
            distances: read_code(input, 64)?,
        };
        let stream = Self {
            bits: Bits::default(),
            codes: Arc::new(codes),
            low_distance_bits: 6 + u32::from(variant.has_large_window),
            min_copy: 2 + usize::from(variant.has_literal_code),
        };
        // PKZIP 1.01 and 1.02 took the shortest copy from the wrong flag. Only the size tells.
        let early = Self { min_copy: 2 + usize::from(variant.has_large_window), ..stream.clone() };
        let is_early = match len {
            Some(len) if early.min_copy != stream.min_copy => {
                let fits = |stream: &Self| {
                    split_damage(stream.clone().comes_to(len, input.clone()))
                        .map(|fits| fits == Ok(true))
                };
                !fits(&stream)? && fits(&early)?
            }
            _ => false,
        };
        Ok(if is_early { early } else { stream })
    }

    /// Whether the whole input expands to exactly `len` bytes.
    fn comes_to(mut self, len: u64, mut input: Input<'_>) -> Result<bool> {
        let mut total = 0;
        while total < len {
            total += match self.next(&mut input)? {
                Token::Literal(_) => 1,
                Token::Copy { len, .. } => len as u64,
            };
        }
        let has_another_byte = split_damage(self.bits.read(&mut input, 8))?.is_ok();
        Ok(total == len && !has_another_byte)
    }

    #[inline]
    fn next(&mut self, input: &mut Input<'_>) -> Result<Token> {
        let (bits, codes) = (&mut self.bits, &*self.codes);
        if bits.flag(input)? {
            return Ok(Token::Literal(match &codes.literals {
                Some(code) => code.read(bits, input)? as u8,
                None => bits.read(input, 8)? as u8,
            }));
        }
        let low = bits.read(input, self.low_distance_bits)? as usize;
        let high = usize::from(codes.distances.read(bits, input)?);
        let len = match codes.lengths.read(bits, input)? {
            LONG_COPY => usize::from(LONG_COPY) + bits.read(input, 8)? as usize,
            len => len.into(),
        };
        let distance = (high << self.low_distance_bits | low) + 1;
        Ok(Token::Copy { distance, len: len + self.min_copy })
    }
}

/// The lengths of `count` words, in runs.
fn read_code(input: &mut Input<'_>, count: usize) -> Result<Code> {
    let mut lengths = Vec::with_capacity(count);
    let [last_run] = input.take()?;
    for _ in 0..=last_run {
        let [run] = input.take()?;
        lengths.resize(lengths.len() + usize::from(run >> 4) + 1, (run & 0x0F) + 1);
    }
    let code = Code::inverted(&lengths).filter(|_| lengths.len() == count);
    Ok(code.ok_or_else(|| corrupt("Implode"))?)
}
