//! `snd ` resources.

use crate::put;

/// The Macintosh's own rate of 22,254.545 Hz, in fixed point.
pub const RATE_22K: u32 = 0x56EE_8BA3;

/// A format 1 resource that plays `sound`, which is a header and its samples.
pub fn format_1(sound: &[u8]) -> Vec<u8> {
    [&[0, 1, 0, 1, 0, 5, 0, 0, 0, 0x80, 0, 1, 0x80, 81, 0, 0, 0, 0, 0, 20], sound].concat()
}

/// HyperCard's format. The right `offset` is 14.
pub fn format_2(offset: u8, sound: &[u8]) -> Vec<u8> {
    [&[0, 2, 0, 0, 0, 1, 0x80, 80, 0, 0, 0, 0, 0, offset], sound].concat()
}

fn header(count: usize, rate: u32, kind: u8) -> Vec<u8> {
    [[0, count as u32, rate, 0, 0].map(u32::to_be_bytes).concat(), vec![kind, 60]].concat()
}

/// Mono, of 8 bits.
pub fn standard(rate: u32, samples: &[u8]) -> Vec<u8> {
    [&header(samples.len(), rate, 0), samples].concat()
}

fn long(kind: u8, rate: u32, channels: usize, bits: u8, samples: &[u8]) -> Vec<u8> {
    let mut sound = header(channels, rate, kind);
    sound.extend(((samples.len() * 8 / channels / usize::from(bits)) as u32).to_be_bytes());
    sound.resize(64, 0);
    sound.extend(samples);
    sound
}

pub fn extended(rate: u32, channels: usize, bits: u8, samples: &[u8]) -> Vec<u8> {
    let mut sound = long(0xFF, rate, channels, bits, samples);
    sound[49] = bits;
    sound
}

/// Mono, under the header that names a compression by an ID or a format.
pub fn compressed(id: i16, format: &[u8; 4], bits: u8, samples: &[u8]) -> Vec<u8> {
    let mut sound = long(0xFE, RATE_22K, 1, bits, samples);
    put(&mut sound, 40, format);
    put(&mut sound, 56, &id.to_be_bytes());
    sound[63] = bits;
    sound
}
