//! Forks that can be read in any order, with no decoder running through them from the start.

use std::fmt::Debug;
use std::ops::Range;

use crate::base::bytes::ReadAt;
use crate::base::error::Result;

/// A coding in which each stretch of the fork can be had by itself, such as a disk's sectors out
/// of its tracks.
pub trait Pieces: Debug + Send + Sync {
    /// The stretch of the fork that `offset` is in. It is decoded, cached and lost as a whole.
    fn piece_at(&self, offset: u64) -> Range<u64>;

    /// All the bytes of one such stretch, verified. `source` is all of what the fork lies in.
    fn decode(&self, source: &dyn ReadAt, piece: Range<u64>) -> Result<Vec<u8>>;

    /// Roughly the heap that it holds, for the cache's accounts.
    fn heap_size(&self) -> usize {
        0
    }
}

/// The stretches of its container that a fork is made of, in order.
#[derive(Clone, Debug, Default)]
pub struct Extents(Vec<Extent>);

#[derive(Clone, Copy, Debug)]
struct Extent {
    /// In the fork.
    end: u64,
    /// In the container, or `None` for a hole.
    offset: Option<u64>,
}

impl Extents {
    /// Adds `len` bytes that lie at `offset`, or that many zeros.
    pub fn push(&mut self, offset: Option<u64>, len: u64) {
        let (start, count) = (self.len(), self.0.len());
        let continues =
            self.stretch(count.wrapping_sub(1)).is_some_and(|(last_offset, last_len)| {
                last_offset.map(|last| last + last_len) == offset
            });
        match self.0.last_mut() {
            Some(last) if continues => last.end += len,
            _ if len == 0 => {}
            _ => self.0.push(Extent { end: start + len, offset }),
        }
    }

    pub fn len(&self) -> u64 {
        self.0.last().map_or(0, |last| last.end)
    }

    fn stretch(&self, place: usize) -> Option<(Option<u64>, u64)> {
        let extent = self.0.get(place)?;
        let start = place.checked_sub(1).map_or(0, |before| self.0[before].end);
        Some((extent.offset, extent.end - start))
    }

    /// The offset, or `None` for a hole, and the length of each stretch that `range` is made of.
    pub fn within(&self, range: Range<u64>) -> impl Iterator<Item = (Option<u64>, u64)> {
        let first = self.0.partition_point(|extent| extent.end <= range.start);
        (first..self.0.len()).map_while(move |place| {
            let (end, (offset, len)) = (self.0[place].end, self.stretch(place)?);
            let (from, to) = (range.start.max(end - len), range.end.min(end));
            (from < to).then(|| (offset.map(|offset| offset + (from - (end - len))), to - from))
        })
    }

    pub(super) fn heap_size(&self) -> usize {
        self.0.capacity() * size_of::<Extent>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_join_and_a_range_is_cut_out_of_them() {
        let mut extents = Extents::default();
        for (offset, len) in [(Some(100), 10), (Some(110), 10), (None, 5), (None, 5), (Some(0), 10)]
        {
            extents.push(offset, len);
        }
        let found: Vec<_> = extents.within(15..32).collect();
        assert_eq!(found, [(Some(115), 5), (None, 10), (Some(0), 2)]);
    }
}
