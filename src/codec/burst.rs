//! Reads bits straight from the input's buffer, for loops that cannot afford a check on each.
//!
//! A decoder works in steps, such as one symbol or one table. A burst is a run of steps that are
//! sure to find their bytes in the buffer, so that no read in it can fail.

use std::marker::PhantomData;

use super::bit_reader::BitOrder;
use super::input::{Input, cut_short};
use crate::base::error::Result;

/// The most bytes that one step may take.
const MAX_STEP_LEN: usize = 2 << 10;

/// How far a decoder has read. The byte that it is in the middle of is still in the input.
#[derive(Clone, Copy, Default)]
pub struct BitCursor<O> {
    position: u64,
    order: PhantomData<O>,
}

impl<O: BitOrder> BitCursor<O> {
    /// How many bits have been read.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Lets `work` take one step, and more while [`Burst::has_room`]. It fails if they read past
    /// the end of the input.
    #[inline(always)]
    pub fn burst<T>(
        &mut self,
        input: &mut Input<'_>,
        work: impl FnOnce(&mut Burst<'_, O>) -> Result<T>,
    ) -> Result<T> {
        let bytes = input.peek(2 * MAX_STEP_LEN)?;
        let is_last = bytes.len() < 2 * MAX_STEP_LEN;
        let limit =
            if is_last { bytes.len() + size_of::<u64>() } else { bytes.len() - MAX_STEP_LEN };
        let mut burst = Burst { bytes, next: 0, limit, held: 0, count: 0, order: PhantomData };
        burst.refill();
        burst.skip((self.position % 8) as u32);
        let outcome = work(&mut burst);
        if burst.is_overrun() {
            return Err(cut_short().into());
        }
        let end = burst.position();
        input.consume(end / 8);
        self.position = self.position / 8 * 8 + end as u64;
        outcome
    }
}

/// Past the end of the input it gives zeros.
pub struct Burst<'a, O> {
    bytes: &'a [u8],
    /// The first byte that `count` does not include.
    next: usize,
    limit: usize,
    /// The next bit is at the end that `O` reads first.
    held: u64,
    count: u32,
    order: PhantomData<O>,
}

impl<O: BitOrder> Burst<'_, O> {
    /// Whether another step may begin.
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.next <= self.limit
    }

    /// Whether some of what was read lies past the end of the input, and so means nothing.
    #[inline(always)]
    pub fn is_overrun(&self) -> bool {
        self.next > self.bytes.len() && self.position() > 8 * self.bytes.len()
    }

    #[inline(always)]
    fn position(&self) -> usize {
        8 * self.next - self.count as usize
    }

    /// Makes 56 bits ready, which is all that may be read before the next call.
    #[inline(always)]
    pub fn refill(&mut self) {
        let eight = match self.bytes.get(self.next..self.next + 8).and_then(<[u8]>::first_chunk) {
            Some(&eight) => eight,
            None => padded_tail(self.bytes, self.next),
        };
        // Bits beyond `count` are loaded again next time, to the same place.
        self.held |= if O::HIGH_FIRST {
            u64::from_be_bytes(eight) >> self.count
        } else {
            u64::from_le_bytes(eight) << self.count
        };
        self.next += (63 - self.count as usize) / 8;
        self.count |= 56;
    }

    /// The next `width` bits, up to 32.
    #[inline(always)]
    pub fn peek(&self, width: u32) -> u32 {
        // Two shifts, since one of 64 bits would overflow.
        let code = if O::HIGH_FIRST {
            self.held >> 1 >> (63 - width)
        } else {
            self.held & ((1 << width) - 1)
        };
        code as u32
    }

    #[inline(always)]
    pub fn skip(&mut self, width: u32) {
        self.held = if O::HIGH_FIRST { self.held << width } else { self.held >> width };
        self.count -= width;
    }

    #[inline(always)]
    pub fn read(&mut self, width: u32) -> u32 {
        let code = self.peek(width);
        self.skip(width);
        code
    }
}

#[cold]
fn padded_tail(bytes: &[u8], start: usize) -> [u8; 8] {
    std::array::from_fn(|index| bytes.get(start + index).copied().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::bit_reader::HighFirst;

    #[test]
    fn the_last_bit_can_be_read_and_no_more() {
        let source = vec![0xAB, 0xCD];
        let (mut input, mut cursor) =
            (Input::new(&source, 0..2, 1), BitCursor::<HighFirst>::default());
        let mut read = |width| cursor.burst(&mut input, |bits| Ok(bits.read(width))).ok();
        assert_eq!([read(4), read(8), read(4), read(1)], [Some(0xA), Some(0xBC), Some(0xD), None]);
    }
}
