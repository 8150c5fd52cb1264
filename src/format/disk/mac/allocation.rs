//! Puts a fork together from allocation blocks.

use crate::base::error::{Problem, problem};
use crate::codec::{Extents, Fork};

/// Where a volume's allocation blocks lie.
#[derive(Clone, Copy)]
pub struct Area {
    pub start: u64,
    pub block_len: u64,
    pub block_count: u64,
}

impl Area {
    pub fn end(self) -> u64 {
        self.start + self.len()
    }

    fn len(self) -> u64 {
        self.block_count * self.block_len
    }
}

/// A fork whose blocks are still being found.
pub struct Gathering {
    area: Area,
    len: u64,
    extents: Extents,
    damage: Option<Problem>,
}

impl Gathering {
    pub fn new(area: Area, len: u32) -> Self {
        let len = u64::from(len);
        let damage = (len > area.len())
            .then(|| problem!("It claims {len} bytes, which is more than the volume holds."));
        Self { area, len, extents: Extents::default(), damage }
    }

    /// Which of the fork's own blocks comes next, unless it has them all.
    pub fn next_block(&self) -> Option<u64> {
        let found = self.extents.len();
        (found < self.len.min(self.area.len())).then(|| found / self.area.block_len)
    }

    /// Adds `count` of the volume's blocks, which count from 0.
    pub fn add(&mut self, first: u64, count: u64) {
        let there = count.min(self.area.block_count.saturating_sub(first));
        self.push(Some(self.area.start + first * self.area.block_len), there);
        if there < count {
            self.lose(count - there, || problem!("One of its extents points off the disk."));
        }
    }

    /// Leaves a hole of `count` blocks, if the fork needs any more.
    pub fn lose(&mut self, count: u64, reason: impl FnOnce() -> Problem) {
        if self.next_block().is_some() {
            self.damage.get_or_insert_with(reason);
            self.push(None, count);
        }
    }

    fn push(&mut self, offset: Option<u64>, count: u64) {
        let wanted = self.len - self.extents.len();
        self.extents.push(offset, wanted.min(count * self.area.block_len));
    }

    /// Whatever is still lacking is lost for `reason`. A length that cannot be true is not made
    /// up with zeros.
    pub fn finish(mut self, reason: impl FnOnce() -> Problem) -> Gathered {
        if self.len <= self.area.len() {
            self.lose(self.area.block_count, reason);
        }
        Gathered { extents: self.extents, damage: self.damage }
    }
}

pub struct Gathered {
    pub extents: Extents,
    damage: Option<Problem>,
}

impl Gathered {
    pub fn into_fork(self) -> Fork {
        Fork { damage: self.damage, ..Fork::of_extents(self.extents) }
    }
}
