//! BinHex 4: six bits to a character, over a run-length code, with a CRC after each section.

use crate::base::error::{Result, problem};
use crate::codec::checksum::{Checksum, crc16};
use crate::codec::input::{Input, cut_short};
use crate::codec::method::{Decoder, Method};
use crate::codec::rle90::Rle90;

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

/// The section of a stream that follows `skip` decoded bytes and precedes its CRC.
#[derive(Debug)]
pub struct BinHex {
    pub skip: u64,
}

impl Method for BinHex {
    fn decoder(&self, len: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Section::new(self.skip, len.unwrap_or(0)))
    }

    fn has_own_checksum(&self) -> bool {
        true
    }
}

/// Decodes one section of the stream: the header, the data fork or the resource fork.
#[derive(Clone)]
struct Section {
    to_skip: u64,
    to_give: u64,
    crc: u16,
    bits: u32,
    bit_count: u32,
    runs: Rle90,
    /// Bytes that are decoded but not yet given, since a run can span two sections.
    ready: Vec<u8>,
}

impl Section {
    fn new(skip: u64, len: u64) -> Self {
        Self {
            to_skip: skip,
            to_give: len,
            crc: 0,
            bits: 0,
            bit_count: 0,
            runs: Rle90::default(),
            ready: Vec::new(),
        }
    }

    /// Decodes until `len` bytes are ready.
    fn prepare(&mut self, input: &mut Input<'_>, len: usize) -> Result<()> {
        while self.ready.len() < len {
            let character = input.next_byte()?.filter(|&c| c != b':').ok_or_else(cut_short)?;
            match DIGITS[usize::from(character)] {
                NO_DIGIT if character.is_ascii_whitespace() => continue,
                NO_DIGIT => {
                    return Err(problem!(
                        "The BinHex text has a stray character, ${character:02X}."
                    )
                    .into());
                }
                digit => self.bits = self.bits << 6 | u32::from(digit),
            }
            self.bit_count += 6;
            if self.bit_count >= 8 {
                self.bit_count -= 8;
                self.runs.push((self.bits >> self.bit_count) as u8, &mut self.ready);
            }
        }
        Ok(())
    }

    fn skip_earlier_sections(&mut self, input: &mut Input<'_>) -> Result<()> {
        while self.to_skip > 0 {
            let len = self.to_skip.min(32 << 10) as usize;
            self.prepare(input, len)?;
            self.ready.drain(..len);
            self.to_skip -= len as u64;
        }
        Ok(())
    }
}

impl Decoder for Section {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        self.skip_earlier_sections(input)?;
        let wanted = self.to_give.min((goal - output.len()) as u64) as usize;
        let outcome = self.prepare(input, wanted);
        let (given, rest) = self.ready.split_at(wanted.min(self.ready.len()));
        self.crc = crc16(self.crc, given);
        self.to_give -= given.len() as u64;
        output.extend_from_slice(given);
        self.ready = rest.to_vec();
        outcome
    }

    fn finish(&mut self, input: &mut Input<'_>) -> Result<()> {
        self.skip_earlier_sections(input)?;
        self.prepare(input, 2)?;
        let recorded = u16::from_be_bytes([self.ready[0], self.ready[1]]);
        Ok(Checksum::Crc16(self.crc).must_equal(Checksum::Crc16(recorded))?)
    }
}
