//! StuffIt's method 8: a dictionary in which each new phrase is the last two joined.

use crate::base::error::Result;
use crate::codec::bit_reader::{BitReader, LowFirst};
use crate::codec::input::{Input, corrupt};
use crate::codec::method::{Decoder, Method};

const LITERALS: usize = 256;
const MAX_CODES: usize = 1 << 15;

#[derive(Debug)]
pub struct MillerWegman;

impl Method for MillerWegman {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Phrases::default())
    }

    fn state_size(&self) -> usize {
        4 * MAX_CODES
    }
}

#[derive(Clone, Default)]
struct Phrases {
    bits: BitReader<LowFirst>,
    /// The codes read since the dictionary was last emptied. Each pair of neighbours is a phrase.
    history: Vec<u16>,
    /// Codes that are yet to be expanded, the next one last. One phrase can be longer than memory.
    pending: Vec<u16>,
}

impl Phrases {
    fn read_code(&mut self, input: &mut Input<'_>) -> Result<()> {
        let next_free = LITERALS + self.history.len().saturating_sub(1);
        let code = self.bits.read(input, next_free.ilog2() + 1)? as usize;
        if code == next_free {
            self.history.clear();
        } else if code < next_free && next_free < MAX_CODES {
            self.history.push(code as u16);
            self.pending.push(code as u16);
        } else {
            return Err(corrupt("Miller-Wegman").into());
        }
        Ok(())
    }
}

impl Decoder for Phrases {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        while output.len() < goal {
            match self.pending.pop().map(usize::from) {
                None => self.read_code(input)?,
                Some(literal @ ..LITERALS) => output.push(literal as u8),
                Some(code) => {
                    self.pending.extend(self.history[code - LITERALS..][..2].iter().rev())
                }
            }
        }
        Ok(())
    }
}
