//! Unix `compress`: LZW with codes of 9 to 16 bits, packed in groups of eight.

use super::input::{Bits, Input, corrupt};
use super::lzw::Dictionary;
use super::method::{Decoder, Method};
use crate::base::error::Result;

const CLEAR: u32 = 0x100;
const FIRST_WIDTH: u32 = 9;
const WIDTH_MASK: u8 = 0x1F;
const HAS_CLEAR_CODE: u8 = 0x80;
const METHOD: &str = "compress";

#[derive(Debug)]
pub struct Compress;

impl Method for Compress {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Uncompress { stream: None })
    }

    fn state_size(&self) -> usize {
        780 << 10
    }
}

/// The same codes with no header before them, and with the clear code.
#[derive(Debug)]
pub struct Headerless {
    /// From 9 to 16.
    pub max_width: u32,
}

impl Method for Headerless {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Uncompress { stream: Some(Stream::new(self.max_width, true)) })
    }

    fn state_size(&self) -> usize {
        12 << self.max_width
    }
}

#[derive(Clone)]
struct Uncompress {
    stream: Option<Stream>,
}

#[derive(Clone)]
struct Stream {
    dictionary: Dictionary,
    has_clear_code: bool,
    width: u32,
    max_width: u32,
    /// How much of the group at the front of the input has been read, in bits.
    spent_bits: usize,
}

impl Stream {
    fn start(input: &mut Input<'_>) -> Result<Self> {
        let [0x1F, 0x9D, flags] = input.take()? else {
            return Err(corrupt(METHOD).into());
        };
        let max_width = u32::from(flags & WIDTH_MASK);
        if !(FIRST_WIDTH..=16).contains(&max_width) {
            return Err(corrupt(METHOD).into());
        }
        Ok(Self::new(max_width, flags & HAS_CLEAR_CODE != 0))
    }

    fn new(max_width: u32, has_clear_code: bool) -> Self {
        let dictionary = Dictionary::new(CLEAR as usize + usize::from(has_clear_code), max_width);
        Self { dictionary, has_clear_code, width: FIRST_WIDTH, max_width, spent_bits: 0 }
    }
}

impl Decoder for Uncompress {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let stream = match &mut self.stream {
            Some(stream) => stream,
            unstarted => unstarted.insert(Stream::start(input)?),
        };
        while output.len() < goal {
            // Eight codes fill as many bytes as each has bits.
            let group = input.peek(stream.width as usize)?;
            let group_len = group.len().min(stream.width as usize);
            let mut bits = Bits::new(&group[..group_len], stream.spent_bits);
            let Some(code) = bits.read(stream.width) else {
                break;
            };
            stream.spent_bits = bits.position();

            // A clear or a new width abandons the rest of the group.
            let mut group_ended = bits.remaining() == 0;
            if code == CLEAR && stream.has_clear_code {
                stream.dictionary.clear();
                stream.width = FIRST_WIDTH;
                group_ended = true;
            } else {
                stream.dictionary.expand(code, output).ok_or_else(|| corrupt(METHOD))?;
                // Even under a maximum of 9 bits, `compress` widens its codes once.
                if stream.dictionary.next_free() >> stream.width != 0
                    && stream.width < stream.max_width.max(FIRST_WIDTH + 1)
                {
                    stream.width += 1;
                    group_ended = true;
                }
            }
            if group_ended {
                input.consume(group_len);
                stream.spent_bits = 0;
            }
        }
        Ok(())
    }
}
