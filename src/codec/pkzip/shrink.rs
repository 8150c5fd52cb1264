//! Shrink: LZW that frees only its unused strings when the table is full.

use crate::base::error::Result;
use crate::codec::bit_reader::{BitReader, LowFirst};
use crate::codec::input::{Input, corrupt};
use crate::codec::method::{Decoder, Method};

const ESCAPE: u16 = 256;
const WIDEN: u32 = 1;
const PRUNE: u32 = 2;
const FIRST_STRING: usize = 257;
const FIRST_WIDTH: u32 = 9;
const MAX_WIDTH: u32 = 13;
const CODES: usize = 1 << MAX_WIDTH;
/// Pruning walks the whole table, and a real stream gives far more bytes than this for each time.
const BYTES_PER_PRUNING: usize = 16;

#[derive(Debug)]
pub struct Shrink;

impl Method for Shrink {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Unshrink {
            bits: BitReader::default(),
            width: FIRST_WIDTH,
            strings: vec![None; CODES],
            next_free: FIRST_STRING,
            previous: None,
            credit: CODES,
        })
    }

    fn state_size(&self) -> usize {
        // The table, and a string that ran past the goal.
        CODES * size_of::<Option<Link>>() + CODES
    }
}

/// The string of another code, and one more byte. That code may be free, and be given a new
/// string later, so strings are spelled out only when they are used.
#[derive(Clone, Copy)]
struct Link {
    prefix: u16,
    last: u8,
}

#[derive(Clone)]
struct Unshrink {
    bits: BitReader<LowFirst>,
    width: u32,
    strings: Vec<Option<Link>>,
    /// No code below this is free.
    next_free: usize,
    /// The last code, and the first byte of its string.
    previous: Option<(u16, u8)>,
    /// Bytes of output that no pruning has been charged to.
    credit: usize,
}

impl Unshrink {
    /// Frees each string that no other extends.
    fn prune(&mut self) {
        let mut is_extended = [false; CODES];
        for link in self.strings.iter().flatten() {
            is_extended[usize::from(link.prefix)] = true;
        }
        for (string, is_extended) in self.strings.iter_mut().zip(is_extended) {
            *string = string.filter(|_| is_extended);
        }
        self.next_free = FIRST_STRING;
        self.credit -= BYTES_PER_PRUNING;
    }

    fn expand(&mut self, code: u16, output: &mut Vec<u8>) -> Option<()> {
        while let Some(Some(_)) = self.strings.get(self.next_free) {
            self.next_free += 1;
        }
        // The new string ends with this one's first byte. If this one is built on it, that is
        // also the first byte of the previous one.
        let new = self.previous.filter(|_| self.next_free < CODES);
        if let Some((prefix, last)) = new {
            self.strings[self.next_free] = Some(Link { prefix, last });
        }
        let start = output.len();
        let Some(first) = self.spell_backward(code, output) else {
            output.truncate(start);
            return None;
        };
        output[start..].reverse();
        self.credit = self.credit.saturating_add(output.len() - start);
        if let Some((prefix, _)) = new {
            self.strings[self.next_free] = Some(Link { prefix, last: first });
        }
        self.previous = Some((code, first));
        Some(())
    }

    /// Gives the string's first byte, unless it leads to a free code or round in a circle.
    fn spell_backward(&self, mut code: u16, output: &mut Vec<u8>) -> Option<u8> {
        for _ in 0..CODES {
            if let Ok(byte) = u8::try_from(code) {
                output.push(byte);
                return Some(byte);
            }
            let link = self.strings[usize::from(code)]?;
            output.push(link.last);
            code = link.prefix;
        }
        None
    }
}

impl Decoder for Unshrink {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        while output.len() < goal {
            match self.bits.read(input, self.width)? as u16 {
                ESCAPE => match self.bits.read(input, self.width)? {
                    WIDEN if self.width < MAX_WIDTH => self.width += 1,
                    PRUNE if self.credit >= BYTES_PER_PRUNING => self.prune(),
                    _ => return Err(corrupt("Shrink").into()),
                },
                code => self.expand(code, output).ok_or_else(|| corrupt("Shrink"))?,
            }
        }
        Ok(())
    }
}
