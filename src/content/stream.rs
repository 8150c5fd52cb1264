//! Reads in any order from a decoder that only runs forward.
//!
//! Expanded bytes are cached in chunks. A missing chunk is decoded again from the nearest
//! checkpoint before it, which for a sequential reader is where the last read stopped.
//! A large archive's chunks go to a scratch file instead, where there is room for one.

use std::sync::Arc;

use parking_lot::Mutex;

use super::bytes::Content;
use super::scratch::Spill;
use super::store::Store;
use crate::base::cache::{Cached, Key};
use crate::base::error::{Error, Problem, Result, split_damage};
use crate::base::limits::{MAX_READ_AHEAD, VERIFIED_FIRST};
use crate::codec::{Expander, Fork};

pub const CHUNK_LEN: usize = 128 << 10;
/// How far behind its reader a large fork's chunks are kept. The kernel has the rest, and they
/// would only push headers out of the cache.
const TRAIL_LEN: u64 = 6 * MAX_READ_AHEAD;
/// Readers of one fork that can each carry on from where they were.
const CURSORS: usize = 3;
const MAX_CHECKPOINT_BYTES: usize = 8 << 20;
const MIN_CHECKPOINT_SPACING: u64 = 8 * CHUNK_LEN as u64;

pub struct Chunk(Vec<u8>);

impl Cached for Chunk {
    fn weight(&self) -> usize {
        self.0.capacity()
    }
}

struct Stream {
    positions: Mutex<Positions>,
    checkpoint_spacing: u64,
    weight: usize,
}

#[derive(Default)]
struct Positions {
    /// Where recent reads stopped, oldest first.
    cursors: Vec<Expander>,
    /// One at each multiple of the spacing, as far as decoding has come.
    checkpoints: Vec<Expander>,
}

impl Cached for Stream {
    fn weight(&self) -> usize {
        self.weight
    }
}

impl Stream {
    fn new(fork: &Fork, store: &Store, len: u64) -> Self {
        let state_size = fork.codec.state_size();
        let affordable = (store.cache.limit() / 8).min(MAX_CHECKPOINT_BYTES) / state_size;
        let spacing = (len / (affordable as u64 + 1) + 1)
            .next_multiple_of(CHUNK_LEN as u64)
            .max(MIN_CHECKPOINT_SPACING);
        let weight = ((len / spacing) as usize + CURSORS) * state_size;
        Self { positions: Mutex::default(), checkpoint_spacing: spacing, weight }
    }
}

impl Positions {
    /// The expander that has least to do to reach `target`, if any is past the start.
    fn take_nearest(&mut self, target: u64) -> Option<Expander> {
        let checkpoint =
            self.checkpoints.iter().rfind(|checkpoint| checkpoint.position() <= target);
        let useful = checkpoint.map_or(0, Expander::position)..=target;
        let cursor = (0..self.cursors.len())
            .filter(|&index| useful.contains(&self.cursors[index].position()))
            .max_by_key(|&index| self.cursors[index].position());
        match cursor {
            Some(index) => Some(self.cursors.remove(index)),
            None => checkpoint.cloned(),
        }
    }

    fn park(&mut self, cursor: Expander) {
        if self.cursors.len() == CURSORS {
            self.cursors.remove(0);
        }
        self.cursors.push(cursor);
    }
}

/// Is told how many bytes came out, and what was wrong, when a decoder reaches the end.
type Settle<'a> = &'a dyn Fn(u64, Option<Problem>) -> Result<()>;

/// The expanded bytes of one fork.
pub struct Expansion<'a> {
    pub store: &'a Store,
    pub key: Key,
    pub fork: &'a Fork,
    pub parent: &'a Content,
    pub spill: Option<Arc<Spill>>,
}

