//! The number by which StuffIt knows each method.

use super::fixed_huffman::FixedHuffman;
use super::lzhuf::Lzhuf;
use super::miller_wegman::MillerWegman;
use super::tree::TreeHuffman;
use crate::codec::aladdin::{Arsenic, Method13};
use crate::codec::compress::Headerless;
use crate::codec::method::Codec;
use crate::codec::rle90::Rle90;

/// The codec for a method, if there is one.
pub fn codec(method: u8) -> Option<Codec> {
    Some(match method {
        0 => Codec::Stored,
        1 => Codec::new(Rle90::default()),
        2 => Codec::new(Headerless { max_width: 14 }),
        3 => Codec::new(TreeHuffman),
        5 => Codec::new(Lzhuf { preset: lzah_preset, may_end_early: false }),
        6 => Codec::new(FixedHuffman),
        8 => Codec::new(MillerWegman),
        13 => Codec::new(Method13),
        15 => Codec::new(Arsenic),
        _ => return None,
    })
}

fn lzah_preset() -> Vec<u8> {
    let runs = (0..=u8::MAX).flat_map(|byte| [byte; 13]);
    let ramps = (0..=u8::MAX).chain((0..=u8::MAX).rev());
    runs.chain(ramps).chain([0; 128]).chain([b' '; 110]).collect()
}
