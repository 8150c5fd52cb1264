//! What the unit tests do to a decoder.

use forge::Random;

use super::expander::Expander;
use super::fork::Fork;
use super::method::Codec;
use crate::base::error::Result;

/// What `coded` gives, in steps that each resume from a checkpoint, and how that ends.
pub fn expand(codec: &Codec, coded: &[u8], len: usize, step: usize) -> (Vec<u8>, Result<()>) {
    let (codec, len, source) = (codec.clone(), Some(len as u64), coded.to_vec());
    let mut expander = Expander::new(&Fork { codec, len, ..Fork::stored(0, coded.len() as u64) });
    let mut whole = Vec::new();
    loop {
        expander = expander.clone();
        let (bytes, outcome) = expander.next(&source, step);
        whole.extend(bytes);
        if outcome.is_err() || expander.is_finished() {
            return (whole, outcome);
        }
    }
}

#[track_caller]
pub fn assert_expands_to(codec: &Codec, coded: &[u8], data: &[u8]) {
    for step in [1 + data.len() / 97, 128 << 10] {
        let (bytes, outcome) = expand(codec, coded, data.len(), step);
        outcome.unwrap();
        assert!(bytes == data, "{} bytes differ, in steps of {step}", data.len());
    }
    let (codec, len, source) = (codec.clone(), Some(data.len() as u64), coded.to_vec());
    let mut expander = Expander::new(&Fork { codec, len, ..Fork::stored(0, coded.len() as u64) });
    for count in [4000, 10, data.len()] {
        let (head, outcome) = expander.next(&source, count);
        outcome.unwrap();
        assert!(head == data[..count.min(data.len())], "{count} bytes differ, once rewound");
        assert_eq!(expander.is_finished(), head.len() == data.len());
        expander = expander.rewound(&head);
    }
}

/// A stream that is cut short must fail, and give only true bytes before that. A changed one
/// must come to an end, and be noticed if it has a checksum.
#[track_caller]
pub fn assert_withstands_damage(codec: &Codec, coded: &[u8], data: &[u8]) {
    let mut random = Random::new(coded.len() as u64);
    for _ in 0..60 {
        let at = random.below(coded.len() - 4);
        let (bytes, outcome) = expand(codec, &coded[..at], data.len(), 1000);
        assert!(outcome.is_err() && data.starts_with(&bytes), "cut at {at}");

        let (mut changed, at) = (coded.to_vec(), at >> random.below(8));
        changed[at] ^= 1 << random.below(8);
        let (bytes, outcome) = expand(codec, &changed, data.len(), 1000);
        assert!(outcome.is_err() || !codec.has_own_checksum() || bytes == data, "changed at {at}");
    }
}
