//! A decoder's buffered view of its stored bytes.

use std::ops::Range;

use crate::base::bytes::ReadAt;
use crate::base::error::{Problem, Result, problem, split_damage};

pub fn corrupt(method: &str) -> Problem {
    problem!("The {method} data is corrupt.")
}

pub fn cut_short() -> Problem {
    problem!("The data ends too soon.")
}

pub fn too_long() -> Problem {
    problem!("The data goes on past its recorded size.")
}

/// Fails if `decode_more`, called after a fork's last byte, gives another.
pub fn must_end(decode_more: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<()> {
    let mut more = Vec::new();
    // A fault past the last byte loses nothing.
    let _fault = split_damage(decode_more(&mut more))?;
    if more.is_empty() { Ok(()) } else { Err(too_long().into()) }
}

#[derive(Clone)]
pub struct Input<'a> {
    source: &'a dyn ReadAt,
    /// The part of the source that has not been buffered yet.
    unread: Range<u64>,
    buffer: Vec<u8>,
    consumed: usize,
    refill_len: u64,
}

impl<'a> Input<'a> {
    pub fn new(source: &'a dyn ReadAt, mut unread: Range<u64>, refill_len: usize) -> Self {
        unread.end = unread.end.min(source.len()).max(unread.start);
        Self { source, unread, buffer: Vec::new(), consumed: 0, refill_len: refill_len as u64 }
    }

    /// Another stretch of the same source.
    pub fn elsewhere(&self, stretch: Range<u64>) -> Self {
        Self::new(self.source, stretch, self.refill_len as usize)
    }

    /// The offset in the source of the next byte.
    pub fn position(&self) -> u64 {
        self.unread.start - (self.buffer.len() - self.consumed) as u64
    }

    /// The next bytes: at least `len` of them, unless the input ends first.
    #[inline]
    pub fn peek(&mut self, len: usize) -> Result<&[u8]> {
        if self.buffer.len() - self.consumed < len && !self.unread.is_empty() {
            self.refill(len)?;
        }
        Ok(&self.buffer[self.consumed..])
    }

    #[cold]
    fn refill(&mut self, len: usize) -> Result<()> {
        let start = self.position();
        let end = self.unread.end.min(start + self.refill_len.max(len as u64));
        self.buffer = self.source.read_up_to(start, end - start)?;
        self.consumed = 0;
        self.unread.start = end;
        Ok(())
    }

    /// Passes over bytes that [`Self::peek`] returned.
    #[inline]
    pub fn consume(&mut self, len: usize) {
        self.consumed += len;
    }

    #[inline]
    pub fn next_byte(&mut self) -> Result<Option<u8>> {
        let byte = self.peek(1)?.first().copied();
        self.consume(usize::from(byte.is_some()));
        Ok(byte)
    }

    /// The next bytes, which must be there.
    pub fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let bytes = *self.peek(N)?.first_chunk().ok_or_else(cut_short)?;
        self.consume(N);
        Ok(bytes)
    }

    /// Moves up to `len` bytes to the end of `output`.
    pub fn append_to(&mut self, output: &mut Vec<u8>, len: usize) -> Result<()> {
        let bytes = self.peek(len)?;
        let len = len.min(bytes.len());
        output.extend_from_slice(&bytes[..len]);
        self.consume(len);
        Ok(())
    }
}

/// Reads codes from a slice, least significant bit first.
pub struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Bits<'a> {
    pub const WINDOW: u32 = 57;

    pub fn new(bytes: &'a [u8], position: usize) -> Self {
        Self { bytes, position }
    }

    /// How many bits have been read.
    pub fn position(&self) -> usize {
        self.position
    }

    pub fn remaining(&self) -> usize {
        (self.bytes.len() * 8).saturating_sub(self.position)
    }

    /// The next [`Self::WINDOW`] bits or more, with zeros for any past the end.
    #[inline]
    pub fn window(&self) -> u64 {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let word = match rest.first_chunk() {
            Some(&eight) => u64::from_le_bytes(eight),
            None => rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        word >> (self.position % 8)
    }

    /// The next `width` bits, fewer than 32.
    #[inline]
    pub fn peek(&self, width: u32) -> u32 {
        self.window() as u32 & ((1 << width) - 1)
    }

    /// Passes over `width` bits, if there are that many.
    #[inline]
    pub fn skip(&mut self, width: u32) -> Option<()> {
        (width as usize <= self.remaining()).then(|| self.position += width as usize)
    }

    #[inline]
    pub fn read(&mut self, width: u32) -> Option<u32> {
        let code = self.peek(width);
        self.skip(width).map(|()| code)
    }
}
