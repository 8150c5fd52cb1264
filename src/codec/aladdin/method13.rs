//! Method 13: copies from a window of 64 KiB, under Huffman codes that never change.

use std::sync::Arc;

use super::method13_codes::Codes;
use crate::base::error::Result;
use crate::codec::bit_reader::LowFirst;
use crate::codec::burst::{BitCursor, Burst};
use crate::codec::huffman::unused_word;
use crate::codec::input::{Input, corrupt};
use crate::codec::method::{Decoder, Method};
use crate::codec::window::{Window, Writer};

const WINDOW_LEN: usize = 64 << 10;
/// The shortest copy that has no symbol to itself.
const LONG_COPY: usize = 65;

#[derive(Debug)]
pub struct Method13;

impl Method for Method13 {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Unpacker {
            cursor: BitCursor::default(),
            codes: None,
            window: Window::new(WINDOW_LEN),
            last: Last::Literal,
        })
    }

    fn state_size(&self) -> usize {
        WINDOW_LEN + size_of::<Codes>()
    }
}

#[derive(Clone)]
struct Unpacker {
    cursor: BitCursor<LowFirst>,
    codes: Option<Arc<Codes>>,
    window: Window,
    last: Last,
}

/// What the last symbol was, which chooses the code of the next.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    Literal,
    Copy,
    End,
}

impl Decoder for Unpacker {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let Self { cursor, codes, window, last } = self;
        let codes = match codes {
            Some(codes) => codes,
            None => {
                let read = cursor.burst(input, |bits| Ok(Codes::read(bits)))?;
                codes.insert(read.ok_or_else(|| corrupt("method 13"))?)
            }
        };
        window.write(output, |writer| {
            while writer.short_of(goal) > 0 && *last != Last::End {
                *last = cursor.burst(input, |bits| unpack(bits, codes, *last, writer, goal))?;
            }
            Ok(())
        })
    }
}

#[inline(always)]
fn unpack(
    bits: &mut Burst<'_, LowFirst>,
    codes: &Codes,
    mut last: Last,
    writer: &mut Writer<'_>,
    goal: usize,
) -> Result<Last> {
    while writer.short_of(goal) > 0 && bits.has_room() {
        bits.refill();
        let code = if last == Last::Copy { &codes.after_copy } else { &codes.after_literal };
        let len = match code.decode(bits).ok_or_else(unused_word)? {
            _ if bits.is_overrun() => break,
            literal @ ..=255 => {
                writer.push(literal as u8);
                last = Last::Literal;
                continue;
            }
            symbol @ ..=317 => usize::from(symbol) - 253,
            318 => LONG_COPY + bits.read(10) as usize,
            319 => LONG_COPY + bits.read(15) as usize,
            _ => return Ok(Last::End),
        };
        bits.refill();
        // The highest bit is not stored, since it is a one.
        let width = u32::from(codes.distance.decode(bits).ok_or_else(unused_word)?);
        let distance = 1 + (1 << width >> 1) + bits.read(width.saturating_sub(1));
        if bits.is_overrun() {
            break;
        }
        writer.copy(distance as usize, len);
        last = Last::Copy;
    }
    Ok(last)
}

#[cfg(test)]
mod tests {
    use forge::aladdin::{CODE_FORMS, method13, method13_with};

    use super::*;
    use crate::codec::method::Codec;
    use crate::codec::round_trip::{assert_expands_to, assert_withstands_damage, expand};

    #[test]
    fn every_form_of_codes_expands() {
        for (seed, form) in (0..).zip(CODE_FORMS) {
            let far = forge::noise(seed, WINDOW_LEN).repeat(2);
            for data in [vec![], vec![7], vec![0; 70_000], forge::mixture(seed, 150_000), far] {
                assert_expands_to(&Codec::new(Method13), &method13_with(&data, form), &data);
            }
        }
    }

    #[test]
    fn damage_never_gives_a_panic() {
        let data = forge::mixture(1, 9000);
        for form in CODE_FORMS {
            assert_withstands_damage(&Codec::new(Method13), &method13_with(&data, form), &data);
        }
    }

    #[test]
    fn there_is_no_sixth_set_of_codes() {
        let mut coded = method13(b"text");
        coded[0] = 0x60;
        let (_, outcome) = expand(&Codec::new(Method13), &coded, 4, 4);
        assert_eq!(outcome.unwrap_err().to_string(), "The method 13 data is corrupt.");
    }
}
