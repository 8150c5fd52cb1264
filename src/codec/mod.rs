//! Streaming decoders, and the description of a fork that tells which one to run.
//!
//! A decoder owns no input and can be cloned, so a copy is a checkpoint to resume from.

mod binhex;
mod checksum;
mod compress;
mod deflate;
mod expander;
mod input;
mod lzw;
mod mail;
mod rle90;
mod shrinkit;
mod squeeze;

use std::ops::Range;

pub use checksum::{Checksum, crc16};
pub use expander::Expander;

use crate::error::{Problem, Result, problem};
use input::Input;

/// Where a fork lies in its archive, and how to get its bytes back.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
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

    pub fn empty() -> Self {
        Self::stored(0, 0)
    }

    /// A fork of which nothing can be had, not even by salvage.
    pub fn unreadable(len: u64, damage: Problem) -> Self {
        Self { damage: Some(damage), len: Some(len), ..Self::default() }
    }

    pub fn stored_len(&self) -> u64 {
        self.stored.end.saturating_sub(self.stored.start)
    }

    /// Whether a change to its stored bytes is sure to be noticed.
    pub fn has_checksum(&self) -> bool {
        self.checksum.is_some() || matches!(self.codec, Codec::Lzw1 | Codec::BinHex { .. })
    }

    /// Whether reading it can reveal damage that its headers do not.
    pub fn is_verifiable(&self) -> bool {
        self.codec != Codec::Stored || self.checksum.is_some()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Codec {
    #[default]
    Stored,
    /// Squeeze, from its tree onward.
    Squeeze,
    Lzw1,
    Lzw2,
    /// The output of Unix `compress`.
    Compress,
    Deflate,
    Zlib,
    /// The section of a BinHex stream that follows `skip` decoded bytes and precedes its CRC.
    BinHex {
        skip: u64,
    },
    Base64,
    QuotedPrintable,
}

impl Codec {
    fn decoder(self, len: Option<u64>) -> Box<dyn Decoder> {
        match self {
            Self::Stored => Box::new(Stored),
            Self::Squeeze => Box::<squeeze::Squeeze>::default(),
            Self::Lzw1 => Box::new(shrinkit::ShrinkIt::new(shrinkit::Variant::Lzw1)),
            Self::Lzw2 => Box::new(shrinkit::ShrinkIt::new(shrinkit::Variant::Lzw2)),
            Self::Compress => Box::new(compress::Compress::new()),
            Self::Deflate => Box::new(deflate::Inflate::raw()),
            Self::Zlib => Box::new(deflate::Inflate::zlib()),
            Self::BinHex { skip } => Box::new(binhex::BinHex::new(skip, len.unwrap_or(0))),
            Self::Base64 => Box::<mail::Base64>::default(),
            Self::QuotedPrintable => Box::new(mail::QuotedPrintable),
        }
    }

    /// Roughly the memory that one running decoder holds.
    pub fn state_size(self) -> usize {
        match self {
            Self::Compress => 780 << 10,
            _ => 56 << 10,
        }
    }
}

trait Decoder: dyn_clone::DynClone + Send {
    /// Appends to `output` until it holds `goal` bytes, or a little more. It stops short only at
    /// the end of the stream. On an error, what was appended before it is good.
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()>;

    /// Checks whatever the stream itself records, once the whole fork has been decoded.
    fn finish(&mut self, _input: &mut Input<'_>) -> Result<()> {
        Ok(())
    }
}

dyn_clone::clone_trait_object!(Decoder);

#[derive(Clone)]
struct Stored;

impl Decoder for Stored {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        input.append_to(output, goal - output.len())
    }
}

fn corrupt(method: &str) -> Problem {
    problem!("The {method} data is corrupt.")
}

fn cut_short() -> Problem {
    problem!("The data ends too soon.")
}
