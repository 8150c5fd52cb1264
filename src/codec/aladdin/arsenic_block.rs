//! The body of an Arsenic block: each byte's rank among the recent ones, and counts of repeats.

use super::arithmetic::{Arithmetic, Bits, MAX_TOTAL, Model};
use crate::base::error::{Error, Result};
use crate::codec::input::corrupt;
use crate::codec::runs::append_run;

pub fn bad() -> Error {
    corrupt("Arsenic").into()
}

/// Gathers the last column of a block's sorted rotations.
pub struct Column {
    pub bytes: Vec<u8>,
    max_len: usize,
    selector: Model<11>,
    ranks: RankModels,
    recent: [u8; 256],
    /// Selectors 0 and 1 are the digits 1 and 2 of a count of repeats, in base 2.
    digit_weight: usize,
}

/// The model of `N` symbols is for the ranks from `N` on.
type RankModels = (Model<2>, Model<4>, Model<8>, Model<16>, Model<32>, Model<64>, Model<128>);

impl Column {
    pub fn new(max_len: usize) -> Self {
        fn model<const N: usize>(increment: i16) -> Model<N> {
            Model::new(increment, MAX_TOTAL)
        }
        Self {
            bytes: Vec::new(),
            max_len,
            selector: model(8),
            ranks: (model(8), model(4), model(4), model(4), model(2), model(2), model(1)),
            recent: std::array::from_fn(|byte| byte as u8),
            digit_weight: 1,
        }
    }

    /// Reads on while the burst lasts, and tells whether the block has ended.
    #[inline(always)]
    pub fn read(&mut self, coder: &mut Arithmetic, bits: &mut Bits<'_>) -> Result<bool> {
        while bits.has_room() {
            bits.refill();
            let rank = match coder.choice(bits, &mut self.selector) {
                digit @ (0 | 1) => {
                    let len = self.digit_weight << digit;
                    if len > self.max_len - self.bytes.len() {
                        return Err(bad());
                    }
                    append_run(&mut self.bytes, self.recent[0], len);
                    self.digit_weight <<= 1;
                    continue;
                }
                2 => 1,
                3 => 2 + coder.value(bits, &mut self.ranks.0),
                4 => 4 + coder.value(bits, &mut self.ranks.1),
                5 => 8 + coder.value(bits, &mut self.ranks.2),
                6 => 16 + coder.value(bits, &mut self.ranks.3),
                7 => 32 + coder.value(bits, &mut self.ranks.4),
                8 => 64 + coder.value(bits, &mut self.ranks.5),
                9 => 128 + coder.value(bits, &mut self.ranks.6),
                _ => return Ok(true),
            };
            if self.bytes.len() == self.max_len {
                return Err(bad());
            }
            self.bytes.push(move_to_front(&mut self.recent, rank));
            self.digit_weight = 1;
        }
        Ok(false)
    }
}

#[inline(always)]
fn move_to_front(recent: &mut [u8; 256], rank: usize) -> u8 {
    let byte = recent[rank];
    match recent.first_chunk_mut() {
        // Most ranks are low, and these move as one number.
        Some(front) if rank < size_of::<u128>() => {
            let (old, unmoved) = (u128::from_le_bytes(*front), u128::MAX << 8 << (8 * rank));
            *front = (old & unmoved | old << 8 & !unmoved | u128::from(byte)).to_le_bytes();
        }
        _ => {
            recent.copy_within(..rank, 1);
            recent[0] = byte;
        }
    }
    byte
}