impl Expansion<'_> {
    fn chunk_key(&self, start: u64) -> Key {
        self.key.with("chunk").with_number(start)
    }

    /// Caches the chunk that begins at `start`.
    pub fn keep(&self, start: u64, mut bytes: Vec<u8>) -> Arc<Chunk> {
        if bytes.len() < CHUNK_LEN {
            bytes.shrink_to_fit();
        }
        let chunk = Arc::new(Chunk(bytes));
        self.store.cache.insert(self.chunk_key(start), chunk.clone());
        chunk
    }

    /// Offers the chunk that begins at `start` to the scratch file, and tells whether that has it.
    pub fn spills(&self, start: u64, bytes: &[u8]) -> bool {
        self.spill.as_ref().is_some_and(|spill| spill.offer(start, bytes))
    }

    /// For a reader who waited while another expanded its chunk.
    fn spilled_chunk(&self, start: u64, len: u64) -> Option<Arc<Chunk>> {
        let spill = self.spill.as_ref()?;
        let mut bytes = vec![0; len.saturating_sub(start).min(CHUNK_LEN as u64) as usize];
        spill.fill(start, &mut bytes).then(|| Arc::new(Chunk(bytes)))
    }

    /// Fills `buffer` from a fork that expands to `len` bytes.
    pub fn fill(
        &self,
        mut offset: u64,
        mut buffer: &mut [u8],
        len: u64,
        settle: Settle<'_>,
    ) -> Result<()> {
        while !buffer.is_empty() {
            let within = (offset % CHUNK_LEN as u64) as usize;
            let (front, rest) = buffer.split_at_mut(buffer.len().min(CHUNK_LEN - within));
            if !self.spill.as_ref().is_some_and(|spill| spill.fill(offset, front)) {
                let chunk = self.chunk(offset - within as u64, len, settle)?;
                // The length is known by now, so only other input than before can fall short of it.
                front.copy_from_slice(
                    chunk.0.get(within..within + front.len()).ok_or(Error::Changed)?,
                );
            }
            offset += front.len() as u64;
            buffer = rest;
        }
        Ok(())
    }

    fn chunk(&self, start: u64, len: u64, settle: Settle<'_>) -> Result<Arc<Chunk>> {
        let cached = || self.store.cache.get(self.chunk_key(start));
        if let Some(chunk) = cached() {
            return Ok(chunk);
        }
        let stream = self
            .store
            .cache
            .get_or_load(self.key.with("stream"), || Ok(Stream::new(self.fork, self.store, len)))?;
        let mut positions = stream.positions.lock();
        if let Some(chunk) = cached() {
            return Ok(chunk);
        }

        if let Some(chunk) = self.spilled_chunk(start, len) {
            return Ok(chunk);
        }

        let parent = self.parent.reader()?;
        // A scratch file has no gaps.
        let gap = self.spill.as_ref().and_then(|spill| spill.growing_end());
        let nearest = positions.take_nearest(gap.unwrap_or(start).min(start));
        let mut expander = nearest
            .unwrap_or_else(|| self.store.begun.take(&self.store.cache, (self.key, self.fork)));
        loop {
            let at = expander.position();
            if at == (positions.checkpoints.len() as u64 + 1) * stream.checkpoint_spacing {
                positions.checkpoints.push(expander.clone());
            }
            let (bytes, outcome) = expander.next(&parent, CHUNK_LEN);
            let problem = split_damage(outcome)?.err();
            let is_spent = problem.is_some() || expander.is_finished();
            if is_spent {
                settle(expander.position(), problem.clone())?;
            }
            if let Some(problem) = problem.filter(|_| !self.store.salvage) {
                return Err(problem.into());
            }

            if len > VERIFIED_FIRST && at >= TRAIL_LEN {
                self.store.cache.remove(self.chunk_key(at - TRAIL_LEN));
            }
            // Reads that the kernel sends ahead can arrive out of order, so near misses are kept.
            let near =
                (self.store.cache.limit() as u64 / 16).clamp(MAX_READ_AHEAD, 4 * MAX_READ_AHEAD);
            let chunk = match self.spills(at, &bytes) {
                true => Some(Arc::new(Chunk(bytes))),
                false => (start - at <= near).then(|| self.keep(at, bytes)),
            };
            match chunk.filter(|_| at == start) {
                Some(chunk) if is_spent => return Ok(chunk),
                Some(chunk) => {
                    positions.park(expander);
                    // The stream has to outlive the chunks that it has just cached.
                    self.store.cache.refresh(self.key.with("stream"), stream.clone());
                    return Ok(chunk);
                }
                None if is_spent => return Err(Error::Changed),
                None => {}
            }
        }
    }
}
