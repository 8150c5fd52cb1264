//! Lines of pixels into a picture. Each line has a mode and a palette of its own, so all are drawn
//! in the narrow pixels of 640 mode, and twice as high.

use zerocopy::{FromBytes, Immutable, KnownLayout};

use crate::base::error::Result;
use crate::convert::picture::colour;
use crate::convert::picture::png::{Depth, Image, Rgb, Shape};

/// The size of the screen.
pub const WIDTH: usize = 640;
pub const HEIGHT: usize = 200;
pub const LINE_LEN: usize = WIDTH / PIXELS_PER_BYTE;
pub const PIXELS_LEN: usize = LINE_LEN * HEIGHT;

pub const PIXELS_PER_BYTE: usize = 4;
pub const COLOURS: usize = 16;
pub const PALETTE_LEN: usize = 2 * COLOURS;

/// A scan-line control byte. The default is 320 mode with the first palette.
#[derive(Clone, Copy, Default, FromBytes, Immutable, KnownLayout)]
#[repr(transparent)]
pub struct Control(pub u8);

impl Control {
    pub fn is_640(self) -> bool {
        self.0 & 0x80 != 0
    }

    /// Whether colour 0 repeats the pixel before it.
    fn fills(self) -> bool {
        self.0 & 0x20 != 0
    }

    pub fn palette(self) -> u8 {
        self.0 & 0x0F
    }
}

/// How a line gets its palette.
#[derive(Clone, Copy)]
pub enum Palettes {
    /// Its control byte names one of sixteen.
    Shared,
    /// A program loads a new one for each line, which gives the screen 3,200 colours.
    PerLine,
}

impl Palettes {
    pub fn shape(self, width: usize, height: usize) -> Result<Shape> {
        let depth = match self {
            Self::Shared => Depth::Indexed8,
            Self::PerLine => Depth::Rgb,
        };
        Shape::new(width, height, depth)?.scaled(1, 2)
    }

    /// `colours` is every palette, one after another.
    pub fn draw(
        self,
        shape: Shape,
        colours: &[Rgb],
        lines: impl Iterator<Item = (Control, impl AsRef<[u8]>)>,
    ) -> Image {
        let lines = lines
            .map(|(control, bytes)| (control, entries(control, bytes.as_ref(), shape.width())));
        match self {
            Self::Shared => {
                let indices = lines.flat_map(|(control, entries)| {
                    entries.into_iter().map(move |entry| control.palette() << 4 | entry)
                });
                Image::indexed(shape, colours, indices.collect())
            }
            Self::PerLine => {
                let pixels =
                    lines.zip(colours.chunks_exact(COLOURS)).flat_map(|((_, entries), palette)| {
                        entries.into_iter().map(|entry| palette[usize::from(entry)])
                    });
                Image::rgb(shape, pixels.collect())
            }
        }
    }
}

pub fn colours(palettes: &[u8]) -> Vec<Rgb> {
    let (words, _) = palettes.as_chunks();
    words.iter().map(|&word| colour::rgb(u16::from_le_bytes(word))).collect()
}

/// Each pixel's place in its line's palette.
fn entries(control: Control, bytes: &[u8], width: usize) -> Vec<u8> {
    let mut entries = Vec::with_capacity(PIXELS_PER_BYTE * bytes.len());
    let mut last = 0;
    for &byte in bytes {
        if control.is_640() {
            // Each of a byte's pixels chooses from its own quarter of the palette.
            entries.extend([8 + (byte >> 6), 12 + (byte >> 4 & 3), byte >> 2 & 3, 4 + (byte & 3)]);
            continue;
        }
        for entry in [byte >> 4, byte & 0x0F] {
            if entry != 0 || !control.fills() {
                last = entry;
            }
            entries.extend([last; 2]);
        }
    }
    entries.resize(width, 0);
    entries
}
