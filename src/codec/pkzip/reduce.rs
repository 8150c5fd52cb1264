//! Reduce: LZ77 in bytes, each coded by which bytes tend to follow the one before it.

use std::sync::Arc;

use crate::base::error::Result;
use crate::codec::bit_reader::{BitReader, LowFirst};
use crate::codec::input::{Input, corrupt};
use crate::codec::method::{Decoder, Method};
use crate::codec::window::{Window, Writer};

const ESCAPE: u8 = 0x90;
const MAX_FOLLOWERS: u32 = 32;
const MIN_COPY: usize = 3;
const WINDOW_LEN: usize = 4 << 10;

#[derive(Debug)]
pub struct Reduce {
    /// From 1 to 4: how many bits of a copy's first byte go to its distance.
    pub factor: u8,
}

impl Method for Reduce {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Unreduce { factor: self.factor, window: Window::new(WINDOW_LEN), bytes: None })
    }

    fn state_size(&self) -> usize {
        20 << 10
    }
}

#[derive(Clone)]
struct Unreduce {
    factor: u8,
    window: Window,
    bytes: Option<Bytes>,
}

impl Decoder for Unreduce {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let bytes = match &mut self.bytes {
            Some(bytes) => bytes,
            unstarted => unstarted.insert(Bytes::start(input)?),
        };
        self.window.write(output, |writer| {
            while writer.short_of(goal) > 0 {
                step(bytes, input, self.factor, writer)?;
            }
            Ok(())
        })
    }
}

fn step(bytes: &mut Bytes, input: &mut Input<'_>, factor: u8, to: &mut Writer<'_>) -> Result<()> {
    match bytes.next(input)? {
        ESCAPE => match usize::from(bytes.next(input)?) {
            0 => to.push(ESCAPE),
            head => {
                let len_mask = 0xFF >> factor;
                let mut len = head & len_mask;
                if len == len_mask {
                    len += usize::from(bytes.next(input)?);
                }
                let distance = head >> (8 - factor) << 8 | usize::from(bytes.next(input)?);
                to.copy(distance + 1, len + MIN_COPY);
            }
        },
        byte => to.push(byte),
    }
    Ok(())
}

/// The bytes of the LZ77 code.
#[derive(Clone)]
struct Bytes {
    bits: BitReader<LowFirst>,
    followers: Arc<[Vec<u8>]>,
    last: u8,
}

impl Bytes {
    fn start(input: &mut Input<'_>) -> Result<Self> {
        let mut bits = BitReader::default();
        let mut followers = vec![Vec::new(); 256];
        for set in followers.iter_mut().rev() {
            let count = bits.read(input, 6)?;
            if count > MAX_FOLLOWERS {
                return Err(corrupt("Reduce").into());
            }
            for _ in 0..count {
                set.push(bits.read(input, 8)? as u8);
            }
        }
        Ok(Self { bits, followers: followers.into(), last: 0 })
    }

    fn next(&mut self, input: &mut Input<'_>) -> Result<u8> {
        let set = &self.followers[usize::from(self.last)];
        self.last = if set.is_empty() || self.bits.flag(input)? {
            self.bits.read(input, 8)? as u8
        } else {
            let width = set.len().next_power_of_two().ilog2().max(1);
            *set.get(self.bits.read(input, width)? as usize).ok_or_else(|| corrupt("Reduce"))?
        };
        Ok(self.last)
    }
}
