//! Reads many small records in few large reads, since over a network each costs a round trip.

use std::ops::Range;

use memchr::memmem;

use super::records::{Record, Signature};
use crate::base::bytes::{ReadAt, prefix};
use crate::base::error::Result;
use crate::base::limits::{KIB, MIB};

const MIN_READ: u64 = 4 * KIB;
const MAX_READ: u64 = MIB;
/// Reading through this much costs less than another round trip.
const MAX_SKIP: u64 = 32 * KIB;
/// Enough for the descriptor that lies before a header.
const LOOK_BEHIND: u64 = 32;

/// Its reads grow for as long as each is wanted close after the last.
pub struct Reader<'a> {
    pub bytes: &'a dyn ReadAt,
    start: u64,
    buffer: Vec<u8>,
    read_len: u64,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a dyn ReadAt) -> Self {
        Self { bytes, start: 0, buffer: Vec::new(), read_len: MIN_READ }
    }

    /// Up to `len` bytes: fewer only where the file ends.
    pub fn get(&mut self, offset: u64, len: u64) -> Result<&[u8]> {
        let len = self.bytes.available(offset, len);
        if len == 0 {
            return Ok(&[]);
        }
        let end = self.start + self.buffer.len() as u64;
        if offset < self.start || offset + len as u64 > end {
            let is_near = !self.buffer.is_empty() && (self.start..end + MAX_SKIP).contains(&offset);
            self.read_len = if is_near { MAX_READ.min(self.read_len * 4) } else { MIN_READ };
            let start = offset.saturating_sub(LOOK_BEHIND);
            let read_len = LOOK_BEHIND + self.read_len.max(len as u64);
            self.buffer = self.bytes.read_up_to(start, read_len)?;
            self.start = start;
        }
        Ok(&self.buffer[(offset - self.start) as usize..][..len])
    }

    /// The record at `offset`, if it has its signature and is all there.
    pub fn record<T: Record>(&mut self, offset: u64) -> Result<Option<T>> {
        Ok(self.get(offset, T::LEN)?.strip_prefix(&T::SIGNATURE).and_then(prefix))
    }

    /// The first of `signatures` that starts within `range`, and where.
    pub fn find(
        &mut self,
        mut range: Range<u64>,
        signatures: &[Signature],
    ) -> Result<Option<(u64, Signature)>> {
        let finder = memmem::Finder::new(b"PK");
        range.end = range.end.min(self.bytes.len());
        while !range.is_empty() {
            let len = (range.end - range.start).min(MIN_READ / 2);
            let piece = self.get(range.start, len + size_of::<Signature>() as u64 - 1)?;
            let found = finder.find_iter(piece).find_map(|at| {
                let signature = *piece[at..].first_chunk()?;
                signatures.contains(&signature).then_some((range.start + at as u64, signature))
            });
            if found.is_some() {
                return Ok(found);
            }
            range.start += len;
        }
        Ok(None)
    }
}
