//! The run-length code of Squeeze, BinHex and StuffIt: `$90 N` makes a run of N, `$90 0` is a `$90`.

use super::input::Input;
use super::method::{Decoder, Method};
use crate::base::error::Result;

const MARK: u8 = 0x90;

#[derive(Clone, Debug, Default)]
pub struct Rle90 {
    previous: u8,
    after_mark: bool,
}

impl Rle90 {
    /// The same as pushing each of `bytes`.
    pub fn push_all(&mut self, mut bytes: &[u8], output: &mut Vec<u8>) {
        while let Some((&first, rest)) = bytes.split_first() {
            self.push(first, output);
            let plain_len =
                if self.after_mark { 0 } else { memchr::memchr(MARK, rest).unwrap_or(rest.len()) };
            output.extend_from_slice(&rest[..plain_len]);
            self.previous = rest[..plain_len].last().copied().unwrap_or(self.previous);
            bytes = &rest[plain_len..];
        }
    }

    #[inline]
    pub fn push(&mut self, byte: u8, output: &mut Vec<u8>) {
        if self.after_mark {
            self.after_mark = false;
            if byte == 0 {
                self.previous = MARK;
                output.push(MARK);
            } else {
                output.resize(output.len() + usize::from(byte) - 1, self.previous);
            }
        } else if byte == MARK {
            self.after_mark = true;
        } else {
            self.previous = byte;
            output.push(byte);
        }
    }
}

impl Method for Rle90 {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Self::default())
    }
}

impl Decoder for Rle90 {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        while output.len() < goal
            && let Some(byte) = input.next_byte()?
        {
            self.push(byte, output);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_literal_mark_can_follow_a_run_and_start_one() {
        let (mut rle, mut output) = (Rle90::default(), Vec::new());
        for byte in [7, MARK, 3, MARK, 0, MARK, 2, 8] {
            rle.push(byte, &mut output);
        }
        assert_eq!(output, [7, 7, 7, MARK, MARK, 8]);
    }
}
