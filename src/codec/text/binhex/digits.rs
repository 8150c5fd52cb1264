//! From the characters of a line to bytes.

use crate::base::error::{Problem, problem};
use crate::codec::rle90::Rle90;
use crate::codec::text::lines::Line;
use crate::codec::text::margin::{Margin, unquoted};

const ALPHABET: &[u8; 64] = b"!\"#$%&'()*+,-012345689@ABCDEFGHIJKLMNPQRSTUVXYZ[`abcdefhijklmpqr";
const NO_DIGIT: u8 = 0xFF;
const DIGITS: [u8; 256] = {
    let mut digits = [NO_DIGIT; 256];
    let mut value = 0;
    while value < ALPHABET.len() {
        digits[ALPHABET[value] as usize] = value as u8;
        value += 1;
    }
    digits
};

pub fn is_digit(character: u8) -> bool {
    DIGITS[usize::from(character)] != NO_DIGIT
}

/// Where on its lines a stream's digits are.
#[derive(Clone, Debug, Default)]
pub struct Placement {
    /// The offset of the first line.
    pub start: u64,
    /// The place after the opening colon in that line, once it is free of markup.
    pub column: usize,
    pub margin: Margin,
}

impl Placement {
    /// What may be digits in `plain`, which is `line` without markup, and whether a colon follows.
    pub fn digits<'a>(&self, line: &Line, plain: &'a [u8]) -> (&'a [u8], bool) {
        let content = if line.stored.start == self.start {
            plain.get(self.column..).unwrap_or_default().trim_ascii()
        } else if line.is_continuation {
            plain
        } else {
            unquoted(self.margin.strip(plain))
        };
        let colon = memchr::memchr(b':', content);
        (&content[..colon.unwrap_or(content.len())], colon.is_some())
    }
}

#[derive(Clone, Default)]
pub struct Unpacker {
    bits: u32,
    bit_count: u32,
    runs: Rle90,
    /// The last line's bytes, with their runs still coded.
    packed: Vec<u8>,
}

impl Unpacker {
    /// Appends what `digits` stand for, as far as the first that is none.
    pub fn push(&mut self, digits: &[u8], output: &mut Vec<u8>) -> Result<(), Problem> {
        let (mut bits, mut bit_count, mut outcome) = (self.bits, self.bit_count, Ok(()));
        self.packed.clear();
        for &character in digits {
            match DIGITS[usize::from(character)] {
                NO_DIGIT if character.is_ascii_whitespace() => continue,
                NO_DIGIT => {
                    outcome =
                        Err(problem!("The BinHex text has a stray character, ${character:02X}."));
                    break;
                }
                digit => bits = bits << 6 | u32::from(digit),
            }
            bit_count += 6;
            if bit_count >= 8 {
                bit_count -= 8;
                self.packed.push((bits >> bit_count) as u8);
            }
        }
        (self.bits, self.bit_count) = (bits, bit_count);
        self.runs.push_all(&self.packed, output);
        outcome
    }
}
