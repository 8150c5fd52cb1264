//! PICT, one opcode at a time.

use std::collections::{BTreeMap, BTreeSet};

use super::pixels::{Pixels, Rgb, Storage};

/// Top, left, bottom and right.
pub type Rect = [i16; 4];

#[derive(Clone, Copy)]
pub enum Verb {
    Frame,
    Paint,
    Erase,
    Invert,
    Fill,
}

pub fn words(values: &[i16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

/// The region of the pixels that are in an odd number of `rects`.
pub fn region(rects: &[Rect]) -> Vec<u8> {
    let mut corners: BTreeMap<i16, BTreeSet<i16>> = BTreeMap::new();
    for &[top, left, bottom, right] in rects {
        for (y, x) in [(top, left), (top, right), (bottom, left), (bottom, right)] {
            let row = corners.entry(y).or_default();
            if !row.remove(&x) {
                row.insert(x);
            }
        }
    }
    let sides = |side: usize| rects.iter().map(move |rect| rect[side]);
    let bounds = [sides(0).min(), sides(1).min(), sides(2).max(), sides(3).max()];
    let mut body = bounds.map(Option::unwrap).to_vec();
    if rects.len() > 1 {
        for (y, row) in corners {
            body.extend([y].into_iter().chain(row).chain([0x7FFF]));
        }
        body.push(0x7FFF);
    }
    with_len(&body)
}

fn with_len(body: &[i16]) -> Vec<u8> {
    words(&[&[2 * body.len() as i16 + 2], body].concat())
}

#[derive(Clone)]
pub struct Pict {
    bytes: Vec<u8>,
    has_wide_opcodes: bool,
}

impl Pict {
    pub fn version_1(frame: Rect) -> Self {
        Self { bytes: [vec![0; 2], words(&frame), vec![0x11, 1]].concat(), has_wide_opcodes: false }
    }

    pub fn version_2(frame: Rect) -> Self {
        let [top, left, bottom, right] = frame;
        Self::with_header(frame, [-1, -1, left, 0, top, 0, right, 0, bottom, 0, 0, 0])
    }

    /// Extended version 2, whose opcodes draw in `source` at so many dots to the inch.
    pub fn extended(source: Rect, across: i16, down: i16) -> Self {
        let [top, left, bottom, right] = source;
        let frame = [top * 72 / down, left * 72 / across, bottom * 72 / down, right * 72 / across];
        Self::with_header(frame, [-2, 0, across, 0, down, 0, top, left, bottom, right, 0, 0])
    }

    fn with_header(frame: Rect, header: [i16; 12]) -> Self {
        let bytes = words(&[&[0], &frame[..], &[0x11, 0x2FF, 0xC00], &header].concat());
        Self { bytes, has_wide_opcodes: true }
    }

    pub fn op(mut self, opcode: u16, data: impl AsRef<[u8]>) -> Self {
        self.bytes.extend(&opcode.to_be_bytes()[usize::from(!self.has_wide_opcodes)..]);
        self.bytes.extend(data.as_ref());
        if self.has_wide_opcodes {
            crate::pad(&mut self.bytes, 2);
        }
        self
    }

    pub fn colour(self, colour: Rgb) -> Self {
        self.op(0x1A, colour.map(|level| [level; 2]).concat())
    }

    pub fn pen_size(self, width: i16, height: i16) -> Self {
        self.op(0x07, words(&[height, width]))
    }

    /// Points are `(x, y)`.
    pub fn line(self, from: (i16, i16), to: (i16, i16)) -> Self {
        self.op(0x20, words(&[from.1, from.0, to.1, to.0]))
    }

    pub fn rect(self, verb: Verb, rect: Rect) -> Self {
        self.op(0x30 + verb as u16, words(&rect))
    }

    pub fn round_rect(self, verb: Verb, rect: Rect, diameter: i16) -> Self {
        self.op(0x0B, words(&[diameter; 2])).op(0x40 + verb as u16, words(&rect))
    }

    pub fn oval(self, verb: Verb, rect: Rect) -> Self {
        self.op(0x50 + verb as u16, words(&rect))
    }

    pub fn arc(self, verb: Verb, rect: Rect, start: i16, sweep: i16) -> Self {
        self.op(0x60 + verb as u16, [words(&rect), words(&[start, sweep])].concat())
    }

    pub fn polygon(self, verb: Verb, corners: &[(i16, i16)]) -> Self {
        let (xs, ys) = (corners.iter().map(|at| at.0), corners.iter().map(|at| at.1));
        let bounds = [ys.clone().min(), xs.clone().min(), ys.max(), xs.max()];
        let mut body = bounds.map(Option::unwrap).to_vec();
        body.extend(corners.iter().flat_map(|&(x, y)| [y, x]));
        self.op(0x70 + verb as u16, with_len(&body))
    }

    pub fn pen_tile(self, tile: &Pixels) -> Self {
        let parts = [words(&[1]), vec![0xAA; 8], tile.header(), tile.colour_table()];
        self.op(0x13, [parts.concat(), tile.packed_rows()].concat())
    }

    /// Copies all of `pixels` to the origin.
    pub fn pixels(self, pixels: &Pixels) -> Self {
        let all = [0, 0, pixels.height() as i16, pixels.width as i16];
        self.copy(pixels, [all, all], 0, &[])
    }

    /// `mask` is a [`region`], or empty.
    pub fn copy(self, pixels: &Pixels, from_and_to: [Rect; 2], mode: i16, mask: &[u8]) -> Self {
        let (opcode, address) = match pixels.storage {
            Storage::Direct { .. } => (0x9A, vec![0, 0, 0, 0xFF]),
            Storage::Bits if pixels.width <= 48 => (0x90, Vec::new()),
            _ => (0x98, Vec::new()),
        };
        let map = [address, pixels.header(), pixels.colour_table()].concat();
        let placing = [&words(&from_and_to.concat()), &words(&[mode]), mask].concat();
        self.op(opcode + u16::from(!mask.is_empty()), [map, placing, pixels.packed_rows()].concat())
    }

    pub fn resource(self) -> Vec<u8> {
        let mut bytes = self.op(0xFF, []).bytes;
        let len = bytes.len() as u16;
        crate::put(&mut bytes, 0, &len.to_be_bytes());
        bytes
    }

    /// The data fork of a file of type `PICT`.
    pub fn file(self) -> Vec<u8> {
        [vec![0; 512], self.resource()].concat()
    }
}
