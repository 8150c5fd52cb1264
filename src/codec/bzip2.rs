//! bzip2: runs, a block sort, move-to-front, and Huffman codes.
//!
//! It is written here because no crate's decoder can be cloned for a checkpoint.

use crc::{CRC_32_BZIP2, Crc, Table};

use super::bit_reader::{BitReader, HighFirst};
use super::bwt;
use super::checksum::Checksum;
use super::huffman::Huffman;
use super::input::{Input, corrupt, too_long};
use super::method::{Decoder, Method};
use super::runs::Runs;
use crate::base::error::{Error, Result, problem};

static CRC: Crc<u32, Table<16>> = Crc::<u32, Table<16>>::new(&CRC_32_BZIP2);

const STREAM_MARK: u32 = u32::from_be_bytes(*b"\0BZh");
const BLOCK_MARK: [u32; 2] = [0x31_4159, 0x26_5359];
const END_MARK: [u32; 2] = [0x17_7245, 0x38_5090];
const BLOCK_UNIT: usize = 100_000;
const SYMBOLS_PER_SELECTOR: usize = 50;

type Bits = BitReader<HighFirst>;

/// One stream, or several end to end.
#[derive(Debug)]
pub struct Bzip2;

impl Method for Bzip2 {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::<Bunzip>::default()
    }

    fn state_size(&self) -> usize {
        9 * BLOCK_UNIT
    }

    fn has_own_checksum(&self) -> bool {
        true
    }
}

fn bad() -> Error {
    corrupt("bzip2").into()
}

#[derive(Clone, Default)]
struct Bunzip {
    bits: Bits,
    place: Place,
    block: Runs,
}

#[derive(Clone, Copy, Default)]
enum Place {
    #[default]
    Start,
    InStream {
        max_block_len: usize,
        crc: u32,
    },
    AfterStream,
}

impl Bunzip {
    /// Moves to the next block, if there is one, and checks it before any of it is given out.
    fn next_block(&mut self, input: &mut Input<'_>) -> Result<bool> {
        let bits = &mut self.bits;
        loop {
            let Place::InStream { max_block_len, crc } = self.place else {
                if matches!(self.place, Place::AfterStream) && bits.peek(input, 24)? != STREAM_MARK
                {
                    return Ok(false);
                }
                let (STREAM_MARK, level @ b'1'..=b'9') =
                    (bits.read(input, 24)?, bits.read(input, 8)? as u8)
                else {
                    return Err(bad());
                };
                let max_block_len = usize::from(level - b'0') * BLOCK_UNIT;
                self.place = Place::InStream { max_block_len, crc: 0 };
                continue;
            };
            let mark = [bits.read(input, 24)?, bits.read(input, 24)?];
            let recorded = bits.read(input, 32)?;
            match mark {
                BLOCK_MARK => {
                    let block = read_block(bits, input, max_block_len)?;
                    Checksum::Crc32(crc_of(block.clone())).must_equal(Checksum::Crc32(recorded))?;
                    self.block = block;
                    let crc = crc.rotate_left(1) ^ recorded;
                    self.place = Place::InStream { max_block_len, crc };
                    return Ok(true);
                }
                END_MARK => {
                    Checksum::Crc32(crc).must_equal(Checksum::Crc32(recorded))?;
                    bits.align()?;
                    self.place = Place::AfterStream;
                }
                _ => return Err(bad()),
            }
        }
    }
}

impl Decoder for Bunzip {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        while output.len() < goal && (!self.block.is_spent() || self.next_block(input)?) {
            self.block.expand(output, goal);
        }
        Ok(())
    }

    fn block_len(&self) -> usize {
        self.block.packed_len()
    }

    fn finish(&mut self, input: &mut Input<'_>) -> Result<()> {
        if !self.block.is_spent() || self.next_block(input)? {
            return Err(too_long().into());
        }
        Ok(())
    }
}

