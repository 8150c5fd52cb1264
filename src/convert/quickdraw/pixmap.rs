//! `BitMap` and `PixMap`: rectangles of pixels, at any depth and in any packing.

use std::borrow::Cow;

use zerocopy::FromBytes;
use zerocopy::big_endian::{U16, U32};

use super::colour::{self, MONOCHROME};
use super::geometry::{Rect, StoredRect};
use super::packbits::Runs;
use super::reader::Reader;
use crate::base::error::{Result, problem};
use crate::base::limits::MAX_PIXELS;
use crate::convert::picture::png::Rgb;

/// A `BitMap` without its base address.
#[derive(FromBytes)]
#[repr(C)]
pub struct BitMap {
    /// The top two bits are flags.
    row_bytes: U16,
    pub bounds: StoredRect,
}

impl BitMap {
    pub fn row_len(&self) -> usize {
        usize::from(self.row_bytes.get() & 0x3FFF)
    }

    /// Whether a [`PixMapTail`] follows.
    pub fn is_pixmap(&self) -> bool {
        self.row_bytes.get() & 0x8000 != 0
    }
}

/// What a `PixMap` has after the fields of a [`BitMap`].
#[derive(FromBytes)]
#[repr(C)]
pub struct PixMapTail {
    _version: U16,
    pack_type: U16,
    _pack_size: U32,
    _resolution: [U32; 2],
    _pixel_type: U16,
    pixel_size: U16,
    component_count: U16,
    _component_size: U16,
    _plane_bytes: U32,
    _table: U32,
    _reserved: U32,
}

/// How an unpacked row holds its pixels.
enum Pixels {
    Indexed {
        depth: usize,
        palette: Vec<Rgb>,
    },
    /// Five bits for each component.
    Thousands,
    /// Red, green and blue are the last three of each pixel's bytes.
    Interleaved {
        bytes: usize,
    },
    /// Red, green and blue are the last three of the row's planes.
    Planar {
        planes: usize,
    },
}

/// All about a pixel map but its rows.
pub struct Layout {
    bounds: Rect,
    row_len: usize,
    pixels: Pixels,
    is_packed: bool,
}

impl Layout {
    /// Shorter rows are never packed.
    const MIN_PACKED_ROW: usize = 8;

    pub fn monochrome(head: &BitMap) -> Self {
        Self::new(head, Pixels::Indexed { depth: 1, palette: MONOCHROME.into() })
    }

    /// Reads the colour table.
    pub fn indexed(head: &BitMap, tail: &PixMapTail, reader: &mut Reader<'_>) -> Result<Self> {
        match tail.pixel_size.get().into() {
            depth @ (1 | 2 | 4 | 8) => {
                let palette = colour::read_table(reader, depth)?;
                Ok(Self::new(head, Pixels::Indexed { depth, palette }))
            }
            _ => colour::read_table(reader, 0).and_then(|_| Self::direct(head, tail)),
        }
    }

    pub fn direct(head: &BitMap, tail: &PixMapTail) -> Result<Self> {
        let pack_type =
            if head.row_len() < Self::MIN_PACKED_ROW { 1 } else { tail.pack_type.get() };
        let plain = |pixels| Self::new(head, pixels).unpacked();
        Ok(match (tail.pixel_size.get(), pack_type, tail.component_count.get().into()) {
            (16, 1, _) => plain(Pixels::Thousands),
            (16, 0 | 3, _) => Self::new(head, Pixels::Thousands),
            (32, 1, _) => plain(Pixels::Interleaved { bytes: 4 }),
            (32, 2, _) => {
                Self { row_len: head.row_len() / 4 * 3, ..plain(Pixels::Interleaved { bytes: 3 }) }
            }
            (32, 0 | 4, planes @ (3 | 4)) => Self::new(head, Pixels::Planar { planes }),
            (depth, ..) => {
                return Err(problem!("pixels of {depth} bits have no packing {pack_type}").into());
            }
        })
    }

    fn new(head: &BitMap, pixels: Pixels) -> Self {
        let row_len = head.row_len();
        let is_packed = row_len >= Self::MIN_PACKED_ROW;
        Self { bounds: head.bounds.get(), row_len, pixels, is_packed }
    }

    /// For a place where rows are stored as they are in memory.
    pub fn unpacked(self) -> Self {
        let pixels = match self.pixels {
            Pixels::Planar { .. } => Pixels::Interleaved { bytes: 4 },
            other => other,
        };
        Self { pixels, is_packed: false, ..self }
    }

