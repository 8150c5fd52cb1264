//! What the fuzz targets do to a decoder.

use super::{Codec, Expander, Fork, Pieces, compact_pro};
use crate::base::bytes::ReadAt;
use crate::codec::bzip2::Bzip2;
use crate::codec::compress::Compress;
use crate::codec::deflate::Deflate;
use crate::codec::pkzip::{Deflate64, Implode, Reduce, Shrink};
use crate::codec::shrinkit::ShrinkIt;
use crate::codec::squeeze::{AcuSqueeze, Squeeze};
use crate::codec::stuffit::{self, packit};
use crate::codec::text::base64::Base64;
use crate::codec::text::binhex::BinHex;
use crate::codec::text::quoted_printable::QuotedPrintable;
use crate::codec::text::uuencode::Uuencode;

/// Enough to cross every block and table boundary, and little enough to stay quick.
const MAX_OUTPUT: usize = 192 << 10;
/// An input starts with a step size, and the length that it expands to in these units.
const LEN_UNIT: u64 = 701;

/// Runs the decoder called `name`, and checks that the size of its steps makes no difference.
pub fn decode(name: &str, bytes: &[u8]) {
    let Some((&[step, len_high], coded)) = bytes.split_first_chunk() else {
        return;
    };
    let len = Some(u64::from(len_high) * LEN_UNIT);
    let (codec, len) = match name {
        "squeeze" => (Codec::new(Squeeze), None),
        "lzw1" => (Codec::new(ShrinkIt::Lzw1), len),
        "lzw2" => (Codec::new(ShrinkIt::Lzw2), len),
        "compress" => (Codec::new(Compress), len),
        "deflate" => {
            (if step % 2 == 0 { Codec::new(Deflate::Raw) } else { Codec::new(Deflate::Zlib) }, len)
        }
        "deflate64" => (Codec::new(Deflate64), len),
        "bzip2" => (Codec::new(Bzip2), len),
        "shrink" => (Codec::new(Shrink), len),
        "reduce" => (Codec::new(Reduce { factor: 1 + step % 4 }), len),
        "implode" => {
            let (has_large_window, has_literal_code) = (step & 1 != 0, step & 2 != 0);
            (Codec::new(Implode { has_large_window, has_literal_code }), len)
        }
        "binhex" => (Codec::new(BinHex::default().skipping(step.into())), len),
        "base64" => (Codec::new(Base64::default()), None),
        "quoted_printable" => (Codec::new(QuotedPrintable::default()), None),
        "uuencode" => (Codec::new(Uuencode::default()), None),
        "acu" => (Codec::new(AcuSqueeze { crc: 0 }), len),
        "packit" => {
            let (start, both_len) = (u64::from(step), u64::from(len_high) * LEN_UNIT);
            let place = start.min(both_len)..both_len;
            let len = Some(place.end - place.start);
            (Codec::new(packit::PackedFork { is_compressed: true, place, both_len }), len)
        }
        "compactpro" => {
            let packed = |has_lzh| compact_pro::PackedFork {
                stored: 0..coded.len() as u64,
                len: u64::from(len_high) * LEN_UNIT,
                has_lzh,
            };
            let forks = compact_pro::forks([step & 1 != 0; 2].map(packed), 0);
            (forks[usize::from(step >> 1 & 1)].codec.clone(), len)
        }
        other => {
            let method = other.strip_prefix("stuffit").and_then(|number| number.parse().ok());
            (method.and_then(stuffit::codec).expect("a decoder's name"), len)
        }
    };
    let (fork, coded) =
        (Fork { codec, len, ..Fork::stored(0, coded.len() as u64) }, coded.to_vec());
    if let Some(whole) = expand(&fork, &coded, MAX_OUTPUT) {
        assert!(len.is_none_or(|len| len == whole.len() as u64));
        assert_eq!(expand(&fork, &coded, 100 + 37 * usize::from(step)), Some(whole));
    }
}

/// The fork's bytes, unless it is damaged or large. Each step resumes from a checkpoint.
pub fn expand(fork: &Fork, source: &dyn ReadAt, step: usize) -> Option<Vec<u8>> {
    let (mut expander, mut whole) = (Expander::new(fork), Vec::new());
    while !expander.is_finished() {
        if whole.len() >= MAX_OUTPUT {
            return None;
        }
        expander = expander.clone();
        let (bytes, outcome) = expander.next(source, step);
        outcome.ok()?;
        whole.extend(bytes);
    }
    Some(whole)
}

/// Decodes the first pieces of a fork of `len` bytes.
pub fn decode_pieces(pieces: &dyn Pieces, len: u64, source: &dyn ReadAt) {
    let mut offset = 0;
    while offset < len.min(MAX_OUTPUT as u64) {
        let piece = pieces.piece_at(offset);
        assert!(piece.start == offset && (offset + 1..=len).contains(&piece.end), "pieces abut");
        offset = piece.end;
        if let Ok(bytes) = pieces.decode(source, piece.clone()) {
            assert_eq!(bytes.len() as u64, piece.end - piece.start);
        }
    }
}

/// A data fork and a resource fork, from the latter's length, the latter, and the former.
pub fn two_forks(bytes: &[u8]) -> (Vec<u8>, Option<Vec<u8>>) {
    let (&len, forks) = bytes.split_first_chunk().unwrap_or((&[0; 2], &[]));
    let (resource, data) = forks.split_at(forks.len().min(u16::from_be_bytes(len).into()));
    (data.to_vec(), (!resource.is_empty()).then(|| resource.to_vec()))
}