fn read_block(bits: &mut Bits, input: &mut Input<'_>, max_len: usize) -> Result<Runs> {
    if bits.flag(input)? {
        let problem = problem!("It has a randomised bzip2 block, which is not supported.");
        return Err(problem.into());
    }
    let row = bits.read(input, 24)? as usize;
    let alphabet = read_alphabet(bits, input)?;
    let code_count = bits.read(input, 3)? as u8;
    if alphabet.is_empty() || !(2..=6).contains(&code_count) {
        return Err(bad());
    }
    let selectors = read_selectors(bits, input, code_count)?;
    let codes: Vec<_> = (0..code_count)
        .map(|_| read_code(bits, input, alphabet.len() + 2))
        .collect::<Result<_>>()?;
    let selected = selectors.iter().map(|&selector| &codes[usize::from(selector)]);
    let mut block = read_symbols(bits, input, selected, alphabet, max_len)?;
    bwt::unsort(&mut block, row).ok_or_else(bad)?;
    Ok(Runs::new(block))
}

/// The bytes that the block uses, from a bitmap in two levels.
fn read_alphabet(bits: &mut Bits, input: &mut Input<'_>) -> Result<Vec<u8>> {
    let members = |map: u32| (0..16_u8).filter(move |bit| map & (0x8000 >> bit) != 0);
    let mut alphabet = Vec::new();
    for high in members(bits.read(input, 16)?) {
        alphabet.extend(members(bits.read(input, 16)?).map(|low| high << 4 | low));
    }
    Ok(alphabet)
}

fn read_selectors(bits: &mut Bits, input: &mut Input<'_>, code_count: u8) -> Result<Vec<u8>> {
    let mut recent: Vec<u8> = (0..code_count).collect();
    (0..bits.read(input, 15)?)
        .map(|_| {
            let mut rank = 0;
            while bits.flag(input)? {
                rank += 1;
                if rank == recent.len() {
                    return Err(bad());
                }
            }
            Ok(move_to_front(&mut recent, rank))
        })
        .collect()
}

/// Each length is given as steps up or down from the one before.
fn read_code(bits: &mut Bits, input: &mut Input<'_>, count: usize) -> Result<Huffman<HighFirst>> {
    let mut len = bits.read(input, 5)? as u8;
    let mut lengths = Vec::with_capacity(count);
    while lengths.len() < count {
        if !(1..=20).contains(&len) {
            return Err(bad());
        } else if !bits.flag(input)? {
            lengths.push(len);
        } else if bits.flag(input)? {
            len -= 1;
        } else {
            len += 1;
        }
    }
    Huffman::new(&lengths).ok_or_else(bad)
}

fn read_symbols<'a>(
    bits: &mut Bits,
    input: &mut Input<'_>,
    codes: impl Iterator<Item = &'a Huffman<HighFirst>>,
    mut recent: Vec<u8>,
    max_len: usize,
) -> Result<Vec<u8>> {
    let mut block = Vec::new();
    // Symbols 0 and 1 are the digits 1 and 2 of a count of repeats, in base 2.
    let mut digit_weight = 1;
    for code in codes {
        for _ in 0..SYMBOLS_PER_SELECTOR {
            match usize::from(code.read(bits, input)?) {
                digit @ (0 | 1) => {
                    block.resize(block.len() + (digit_weight << digit), recent[0]);
                    digit_weight <<= 1;
                }
                end if end > recent.len() => return Ok(block),
                symbol => {
                    block.push(move_to_front(&mut recent, symbol - 1));
                    digit_weight = 1;
                }
            }
            if block.len() > max_len {
                return Err(bad());
            }
        }
    }
    Err(bad())
}

#[inline]
fn move_to_front(recent: &mut [u8], rank: usize) -> u8 {
    let value = recent[rank];
    recent.copy_within(..rank, 1);
    recent[0] = value;
    value
}

fn crc_of(mut block: Runs) -> u32 {
    let (mut digest, mut piece) = (CRC.digest(), Vec::new());
    while !block.is_spent() {
        piece.clear();
        block.expand(&mut piece, 16 << 10);
        digest.update(&piece);
    }
    digest.finalize()
}
