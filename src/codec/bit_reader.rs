//! Reads codes of up to 32 bits from a decoder's input, in either bit order.

use std::marker::PhantomData;

use super::input::{Input, cut_short};
use crate::base::error::Result;

/// Which end of a byte is read first. The same end of a code comes first.
pub trait BitOrder: Copy + Default {
    const HIGH_FIRST: bool;
}

/// The order of ZIP's methods.
#[derive(Clone, Copy, Default)]
pub struct LowFirst;

/// The order of bzip2.
#[derive(Clone, Copy, Default)]
pub struct HighFirst;

impl BitOrder for LowFirst {
    const HIGH_FIRST: bool = false;
}

impl BitOrder for HighFirst {
    const HIGH_FIRST: bool = true;
}

/// Bits taken from the input and not yet used. It takes up to seven bytes ahead, so a decoder
/// keeps it between calls, and reads everything through it.
#[derive(Clone, Copy, Default)]
pub struct BitReader<O> {
    /// The next bit is at the end that `O` reads first, and the bits past `count` are zeros.
    held: u64,
    count: u32,
    order: PhantomData<O>,
}

impl<O: BitOrder> BitReader<O> {
    /// The next `width` bits, with zeros for any past the end.
    #[inline(always)]
    pub fn peek(&mut self, input: &mut Input<'_>, width: u32) -> Result<u32> {
        debug_assert!(width <= u32::BITS);
        if self.count < width {
            self.refill(input)?;
        }
        // Two shifts, since one of 64 bits would overflow.
        let code = if O::HIGH_FIRST {
            self.held >> 1 >> (63 - width)
        } else {
            self.held & ((1 << width) - 1)
        };
        Ok(code as u32)
    }

    /// Passes over bits that [`Self::peek`] returned, which must be there.
    #[inline(always)]
    pub fn skip(&mut self, width: u32) -> Result<()> {
        self.count = self.count.checked_sub(width).ok_or_else(cut_short)?;
        self.held = if O::HIGH_FIRST { self.held << width } else { self.held >> width };
        Ok(())
    }

    #[inline(always)]
    pub fn read(&mut self, input: &mut Input<'_>, width: u32) -> Result<u32> {
        let code = self.peek(input, width)?;
        self.skip(width).map(|()| code)
    }

    #[inline(always)]
    pub fn flag(&mut self, input: &mut Input<'_>) -> Result<bool> {
        Ok(self.read(input, 1)? == 1)
    }

    /// Passes over what is left of the current byte.
    pub fn align(&mut self) -> Result<()> {
        self.skip(self.count % 8)
    }

    #[inline]
    fn refill(&mut self, input: &mut Input<'_>) -> Result<()> {
        let bytes = input.peek(8)?;
        let len = bytes.len().min((63 - self.count as usize) / 8);
        let word = match bytes.first_chunk() {
            Some(&eight) => u64::from_le_bytes(eight),
            None => bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        let fresh = word & ((1 << (8 * len)) - 1);
        self.held |=
            if O::HIGH_FIRST { fresh.swap_bytes() >> self.count } else { fresh << self.count };
        self.count += 8 * len as u32;
        input.consume(len);
        Ok(())
    }
}
