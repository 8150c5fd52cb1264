//! What the fuzz targets do to a decoder.

use super::{Codec, Expander, Fork};
use crate::base::bytes::ReadAt;
use crate::codec::bzip2::Bzip2;
use crate::codec::compress::Compress;
use crate::codec::deflate::Deflate;
use crate::codec::pkzip::{Deflate64, Implode, Reduce, Shrink};
use crate::codec::shrinkit::ShrinkIt;
use crate::codec::squeeze::Squeeze;
use crate::codec::text::base64::Base64;
use crate::codec::text::binhex::BinHex;
use crate::codec::text::quoted_printable::QuotedPrintable;
use crate::codec::text::uuencode::Uuencode;

/// Enough to cross every block and table boundary, and little enough to stay quick.
const MAX_OUTPUT: usize = 192 << 10;

/// Runs the decoder called `name`, and checks that the size of its steps makes no difference.
pub fn decode(name: &str, bytes: &[u8]) {
    let Some((&[step, len_high], coded)) = bytes.split_first_chunk() else {
        return;
    };
    let len = Some(u64::from(len_high) * 701);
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
        other => panic!("no decoder is called {other}"),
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
