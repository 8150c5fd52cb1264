//! One turn of a track as a file has it, and the bits and nibbles that a drive would get from it.

use std::ops::Range;

use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::base::limits::KIB;
use crate::format::disk::container::bits::Bits;

/// No more of a track is read. The longest, the flux of a 1440K disk, has about 100 KiB.
const MAX_STORED_LEN: u64 = 256 * KIB;
/// A flux byte that the next adds to.
const CARRY: u8 = 255;
/// No code has so many bits between two reversals, so a longer gap need not be longer.
const MAX_GAP: u32 = 8;
/// Times are reckoned in these parts of a tick.
const SUBTICKS: u32 = 256;

#[derive(Clone, Debug)]
pub struct Signal {
    pub stored: Range<u64>,
    pub form: Form,
}

#[derive(Clone, Copy, Debug)]
pub enum Form {
    Nibbles,
    Bits {
        count: u32,
    },
    /// The times between reversals, in ticks of 125 ns.
    Flux {
        ticks_per_bit: u8,
    },
}

/// A sector can lie across the end of a track, and a drive needs a run-up to fall into step. So
/// a quarter of the track, which is two sectors or more, is read again.
fn overlap(len: usize) -> usize {
    len / 4
}

impl Signal {
    /// Its bits, for a turn and a bit.
    pub(super) fn bits(&self, file: &dyn ReadAt) -> Result<Vec<u8>> {
        let len = MAX_STORED_LEN.min(self.stored.end - self.stored.start);
        let stored = file.read_up_to(self.stored.start, len)?;
        let all = 8 * stored.len();
        Ok(match self.form {
            Form::Nibbles => go_round(stored, all),
            Form::Bits { count } => go_round(stored, all.min(count as usize)),
            Form::Flux { ticks_per_bit } => {
                let (bytes, count) = bits_of_flux(&stored, ticks_per_bit);
                go_round(bytes, count)
            }
        })
    }

    /// Its nibbles, for a turn and a bit.
    pub(super) fn nibbles(&self, file: &dyn ReadAt) -> Result<Vec<u8>> {
        let mut bytes = self.bits(file)?;
        if matches!(self.form, Form::Nibbles) {
            // Some tools mark a nibble that keeps the drive in step by clearing its high bit.
            bytes.iter_mut().for_each(|nibble| *nibble |= 0x80);
            return Ok(bytes);
        }
        Ok(latch(&bytes))
    }
}

/// The first `count` bits of `bytes`, and then the start of them again.
fn go_round(mut bytes: Vec<u8>, count: usize) -> Vec<u8> {
    let (whole, odd_bits) = (count / 8, count % 8);
    let mut held = bytes.get(whole).map_or(0, |&last| u16::from(last) >> (8 - odd_bits));
    bytes.truncate(whole);
    for place in 0..overlap(whole) {
        held = held << 8 | u16::from(bytes[place]);
        bytes.push((held >> odd_bits) as u8);
    }
    bytes
}

/// Each nibble is the eight bits from the next that is set.
fn latch(bytes: &[u8]) -> Vec<u8> {
    let (mut bits, mut nibbles) = (Bits::new(bytes), Vec::with_capacity(bytes.len() + 1));
    while !bits.has_run_out() {
        let window = bits.window();
        match window.leading_zeros() {
            zeros if zeros > Bits::WINDOW - 8 => bits.skip(Bits::WINDOW - 8),
            zeros => {
                nibbles.push((window << zeros >> 56) as u8);
                bits.skip(zeros + 8);
            }
        }
    }
    nibbles
}

/// The bits, and how many there are. The clock follows the speed of the drive that wrote them.
fn bits_of_flux(flux: &[u8], ticks_per_bit: u8) -> (Vec<u8>, usize) {
    let nominal = u32::from(ticks_per_bit.max(1)) * SUBTICKS;
    let (mut bytes, mut count) = (vec![0; flux.len() + 1], 0);
    let (mut bit_time, mut elapsed) = (nominal, 0);
    for &ticks in flux {
        elapsed = (elapsed + u32::from(ticks) * SUBTICKS).min(MAX_GAP * bit_time);
        let gap = (elapsed + bit_time / 2) / bit_time;
        if ticks == CARRY || gap == 0 {
            continue;
        }
        count += gap as usize;
        bytes[(count - 1) / 8] |= 0x80 >> ((count - 1) % 8);
        bit_time = ((31 * bit_time + elapsed / gap + 16) / 32)
            .clamp(nominal - nominal / 8, nominal + nominal / 8);
        elapsed = 0;
    }
    (bytes, count)
}