    /// Finds the rows, and checks that each has all its pixels. It unpacks none.
    pub fn read_rows<'a>(self, reader: &mut Reader<'a>) -> Result<Pixmap<'a>> {
        if self.bounds.area() > MAX_PIXELS {
            return Err(problem!("the picture has more than {MAX_PIXELS} pixels").into());
        }
        let bits = match self.pixels {
            Pixels::Indexed { depth, .. } => depth,
            Pixels::Thousands => 16,
            Pixels::Interleaved { bytes } | Pixels::Planar { planes: bytes } => 8 * bytes,
        };
        let needed = (self.bounds.width() * bits).div_ceil(8);
        // Rows of no bytes would take time without taking input.
        let height = if self.row_len == 0 && needed == 0 { 0 } else { self.bounds.height() };
        let read_row = |_| {
            let stored_len = match self.row_len {
                len if !self.is_packed => len,
                ..=250 => reader.byte()?.into(),
                _ => reader.word()?.into(),
            };
            let row = reader.take(stored_len)?;
            let len = self.runs(row).map_or(row.len(), |runs| runs.map(|r| r.unpacked_len()).sum());
            if len.min(self.row_len) < needed {
                return Err(problem!("a row of the picture lacks some of its pixels").into());
            }
            Ok(row)
        };
        let rows = (0..height).map(read_row).collect::<Result<_>>()?;
        Ok(Pixmap { layout: self, rows })
    }

    fn runs<'a>(&self, row: &'a [u8]) -> Option<Runs<'a>> {
        let unit = if matches!(self.pixels, Pixels::Thousands) { 2 } else { 1 };
        self.is_packed.then_some(Runs { rest: row, unit })
    }
}

/// Pixels that are still as they were stored, and that are known to decode.
pub struct Pixmap<'a> {
    layout: Layout,
    rows: Vec<&'a [u8]>,
}

impl Pixmap<'_> {
    pub fn bounds(&self) -> Rect {
        self.layout.bounds
    }

    pub fn is_monochrome(&self) -> bool {
        matches!(&self.layout.pixels, Pixels::Indexed { palette, .. } if *palette == MONOCHROME)
    }

    /// About how many steps [`Self::decode`] takes.
    pub fn effort(&self) -> u64 {
        let stored: usize = self.rows.iter().map(|row| row.len()).sum();
        self.bounds().area().max((self.rows.len() * self.layout.row_len / 4).max(stored / 4) as u64)
    }

    /// Every pixel within the bounds, row by row.
    pub fn decode(&self) -> Vec<Rgb> {
        let Layout { bounds, row_len, ref pixels, .. } = self.layout;
        let width = bounds.width();
        let mut colours = Vec::with_capacity(bounds.area() as usize);
        for &stored in &self.rows {
            let unpacked = self.layout.runs(stored).map(|runs| runs.unpack(row_len));
            let row = unpacked.map_or(Cow::Borrowed(stored), Cow::Owned);
            match *pixels {
                Pixels::Indexed { depth, ref palette } => colours
                    .extend(indices(&row, depth).take(width).map(|n| palette[usize::from(n)])),
                Pixels::Thousands => {
                    colours.extend(row.as_chunks().0.iter().take(width).map(thousands));
                }
                Pixels::Interleaved { bytes } => {
                    let pixels = row.chunks_exact(bytes).take(width);
                    colours.extend(pixels.map(|pixel| [3, 2, 1].map(|back| pixel[bytes - back])));
                }
                Pixels::Planar { planes } => {
                    // A plane may or may not include the padding at the end of the row.
                    let padded = (row_len / 4).max(width);
                    let plane = if row.len() >= planes * padded { padded } else { width };
                    let at = |x| [3, 2, 1].map(|back| row[(planes - back) * plane + x]);
                    colours.extend((0..width).map(at));
                }
            }
        }
        colours
    }
}

fn thousands(pixel: &[u8; 2]) -> Rgb {
    let levels = [10, 5, 0].map(|shift| (u16::from_be_bytes(*pixel) >> shift & 0x1F) as u8);
    levels.map(|level| level << 3 | level >> 2)
}

/// The values of `depth` bits in `bytes`, leftmost first.
pub fn indices(bytes: &[u8], depth: usize) -> impl Iterator<Item = u8> {
    (0..bytes.len() * 8).step_by(depth).map(move |bit| bytes[bit / 8] << (bit % 8) >> (8 - depth))
}
