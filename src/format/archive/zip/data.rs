//! What the headers say of a member's bytes, and the fork that this comes to.

use std::ops::Range;
use std::sync::LazyLock;

use crate::base::error::problem;
use crate::codec::bzip2::Bzip2;
use crate::codec::deflate::Deflate;
use crate::codec::pkzip::{Deflate64, Implode, Reduce, Shrink};
use crate::codec::{Checksum, Codec, Fork};

pub const STORED: u16 = 0;
const SHRINK: u16 = 1;
const REDUCE_1: u16 = 2;
const REDUCE_4: u16 = 5;
const IMPLODE: u16 = 6;
pub const DEFLATE: u16 = 8;
const DEFLATE64: u16 = 9;
const BZIP2: u16 = 12;

const IS_ENCRYPTED: u16 = 1 << 0;
const HAS_LARGE_WINDOW: u16 = 1 << 1;
const HAS_LITERAL_CODE: u16 = 1 << 2;
const HAS_DESCRIPTOR: u16 = 1 << 3;

/// Deflate's best: 258 bytes in two bits.
pub const MAX_DEFLATE_RATIO: u64 = 1032;
/// More than any method, with encryption, takes to store no bytes.
const MAX_EMPTY_LEN: u64 = 64;

/// Shared, since nearly every member has it.
static DEFLATE_CODEC: LazyLock<Codec> = LazyLock::new(|| Codec::new(Deflate::Raw));

#[derive(Clone, Copy)]
pub struct Data {
    /// Of the local header.
    pub offset: u64,
    pub stored_len: u64,
    pub len: u64,
    pub crc: u32,
    /// Tells its local header from another's.
    pub name_crc: u32,
    pub method: u16,
    pub flags: u16,
    /// Whether its writer knew ZIP64, and so let no number wrap.
    pub is_zip64: bool,
}

impl Data {
    /// Whether its CRC and sizes follow its bytes.
    pub fn has_descriptor(&self) -> bool {
        self.flags & HAS_DESCRIPTOR != 0
    }

    pub fn is_encrypted(&self) -> bool {
        self.flags & IS_ENCRYPTED != 0
    }

    pub fn is_empty(&self) -> bool {
        let max_len = if self.method == STORED && !self.is_encrypted() { 0 } else { MAX_EMPTY_LEN };
        self.len == 0 && self.stored_len <= max_len
    }

    /// Where its bytes lie, if they start at `start`.
    pub fn stored(&self, start: u64) -> Range<u64> {
        start..start.saturating_add(self.stored_len)
    }

    pub fn fork(&self, start: u64) -> Fork {
        let Self { len, stored_len, .. } = *self;
        let refuse = |problem| Fork::unreadable(len, problem);
        let codec = match self.method {
            _ if self.is_encrypted() => {
                return refuse(problem!("It is encrypted, which is not supported."));
            }
            _ if self.is_empty() && self.crc == 0 => return Fork::empty(),
            STORED if len == stored_len => Codec::Stored,
            DEFLATE if len / MAX_DEFLATE_RATIO <= stored_len => DEFLATE_CODEC.clone(),
            STORED | DEFLATE => {
                return refuse(problem!(
                    "It claims a size of {len} bytes, which its {stored_len} stored bytes cannot hold."
                ));
            }
            SHRINK => Codec::new(Shrink),
            REDUCE_1..=REDUCE_4 => {
                Codec::new(Reduce { factor: (self.method - REDUCE_1) as u8 + 1 })
            }
            IMPLODE => Codec::new(Implode {
                has_large_window: self.flags & HAS_LARGE_WINDOW != 0,
                has_literal_code: self.flags & HAS_LITERAL_CODE != 0,
            }),
            DEFLATE64 => Codec::new(Deflate64),
            BZIP2 => Codec::new(Bzip2),
            other => {
                let name = method_name(other);
                return refuse(problem!(
                    "It is compressed by method {other} ({name}), which is not supported."
                ));
            }
        };
        let checksum = Some(Checksum::Crc32(self.crc));
        Fork { stored: self.stored(start), codec, len: Some(len), checksum, damage: None }
    }
}

fn method_name(method: u16) -> &'static str {
    match method {
        7 => "TOKENIZING",
        10 => "DCL_IMPLODE",
        14 => "LZMA",
        16 => "CMPSC",
        18 => "TERSE",
        19 => "LZ77",
        20 => "ZSTD_DEPRECATED",
        93 => "ZSTD",
        94 => "MP3",
        95 => "XZ",
        96 => "JPEG",
        97 => "WAVPACK",
        98 => "PPMD",
        99 => "AES",
        _ => "UNKNOWN",
    }
}
