//! WAV files of plain samples.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{Immutable, IntoBytes};

use crate::base::limits::MAX_CONVERTED;

const PCM: u16 = 1;

#[derive(Immutable, IntoBytes)]
#[repr(C)]
struct Header {
    riff: [u8; 4],
    riff_len: U32,
    wave: [u8; 4],
    fmt: [u8; 4],
    fmt_len: U32,
    format: U16,
    channels: U16,
    frames_per_second: U32,
    bytes_per_second: U32,
    frame_len: U16,
    bits: U16,
    data: [u8; 4],
    data_len: U32,
}

/// All that a WAV file says of its samples. They are within [`MAX_CONVERTED`], and there are some.
#[derive(Clone, Copy)]
pub struct Format {
    channels: u16,
    bits: u16,
    rate: u32,
    samples_len: u32,
}

impl Format {
    /// For mono or stereo, of 8 or 16 bits.
    pub fn new(channels: u32, bits: u16, rate: u32, frames: u32) -> Option<Self> {
        if !matches!((channels, bits, rate), (1 | 2, 8 | 16, 1..=0x10000)) {
            return None;
        }
        let samples_len = frames.checked_mul(channels * u32::from(bits / 8))?;
        let format = Self { channels: channels as u16, bits, rate, samples_len };
        (1..=MAX_CONVERTED).contains(&samples_len.into()).then_some(format)
    }

    pub fn samples_len(self) -> u64 {
        self.samples_len.into()
    }

    /// A chunk of an odd length is followed by a byte of padding.
    pub fn file_len(self) -> u64 {
        size_of::<Header>() as u64 + self.samples_len().next_multiple_of(2)
    }

    /// Samples of 8 bits are unsigned. Those of 16 are signed, with the low byte first.
    pub fn encode(self, samples: &[u8]) -> Vec<u8> {
        let frame_len = self.channels * self.bits / 8;
        let header = Header {
            riff: *b"RIFF",
            riff_len: (self.file_len() as u32 - 8).into(),
            wave: *b"WAVE",
            fmt: *b"fmt ",
            fmt_len: 16.into(),
            format: PCM.into(),
            channels: self.channels.into(),
            frames_per_second: self.rate.into(),
            bytes_per_second: (self.rate * u32::from(frame_len)).into(),
            frame_len: frame_len.into(),
            bits: self.bits.into(),
            data: *b"data",
            data_len: self.samples_len.into(),
        };
        let mut file = [header.as_bytes(), samples].concat();
        file.resize(self.file_len() as usize, 0);
        file
    }
}
