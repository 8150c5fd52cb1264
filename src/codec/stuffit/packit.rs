//! What follows the signature of a PackIt entry: a header, both forks, and one CRC of the two.

use std::ops::Range;

use super::tree::TreeHuffman;
use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::codec::checksum::{Checksum, crc16};
use crate::codec::input::{Input, cut_short};
use crate::codec::method::{Codec, Decoder, Method};

pub const HEADER_LEN: usize = 94;
pub const CRC_LEN: usize = 2;
const PIECE_LEN: u64 = 32 << 10;

/// One fork of an entry. Reading it passes over the other, for the sake of the CRC.
#[derive(Clone, Debug)]
pub struct PackedFork {
    pub is_compressed: bool,
    /// Where it is in the two forks together.
    pub place: Range<u64>,
    pub both_len: u64,
}

impl Method for PackedFork {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        let body = Body::new(self.is_compressed);
        Box::new(Unpacker { fork: self.clone(), body, position: None, crc: 0 })
    }

    fn state_size(&self) -> usize {
        TreeHuffman.state_size()
    }

    fn has_own_checksum(&self) -> bool {
        true
    }
}

#[derive(Clone)]
struct Unpacker {
    fork: PackedFork,
    body: Body,
    /// In the two forks, once the header is behind.
    position: Option<u64>,
    crc: u16,
}

impl Unpacker {
    /// Passes over all that is before `offset` in the two forks, and gives the position then.
    fn reach(&mut self, input: &mut Input<'_>, offset: u64) -> Result<u64> {
        let position = match self.position {
            Some(position) => position,
            None => self.body.take::<HEADER_LEN>(input).map(|_| 0)?,
        };
        self.crc = self.body.skip(input, offset.saturating_sub(position), self.crc)?;
        Ok(*self.position.insert(position.max(offset)))
    }
}

impl Decoder for Unpacker {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let (position, start) = (self.reach(input, self.fork.place.start)?, output.len());
        let len = self.fork.place.end.saturating_sub(position).min((goal - start) as u64);
        self.body.append(input, output, len as usize)?;
        (self.position, self.crc) = (Some(position + len), crc16(self.crc, &output[start..]));
        Ok(())
    }

    fn finish(&mut self, input: &mut Input<'_>) -> Result<()> {
        self.reach(input, self.fork.both_len)?;
        let recorded = u16::from_be_bytes(self.body.take(input)?);
        Ok(Checksum::Crc16(self.crc).must_equal(Checksum::Crc16(recorded))?)
    }
}

/// Reads an entry for its parser, since only expanding a compressed one shows where it ends.
pub struct Scout<'a> {
    body: Body,
    input: Input<'a>,
}

impl<'a> Scout<'a> {
    pub fn new(bytes: &'a dyn ReadAt, offset: u64, is_compressed: bool) -> Self {
        let input = Input::new(bytes, offset..bytes.len(), 4 << 10);
        Self { body: Body::new(is_compressed), input }
    }

    pub fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.body.take(&mut self.input)
    }

    /// Passes over `len` expanded bytes, and gives the offset in the archive after them.
    pub fn skip(&mut self, len: u64) -> Result<u64> {
        self.body.skip(&mut self.input, len, 0).map(|_| self.input.position())
    }
}

/// The expanded bytes of an entry, each of which must be there.
#[derive(Clone)]
struct Body(Box<dyn Decoder>);

impl Body {
    fn new(is_compressed: bool) -> Self {
        Self(if is_compressed { TreeHuffman.decoder(None) } else { Codec::Stored.decoder(None) })
    }

    fn append(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, len: usize) -> Result<()> {
        let goal = output.len() + len;
        self.0.decode(input, output, goal)?;
        if output.len() < goal { Err(cut_short().into()) } else { Ok(()) }
    }

    fn take<const N: usize>(&mut self, input: &mut Input<'_>) -> Result<[u8; N]> {
        let mut bytes = Vec::with_capacity(N);
        self.append(input, &mut bytes, N)?;
        Ok(*bytes.first_chunk().ok_or_else(cut_short)?)
    }

    /// Passes over `len` bytes, and continues `crc` over them.
    fn skip(&mut self, input: &mut Input<'_>, len: u64, mut crc: u16) -> Result<u16> {
        let mut piece = Vec::new();
        for start in (0..len).step_by(PIECE_LEN as usize) {
            piece.clear();
            self.append(input, &mut piece, PIECE_LEN.min(len - start) as usize)?;
            crc = crc16(crc, &piece);
        }
        Ok(crc)
    }
}
