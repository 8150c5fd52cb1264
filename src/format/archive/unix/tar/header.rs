//! The block before each member.

use std::mem::offset_of;
use std::ops::Range;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::base::bytes::prefix;
use crate::base::text::before_nul;

pub const BLOCK: u64 = 512;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Header {
    name: [u8; 100],
    mode: [u8; 8],
    owner: [u8; 8],
    group: [u8; 8],
    pub size: Number<12>,
    pub modified: Number<12>,
    checksum: Number<8>,
    pub kind: u8,
    link: [u8; 100],
    magic: [u8; 6],
    version: [u8; 2],
    owner_name: [u8; 32],
    group_name: [u8; 32],
    device: [u8; 16],
    /// ustar's folders, or a [`GnuTail`].
    tail: [u8; 155],
    unused: [u8; 12],
}

#[derive(FromBytes)]
#[repr(C)]
pub struct GnuTail {
    times_and_volume: [u8; 41],
    pub stretches: [Stretch; 4],
    pub has_more: u8,
    pub real_size: Number<12>,
}

/// A block that goes on with a [`GnuTail`]'s list.
#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct MoreStretches {
    pub stretches: [Stretch; 21],
    pub has_more: u8,
    unused: [u8; 7],
}

/// A part of a sparse file that is no hole.
#[derive(FromBytes, IntoBytes)]
#[repr(C)]
pub struct Stretch {
    pub offset: Number<12>,
    pub len: Number<12>,
}

/// Octal text, or two's complement behind a high bit.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(transparent)]
pub struct Number<const LEN: usize>([u8; LEN]);

impl<const LEN: usize> Number<LEN> {
    pub fn get<T: TryFrom<i128>>(&self) -> Option<T> {
        let value = if self.0[0] & 0x80 != 0 {
            let top = i128::from((self.0[0] << 1).cast_signed() >> 1);
            self.0[1..].iter().fold(top, |value, &byte| value << 8 | i128::from(byte))
        } else {
            before_nul(&self.0).trim_ascii().iter().try_fold(0, |value, &digit| {
                Some(value * 8 + i128::from(char::from(digit).to_digit(8)?))
            })?
        };
        value.try_into().ok()
    }

    pub fn is_blank(&self) -> bool {
        self.0[0] == 0
    }
}

impl Header {
    /// Old writers summed signed bytes.
    pub fn is_sound(&self) -> bool {
        let Some(recorded) = self.checksum.get::<i32>().filter(|_| !self.checksum.is_blank())
        else {
            return false;
        };
        let sum = |value: fn(u8) -> i32| {
            let of = |bytes: &[u8]| bytes.iter().copied().map(value).sum::<i32>();
            of(self.as_bytes()) - of(&self.checksum.0) + of(&[b' '; 8])
        };
        (recorded == sum(i32::from) || recorded == sum(|byte| byte.cast_signed().into()))
            && (self.has_magic() || self.name[0] != 0)
            && self.as_bytes().contains(&0)
            && self.size.get::<u64>().is_some()
    }

    pub fn is_zeros(&self) -> bool {
        self.as_bytes() == [0; BLOCK as usize]
    }

    pub fn has_magic(&self) -> bool {
        self.magic.starts_with(b"ustar")
    }

    pub fn pathname(&self) -> Vec<u8> {
        match before_nul(&self.tail) {
            folders @ [_, ..] if &self.magic == b"ustar\0" => {
                [folders, b"/", before_nul(&self.name)].concat()
            }
            _ => before_nul(&self.name).to_vec(),
        }
    }

    /// Where a link's target is, given that the header is `at` some offset.
    pub fn link(&self, at: u64) -> Range<u64> {
        let start = at + offset_of!(Self, link) as u64;
        start..start + before_nul(&self.link).len() as u64
    }

    pub fn gnu_tail(&self) -> Option<GnuTail> {
        prefix(&self.tail)
    }
}
