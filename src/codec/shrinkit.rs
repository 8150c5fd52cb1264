//! ShrinkIt's LZW/1 and LZW/2: blocks of 4 KiB, each run-length coded and then LZW coded,
//! with either step left out where it did not help.

use super::checksum::{Checksum, crc16};
use super::input::{Bits, Input, corrupt, cut_short};
use super::lzw::Dictionary;
use super::method::{Decoder, Method};
use crate::base::error::{Problem, Result};

const BLOCK: usize = 4096;
const CLEAR: u32 = 0x100;
const MAX_WIDTH: u32 = 12;
/// More than a block's codes can take, at 12 bits for each byte.
const MAX_CODED_BLOCK: usize = 2 * BLOCK;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShrinkIt {
    /// A new table for each block, and a CRC in front.
    Lzw1,
    /// A table that lasts until a clear code or a block without LZW.
    Lzw2,
}

impl Method for ShrinkIt {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Unshrink::new(*self))
    }

    fn has_own_checksum(&self) -> bool {
        *self == Self::Lzw1
    }
}

#[derive(Clone, Copy)]
struct StreamHeader {
    crc: Option<u16>,
    run_mark: u8,
}

struct BlockHeader {
    /// The length between the two steps.
    packed_len: usize,
    has_lzw: bool,
    /// The length of the whole coded block, in either byte order.
    coded_len: Option<[u8; 2]>,
}

#[derive(Clone)]
struct Unshrink {
    variant: ShrinkIt,
    header: Option<StreamHeader>,
    dictionary: Dictionary,
    /// Covers whole blocks, so the last one's padding too.
    crc: u16,
}

impl Unshrink {
    fn new(variant: ShrinkIt) -> Self {
        let dictionary = Dictionary::new(CLEAR as usize + 1, MAX_WIDTH);
        Self { variant, header: None, dictionary, crc: 0 }
    }

    fn corrupt(&self) -> Problem {
        corrupt(if self.variant == ShrinkIt::Lzw1 { "LZW/1" } else { "LZW/2" })
    }

    fn stream_header(&mut self, input: &mut Input<'_>) -> Result<StreamHeader> {
        if let Some(header) = self.header {
            return Ok(header);
        }
        let crc = (self.variant == ShrinkIt::Lzw1).then(|| input.take()).transpose()?;
        let [_disk_volume, run_mark] = input.take()?;
        Ok(*self.header.insert(StreamHeader { crc: crc.map(u16::from_le_bytes), run_mark }))
    }

    fn block_header(&self, input: &mut Input<'_>) -> Result<BlockHeader> {
        let word = usize::from(u16::from_le_bytes(input.take()?));
        let header = match self.variant {
            ShrinkIt::Lzw1 => match input.take()? {
                [flag @ 0..=1] => {
                    BlockHeader { packed_len: word, has_lzw: flag == 1, coded_len: None }
                }
                _ => return Err(self.corrupt().into()),
            },
            ShrinkIt::Lzw2 => {
                let has_lzw = word & 0x8000 != 0;
                let coded_len = has_lzw.then(|| input.take()).transpose()?;
                BlockHeader { packed_len: word & 0x1FFF, has_lzw, coded_len }
            }
        };
        if header.packed_len > BLOCK {
            return Err(self.corrupt().into());
        }
        Ok(header)
    }

    fn undo_lzw(
        &mut self,
        input: &mut Input<'_>,
        header: &BlockHeader,
        packed: &mut Vec<u8>,
    ) -> Result<()> {
        let mut bits = Bits::new(input.peek(MAX_CODED_BLOCK)?, 0);
        while packed.len() < header.packed_len {
            let width = ((self.dictionary.next_free() + 1).ilog2() + 1).min(MAX_WIDTH);
            match bits.read(width).ok_or_else(cut_short)? {
                CLEAR if self.variant == ShrinkIt::Lzw2 => self.dictionary.clear(),
                code => self.dictionary.expand(code, packed).ok_or_else(|| self.corrupt())?,
            }
        }
        let used = bits.position().div_ceil(8);
        input.consume(used);
        // One Macintosh archiver wrote this length big-endian.
        let coded_len = used as u16 + 4;
        let agrees = |bytes| bytes == coded_len.to_le_bytes() || bytes == coded_len.to_be_bytes();
        if packed.len() != header.packed_len || !header.coded_len.is_none_or(agrees) {
            return Err(self.corrupt().into());
        }
        Ok(())
    }
}

/// Expands `mark, byte, count - 1` runs, which must come to exactly one block.
fn undo_runs(mut packed: &[u8], mark: u8, output: &mut Vec<u8>) -> Option<()> {
    let end = output.len() + BLOCK;
    while let Some(at) = memchr::memchr(mark, packed) {
        let (&[_, byte, extra], rest) = packed[at..].split_first_chunk()?;
        output.extend_from_slice(&packed[..at]);
        output.resize(output.len() + usize::from(extra) + 1, byte);
        packed = rest;
    }
    output.extend_from_slice(packed);
    (output.len() == end).then_some(())
}

impl Decoder for Unshrink {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let stream = self.stream_header(input)?;
        let mut packed = Vec::with_capacity(2 * BLOCK);
        while output.len() < goal {
            let block = self.block_header(input)?;
            if self.variant == ShrinkIt::Lzw1 || !block.has_lzw {
                self.dictionary.clear();
            }
            packed.clear();
            if block.has_lzw {
                self.undo_lzw(input, &block, &mut packed)?;
            } else {
                input.append_to(&mut packed, block.packed_len)?;
            }
            let start = output.len();
            if block.packed_len == BLOCK {
                output.extend_from_slice(&packed);
            } else if undo_runs(&packed, stream.run_mark, output).is_none() {
                output.truncate(start);
                return Err(self.corrupt().into());
            }
            if stream.crc.is_some() {
                self.crc = crc16(self.crc, &output[start..]);
            }
        }
        Ok(())
    }

    fn finish(&mut self, _input: &mut Input<'_>) -> Result<()> {
        match self.header.and_then(|header| header.crc) {
            Some(recorded) => Ok(Checksum::Crc16(self.crc).must_equal(Checksum::Crc16(recorded))?),
            None => Ok(()),
        }
    }
}
