//! One code inside another, such as BinHex in a message's quoted-printable text.

use std::cell::RefCell;

use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::codec::input::{Input, cut_short};
use crate::codec::method::{Decoder, Method};
use crate::codec::{Codec, Expander, Fork};

const STEP: usize = 32 << 10;

/// The fork `inner`, which lies in the `text_len` bytes that `outer` expands to.
pub fn within(outer: &Fork, text_len: u64, inner: Fork) -> Fork {
    let (len, damage) = (inner.len, inner.damage.clone());
    let codec = Codec::new(Layered { outer: outer.codec.clone(), text_len, inner });
    Fork { stored: outer.stored.clone(), codec, len, checksum: None, damage }
}

#[derive(Debug)]
struct Layered {
    outer: Codec,
    text_len: u64,
    inner: Fork,
}

impl Method for Layered {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        let window = Window { outer: self.outer.decoder(None), start: 0, text: Vec::new() };
        Box::new(Layers { window, text_len: self.text_len, inner: Expander::new(&self.inner) })
    }

    fn state_size(&self) -> usize {
        self.outer.state_size() + self.inner.codec.state_size()
    }

    fn has_own_checksum(&self) -> bool {
        self.inner.has_checksum()
    }
}

#[derive(Clone)]
struct Layers {
    window: Window,
    text_len: u64,
    inner: Expander,
}

impl Layers {
    fn next(&mut self, input: &mut Input<'_>, count: usize) -> (Vec<u8>, Result<()>) {
        let text = Forward { len: self.text_len, state: RefCell::new((&mut self.window, input)) };
        self.inner.next(&text, count)
    }
}

impl Decoder for Layers {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let (bytes, outcome) = self.next(input, goal - output.len());
        output.extend(bytes);
        outcome
    }

    fn finish(&mut self, input: &mut Input<'_>) -> Result<()> {
        self.next(input, 0).1
    }
}

/// The part of the outer code's text that was read last.
#[derive(Clone)]
struct Window {
    outer: Box<dyn Decoder>,
    start: u64,
    text: Vec<u8>,
}

/// That text, for a reader that never starts a read before the start of its last.
struct Forward<'a, 'b> {
    len: u64,
    state: RefCell<(&'a mut Window, &'a mut Input<'b>)>,
}

impl ReadAt for Forward<'_, '_> {
    fn len(&self) -> u64 {
        self.len
    }

    fn fill(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        let (window, input) = &mut *self.state.borrow_mut();
        loop {
            let passed = (offset - window.start).min(window.text.len() as u64);
            window.text.drain(..passed as usize);
            window.start += passed;
            let held = window.text.len();
            if window.start == offset && held >= buffer.len() {
                buffer.copy_from_slice(&window.text[..buffer.len()]);
                return Ok(());
            }
            window.outer.decode(input, &mut window.text, held + STEP)?;
            if window.text.len() == held {
                return Err(cut_short().into());
            }
        }
    }
}
