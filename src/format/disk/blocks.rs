//! A disk's blocks, for a file system to read a sector at a time.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use crate::base::bytes::ReadAt;
use crate::base::error::{Error, Problem, Result, problem, split_damage};
use crate::base::limits::{KIB, MIB};
use crate::codec::{Codec, Fork};

/// One track of a 5.25-inch disk. A catalogue's sectors lie close together.
const WINDOW_LEN: u64 = 4 * KIB;
const MAX_KEPT: usize = 4 * MIB as usize;

/// A stretch's bytes, or the damage that keeps them from being read.
type Stretch = Result<Vec<u8>, Problem>;

/// Stretches that were read lately, by where they start.
#[derive(Default)]
struct Kept(RefCell<(HashMap<u64, Stretch>, usize)>);

impl Kept {
    /// Fills `buffer` from the stretches that `around` says its bytes are in, and that `load` gives.
    fn fill(
        &self,
        mut offset: u64,
        mut buffer: &mut [u8],
        around: impl Fn(u64) -> Range<u64>,
        load: impl Fn(Range<u64>) -> Result<Vec<u8>>,
    ) -> Result<()> {
        let (stretches, kept_len) = &mut *self.0.borrow_mut();
        while !buffer.is_empty() {
            let range = around(offset);
            if !stretches.contains_key(&range.start) {
                let stretch = split_damage(load(range.clone()))?;
                if *kept_len > MAX_KEPT {
                    (*stretches, *kept_len) = (HashMap::new(), 0);
                }
                *kept_len +=
                    stretch.as_ref().map_or_else(|problem| problem.as_str().len(), Vec::len);
                stretches.insert(range.start, stretch);
            }
            let stretch = stretches[&range.start].as_ref().map_err(Problem::clone)?;
            let bytes =
                offset.checked_sub(range.start).and_then(|within| stretch.get(within as usize..));
            let bytes = bytes.filter(|bytes| !bytes.is_empty()).ok_or_else(past_the_end)?;
            let front;
            (front, buffer) = buffer.split_at_mut(bytes.len().min(buffer.len()));
            front.copy_from_slice(&bytes[..front.len()]);
            offset += front.len() as u64;
        }
        Ok(())
    }
}

fn past_the_end() -> Error {
    problem!("Part of it lies past the end of the image.").into()
}

/// An image's file, read a track at a time.
pub struct Tracks<'a> {
    file: &'a dyn ReadAt,
    kept: Kept,
}

impl<'a> Tracks<'a> {
    pub fn new(file: &'a dyn ReadAt) -> Self {
        Self { file, kept: Kept::default() }
    }
}

impl ReadAt for Tracks<'_> {
    fn len(&self) -> u64 {
        self.file.len()
    }

    fn fill(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        if buffer.len() as u64 > WINDOW_LEN && offset + buffer.len() as u64 <= self.len() {
            return self.file.fill(offset, buffer);
        }
        let around =
            |offset: u64| offset / WINDOW_LEN * WINDOW_LEN..(offset / WINDOW_LEN + 1) * WINDOW_LEN;
        self.kept
            .fill(offset, buffer, around, |window| self.file.read_up_to(window.start, WINDOW_LEN))
    }
}

/// The disk that `fork` makes of a file.
pub struct Blocks<'a> {
    fork: &'a Fork,
    file: &'a Tracks<'a>,
    pieces: Kept,
}

impl<'a> Blocks<'a> {
    pub fn new(fork: &'a Fork, file: &'a Tracks<'a>) -> Self {
        Self { fork, file, pieces: Kept::default() }
    }
}

impl ReadAt for Blocks<'_> {
    fn len(&self) -> u64 {
        self.fork.len.unwrap_or(0)
    }

    fn fill(&self, offset: u64, mut buffer: &mut [u8]) -> Result<()> {
        match &self.fork.codec {
            Codec::Stored | Codec::Stream(_) => {
                self.file.fill(self.fork.stored.start + offset, buffer)
            }
            Codec::Pieces(pieces) => self.pieces.fill(
                offset,
                buffer,
                |at| pieces.piece_at(at),
                |piece| pieces.decode(self.file, piece),
            ),
            Codec::Extents(extents) => {
                for (at, len) in extents.within(offset..offset + buffer.len() as u64) {
                    let front;
                    (front, buffer) = buffer.split_at_mut(len as usize);
                    match at {
                        Some(at) => self.file.fill(at, front)?,
                        None => front.fill(0),
                    }
                }
                Ok(())
            }
        }
    }
}

/// One stretch of a disk, as a disk of its own.
pub struct Share<'a> {
    pub disk: &'a dyn ReadAt,
    pub extent: Range<u64>,
}

impl ReadAt for Share<'_> {
    fn len(&self) -> u64 {
        self.extent.end.min(self.disk.len()).saturating_sub(self.extent.start)
    }

    fn fill(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.disk.fill(self.extent.start + offset, buffer)
    }
}

/// A file of which only the first bytes may be read.
pub struct Head<'a> {
    pub bytes: &'a [u8],
    pub file_len: u64,
}

impl ReadAt for Head<'_> {
    fn len(&self) -> u64 {
        self.file_len
    }

    fn fill(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        let rest = usize::try_from(offset).ok().and_then(|offset| self.bytes.get(offset..));
        buffer
            .copy_from_slice(rest.and_then(|rest| rest.get(..buffer.len())).ok_or(Error::Changed)?);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn a_damaged_stretch_is_loaded_once() {
        let (kept, loads) = (Kept::default(), Cell::new(0));
        let load = |_| {
            loads.set(loads.get() + 1);
            Err(problem!("It is corrupt.").into())
        };
        for offset in [0, 512, 1024] {
            let outcome = kept.fill(offset, &mut [0; 512], |_| 0..4096, load);
            assert_eq!(outcome.unwrap_err().to_string(), "It is corrupt.");
        }
        assert_eq!(loads.get(), 1);
    }
}
