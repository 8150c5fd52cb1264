//! The description of a fork, which tells where its bytes are and which decoder to run.

use std::ops::Range;
use std::sync::Arc;

use super::checksum::Checksum;
use super::method::Codec;
use super::pieces::{Extents, Pieces};
use crate::base::error::Problem;

/// Where a fork lies in its archive, and how to get its bytes back.
#[derive(Clone, Debug, Default)]
pub struct Fork {
    pub stored: Range<u64>,
    pub codec: Codec,
    /// The expanded length, where the format records it.
    pub len: Option<u64>,
    pub checksum: Option<Checksum>,
    /// Why it cannot be read, where the headers alone show that.
    pub damage: Option<Problem>,
}

impl Fork {
    /// Bytes that lie in the archive as they are, with no checksum.
    pub fn stored(offset: u64, len: u64) -> Self {
        Self { stored: offset..offset.saturating_add(len), len: Some(len), ..Self::default() }
    }

    /// Bytes that lie here and there in the container, as they are.
    pub fn of_extents(extents: Extents) -> Self {
        Self { len: Some(extents.len()), codec: Codec::Extents(extents.into()), ..Self::default() }
    }

    pub fn of_pieces(len: u64, pieces: impl Pieces + 'static) -> Self {
        Self { len: Some(len), codec: Codec::Pieces(Arc::new(pieces)), ..Self::default() }
    }

    pub fn empty() -> Self {
        Self::stored(0, 0)
    }

    /// A fork of which nothing can be had, not even by salvage.
    pub fn unreadable(len: u64, damage: Problem) -> Self {
        Self { damage: Some(damage), len: Some(len), ..Self::default() }
    }

    /// Roughly the heap that it holds, for the cache's accounts.
    pub fn heap_size(&self) -> usize {
        self.damage.as_ref().map_or(0, |damage| damage.as_str().len()) + self.codec.heap_size()
    }

    pub fn stored_len(&self) -> u64 {
        self.stored.end.saturating_sub(self.stored.start)
    }

    /// Whether a change to its stored bytes is sure to be noticed.
    pub fn has_checksum(&self) -> bool {
        self.checksum.is_some() || self.codec.has_own_checksum()
    }

    /// Whether reading it can reveal damage that its headers do not.
    pub fn is_verifiable(&self) -> bool {
        matches!(self.codec, Codec::Stream(_)) || self.checksum.is_some()
    }
}
