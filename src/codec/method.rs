//! What every way of coding a fork has to offer.

use std::fmt::Debug;
use std::sync::Arc;

use super::input::Input;
use super::pieces::{Extents, Pieces};
use crate::base::error::Result;

/// A way of coding a fork, with whatever its decoder has to be told.
pub trait Method: Debug + Send + Sync {
    /// A decoder at the start of a fork that expands to `len` bytes, if that is recorded.
    fn decoder(&self, len: Option<u64>) -> Box<dyn Decoder>;

    /// Roughly the memory that one running decoder holds.
    fn state_size(&self) -> usize {
        56 << 10
    }

    /// Whether the stream carries a checksum that its decoder verifies.
    fn has_own_checksum(&self) -> bool {
        false
    }
}

/// It owns no input and can be cloned, so a copy is a checkpoint to resume from.
pub trait Decoder: dyn_clone::DynClone + Send {
    /// Appends to `output` until it holds `goal` bytes, or a little more. It stops short only at
    /// the end of the stream. On an error, what was appended before it is good.
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()>;

    /// Checks whatever the stream itself records, once the whole fork has been decoded.
    fn finish(&mut self, _input: &mut Input<'_>) -> Result<()> {
        Ok(())
    }

    /// The size of the block that it holds, if it has to decode all of one to give any of it.
    fn block_len(&self) -> usize {
        0
    }
}

dyn_clone::clone_trait_object!(Decoder);

/// How a fork's bytes are got from its container's.
#[derive(Clone, Debug, Default)]
pub enum Codec {
    #[default]
    Stored,
    /// By a decoder that runs through it from the start.
    Stream(Arc<dyn Method>),
    Extents(Arc<Extents>),
    Pieces(Arc<dyn Pieces>),
}

impl Codec {
    pub fn new(method: impl Method + 'static) -> Self {
        Self::Stream(Arc::new(method))
    }

    pub fn is_stored(&self) -> bool {
        matches!(self, Self::Stored)
    }

    fn method(&self) -> &dyn Method {
        match self {
            Self::Stream(method) => &**method,
            _ => &Stored,
        }
    }

    pub(super) fn decoder(&self, len: Option<u64>) -> Box<dyn Decoder> {
        self.method().decoder(len)
    }

    pub(super) fn heap_size(&self) -> usize {
        match self {
            Self::Stored => 0,
            Self::Stream(method) => 32 + size_of_val(&**method),
            Self::Extents(extents) => 64 + extents.heap_size(),
            Self::Pieces(pieces) => 32 + size_of_val(&**pieces) + pieces.heap_size(),
        }
    }

    pub fn state_size(&self) -> usize {
        self.method().state_size()
    }

    pub fn has_own_checksum(&self) -> bool {
        self.method().has_own_checksum()
    }
}

#[derive(Clone, Debug)]
struct Stored;

impl Method for Stored {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Self)
    }
}

impl Decoder for Stored {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        input.append_to(output, goal - output.len())
    }
}
