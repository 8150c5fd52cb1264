//! Method 15, Arsenic: runs, a block sort, move-to-front, and an arithmetic code.

use super::arithmetic::{Arithmetic, Model};
use super::arsenic_block::{Column, bad};
use super::tables::RANDOM_GAPS;
use crate::base::error::Result;
use crate::codec::bit_reader::HighFirst;
use crate::codec::burst::BitCursor;
use crate::codec::bwt;
use crate::codec::checksum::Checksum;
use crate::codec::input::{Input, too_long};
use crate::codec::method::{Decoder, Method};
use crate::codec::runs::Runs;

const SIGNATURE: u32 = u32::from_le_bytes(*b"As\0\0");
const MIN_BLOCK_BITS: u32 = 9;
/// What StuffIt writes. A stream can ask for up to 16 MiB.
const USUAL_BLOCK_LEN: usize = 512 << 10;

#[derive(Debug)]
pub struct Arsenic;

impl Method for Arsenic {
    fn decoder(&self, len: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Unpacker {
            stream: None,
            block: Runs::default(),
            crc: Checksum::Crc32(0),
            left: len,
        })
    }

    fn state_size(&self) -> usize {
        USUAL_BLOCK_LEN + size_of::<Unpacker>()
    }

    fn has_own_checksum(&self) -> bool {
        true
    }
}

#[derive(Clone)]
struct Unpacker {
    stream: Option<Stream>,
    block: Runs,
    crc: Checksum,
    /// How many more bytes the fork has, if that is recorded.
    left: Option<u64>,
}

impl Unpacker {
    /// Moves on to a block that has bytes left, if there is one.
    fn has_more(&mut self, input: &mut Input<'_>) -> Result<bool> {
        let stream = match &mut self.stream {
            Some(stream) => stream,
            None => self.stream.insert(Stream::open(input)?),
        };
        while self.block.is_spent() {
            self.block = Runs::default();
            match stream.next_block(input)? {
                Some(block) => self.block = Runs::new(block),
                None => return Ok(false),
            }
        }
        Ok(true)
    }
}

impl Decoder for Unpacker {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        while output.len() < goal && self.has_more(input)? {
            let start = output.len();
            self.block.expand(output, goal);
            self.crc.update(&output[start..]);
            if let Some(left) = &mut self.left {
                *left = left.checked_sub((output.len() - start) as u64).ok_or_else(too_long)?;
            }
        }
        Ok(())
    }

    fn block_len(&self) -> usize {
        self.block.packed_len()
    }

    fn finish(&mut self, input: &mut Input<'_>) -> Result<()> {
        if self.stream.is_none() && input.peek(1)?.is_empty() {
            return Ok(());
        }
        if self.has_more(input)? {
            return Err(too_long().into());
        }
        if let Some(stream) = self.stream.as_mut().filter(|stream| stream.has_blocks) {
            self.crc.must_equal(Checksum::Crc32(stream.field(input, 32)?))?;
        }
        Ok(())
    }
}

#[derive(Clone)]
struct Stream {
    cursor: BitCursor<HighFirst>,
    coder: Arithmetic,
    /// For each bit of everything but the blocks' bodies.
    field_model: Model<2>,
    block_bits: u32,
    /// A stream without any has no CRC.
    has_blocks: bool,
    has_ended: bool,
}

impl Stream {
    fn open(input: &mut Input<'_>) -> Result<Self> {
        let mut cursor = BitCursor::default();
        let coder = cursor.burst(input, |bits| Arithmetic::start(bits).ok_or_else(bad))?;
        let field_model = Model::new(1, 256);
        let mut stream =
            Self { cursor, coder, field_model, block_bits: 0, has_blocks: false, has_ended: false };
        if stream.field(input, 16)? != SIGNATURE {
            return Err(bad());
        }
        stream.block_bits = MIN_BLOCK_BITS + stream.field(input, 4)?;
        Ok(stream)
    }

    /// A number, low bit first.
    fn field(&mut self, input: &mut Input<'_>, width: u32) -> Result<u32> {
        self.cursor.burst(input, |bits| {
            Ok((0..width).fold(0, |number, place| {
                bits.refill();
                number | (self.coder.value(bits, &mut self.field_model) as u32) << place
            }))
        })
    }

    /// The next block, with its runs still packed.
    fn next_block(&mut self, input: &mut Input<'_>) -> Result<Option<Vec<u8>>> {
        self.has_ended = self.has_ended || self.field(input, 1)? == 1;
        if self.has_ended {
            return Ok(None);
        }
        self.has_blocks = true;
        let is_randomised = self.field(input, 1)? == 1;
        let row = self.field(input, self.block_bits)? as usize;
        let mut block = self.read_column(input)?;
        if !block.is_empty() {
            bwt::unsort(&mut block, row).ok_or_else(bad)?;
        }
        if is_randomised {
            derandomise(&mut block);
        }
        Ok(Some(block))
    }

    fn read_column(&mut self, input: &mut Input<'_>) -> Result<Vec<u8>> {
        // A copy of the coder can stay in registers.
        let (mut column, mut coder) = (Column::new(1 << self.block_bits), self.coder);
        while !self.cursor.burst(input, |bits| column.read(&mut coder, bits))? {}
        self.coder = coder;
        Ok(column.bytes)
    }
}

fn derandomise(block: &mut [u8]) {
    let mut position = 0;
    for &gap in RANDOM_GAPS.iter().cycle() {
        position += usize::from(gap);
        match block.get_mut(position) {
            Some(byte) => *byte ^= 1,
            None => return,
        }
    }
}

#[cfg(test)]
mod tests {
    use forge::aladdin::{Blocks, arsenic, arsenic_with};

    use super::*;
    use crate::codec::method::Codec;
    use crate::codec::round_trip::{assert_expands_to, assert_withstands_damage, expand};

    #[test]
    fn blocks_of_any_size_expand_whether_randomised_or_not() {
        for (seed, bits) in (0..).zip([9, 12, 19, 24]) {
            let periodic = b"abc".repeat(3000);
            for data in [vec![], vec![7], vec![0; 70_000], periodic, forge::mixture(seed, 60_000)] {
                for are_randomised in [false, true] {
                    let coded = arsenic_with(&data, Blocks { bits, are_randomised });
                    assert_expands_to(&Codec::new(Arsenic), &coded, &data);
                }
            }
        }
    }

    #[test]
    fn damage_is_noticed() {
        let data = forge::mixture(1, 9000);
        let coded = arsenic_with(&data, Blocks { bits: 11, are_randomised: false });
        assert_withstands_damage(&Codec::new(Arsenic), &coded, &data);
    }

    #[test]
    fn a_wrong_length_is_noticed_even_within_a_run() {
        let coded = arsenic(&[0; 100]);
        for len in [0, 99, 101] {
            assert!(expand(&Codec::new(Arsenic), &coded, len, 1000).1.is_err(), "{len}");
        }
    }
}
