//! Squeeze under ACU's CRC, which covers only the start of each buffer that ACU reads.

use super::decoder::Squeeze;
use crate::base::error::Result;
use crate::codec::input::Input;
use crate::codec::method::{Decoder, Method};
use crate::codec::{Checksum, crc16};

const BUFFER_LEN: u64 = 1024;
/// ACU counts a buffer's bytes in eight bits, where zero stands for this.
const PAGE_LEN: u64 = 256;

#[derive(Debug)]
pub struct AcuSqueeze {
    pub crc: u16,
}

impl Method for AcuSqueeze {
    fn decoder(&self, len: Option<u64>) -> Box<dyn Decoder> {
        let inner = Squeeze.decoder(len);
        Box::new(Checked { inner, len: len.unwrap_or(0), position: 0, crc: 0, recorded: self.crc })
    }
}

#[derive(Clone)]
struct Checked {
    inner: Box<dyn Decoder>,
    len: u64,
    position: u64,
    crc: u16,
    recorded: u16,
}

impl Checked {
    fn update(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() && self.position < self.len {
            let passed = self.position % BUFFER_LEN;
            let buffer_len = BUFFER_LEN.min(self.len - (self.position - passed));
            let covered = ((buffer_len - 1) % PAGE_LEN + 1).saturating_sub(passed) as usize;
            let (front, rest) = bytes.split_at(bytes.len().min((buffer_len - passed) as usize));
            self.crc = crc16(self.crc, &front[..covered.min(front.len())]);
            self.position += front.len() as u64;
            bytes = rest;
        }
    }
}

impl Decoder for Checked {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let start = output.len();
        let outcome = self.inner.decode(input, output, goal);
        self.update(&output[start..]);
        outcome
    }

    fn finish(&mut self, _: &mut Input<'_>) -> Result<()> {
        Ok(Checksum::Crc16(self.crc).must_equal(Checksum::Crc16(self.recorded))?)
    }
}
