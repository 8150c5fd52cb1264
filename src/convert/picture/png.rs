//! Pictures in memory, and PNG files whose size is known before a pixel is decoded.

use std::io;
use std::iter::repeat_n;

use png::{BitDepth, ColorType};

use crate::base::error::{Result, problem};
use crate::base::limits::MAX_PIXELS;

/// The most bytes in one of Deflate's stored blocks.
const STORED_BLOCK: usize = u16::MAX as usize;

pub type Rgb = [u8; 3];
pub type Rgba = [u8; 4];

/// How many bits the file gives to a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Indexed1 = 1,
    Indexed4 = 4,
    Indexed8 = 8,
    Rgb = 24,
    Rgba = 32,
}

impl Depth {
    /// A palette is always written in full, so that the file's size does not depend on it.
    fn palette_len(self) -> Option<usize> {
        (self as u8 <= 8).then(|| 3 << self as u8)
    }
}

/// All that decides the size of a PNG. It is within [`MAX_PIXELS`], and not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    width: usize,
    height: usize,
    depth: Depth,
    across: usize,
    down: usize,
}

impl Shape {
    pub fn new(width: usize, height: usize, depth: Depth) -> Result<Self> {
        Self { width, height, depth, across: 1, down: 1 }.scaled(1, 1)
    }

    /// The shape whose file repeats each pixel so many times on each axis.
    pub fn scaled(self, across: usize, down: usize) -> Result<Self> {
        let factors = [self.width, across, self.height, down];
        match factors.into_iter().fold(1, usize::saturating_mul) as u64 {
            0 => Err(problem!("the picture is empty").into()),
            1..=MAX_PIXELS => Ok(Self { across, down, ..self }),
            _ => Err(problem!("the picture has more than {MAX_PIXELS} pixels").into()),
        }
    }

    /// Before scaling.
    pub fn width(self) -> usize {
        self.width
    }

    /// Before scaling.
    pub fn height(self) -> usize {
        self.height
    }

    /// The length of what [`Image::encode`] gives.
    pub fn file_len(self) -> u64 {
        const SIGNATURE: usize = 8;
        let chunk = |data: usize| 12 + data;
        let rows = self.row_len() * self.height * self.down;
        let zlib = 2 + 5 * rows.div_ceil(STORED_BLOCK) + rows + 4;
        let palette = self.depth.palette_len().map_or(0, chunk);
        (SIGNATURE + chunk(13) + palette + chunk(zlib) + chunk(0)) as u64
    }

    /// With the byte that names the row's filter.
    fn row_len(self) -> usize {
        1 + (self.width * self.across * self.depth as usize).div_ceil(8)
    }
}

/// Pixels before scaling, row by row. Those that are not given are zero.
pub struct Image {
    shape: Shape,
    palette: Vec<u8>,
    /// One byte for each index, or each component of a colour.
    samples: Vec<u8>,
}

impl Image {
    /// For a shape of one of the indexed depths.
    pub fn indexed(shape: Shape, palette: &[Rgb], indices: Vec<u8>) -> Self {
        debug_assert!(shape.depth.palette_len().is_some());
        Self { shape, palette: palette.concat(), samples: indices }
    }

    pub fn rgb(shape: Shape, pixels: Vec<Rgb>) -> Self {
        debug_assert_eq!(shape.depth, Depth::Rgb);
        Self { shape, palette: Vec::new(), samples: pixels.into_flattened() }
    }

    pub fn rgba(shape: Shape, pixels: Vec<Rgba>) -> Self {
        debug_assert_eq!(shape.depth, Depth::Rgba);
        Self { shape, palette: Vec::new(), samples: pixels.into_flattened() }
    }

    pub fn encode(self) -> Result<Vec<u8>> {
        let Self { shape, mut palette, samples } = self;
        let zlib = stored(&rows(shape, samples));

        let mut file = Vec::with_capacity(shape.file_len() as usize);
        let (width, height) = (shape.width * shape.across, shape.height * shape.down);
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        let (colour, bits) = match shape.depth {
            Depth::Indexed1 => (ColorType::Indexed, BitDepth::One),
            Depth::Indexed4 => (ColorType::Indexed, BitDepth::Four),
            Depth::Indexed8 => (ColorType::Indexed, BitDepth::Eight),
            Depth::Rgb => (ColorType::Rgb, BitDepth::Eight),
            Depth::Rgba => (ColorType::Rgba, BitDepth::Eight),
        };
        encoder.set_color(colour);
        encoder.set_depth(bits);
        if let Some(len) = shape.depth.palette_len() {
            palette.resize(len, 0);
            encoder.set_palette(palette);
        }
        let mut writer = encoder.write_header().map_err(io::Error::from)?;
        writer.write_chunk(png::chunk::IDAT, &zlib).map_err(io::Error::from)?;
        writer.finish().map_err(io::Error::from)?;
        Ok(file)
    }
}

/// The rows of the file: scaled, packed, and not filtered.
fn rows(shape: Shape, mut samples: Vec<u8>) -> Vec<u8> {
    let per_pixel = (shape.depth as usize).div_ceil(8);
    let bits = (shape.depth as usize).min(8);
    samples.resize(shape.width * shape.height * per_pixel, 0);

    let mut rows = Vec::with_capacity(shape.row_len() * shape.height * shape.down);
    for source in samples.chunks(shape.width * per_pixel) {
        let mut row = vec![0; shape.row_len()];
        let widened = source.chunks(per_pixel).flat_map(|pixel| repeat_n(pixel, shape.across));
        for (index, sample) in widened.flatten().enumerate() {
            row[1 + index * bits / 8] |= sample << (8 - bits) >> (index * bits % 8);
        }
        (0..shape.down).for_each(|_| rows.extend_from_slice(&row));
    }
    rows
}

/// A zlib stream of stored blocks. The `png` crate can write one too, but does not promise where
/// it ends its blocks, and that decides the size.
fn stored(bytes: &[u8]) -> Vec<u8> {
    let blocks = bytes.len().div_ceil(STORED_BLOCK);
    let mut zlib = Vec::with_capacity(6 + 5 * blocks + bytes.len());
    zlib.extend([0x78, 0x01]);
    for (index, block) in bytes.chunks(STORED_BLOCK).enumerate() {
        let len = block.len() as u16;
        zlib.push(u8::from(index + 1 == blocks));
        zlib.extend(len.to_le_bytes());
        zlib.extend((!len).to_le_bytes());
        zlib.extend_from_slice(block);
    }
    zlib.extend(miniz_oxide::mz_adler32_oxide(miniz_oxide::MZ_ADLER32_INIT, bytes).to_be_bytes());
    zlib
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(file: &[u8]) -> Vec<u8> {
        let mut decoder = png::Decoder::new(io::Cursor::new(file));
        decoder.set_transformations(png::Transformations::EXPAND);
        let mut reader = decoder.read_info().unwrap();
        let mut samples = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut samples).unwrap();
        samples
    }

    #[test]
    fn the_size_follows_from_the_shape() {
        // The last two fill one stored block, and just overflow it.
        for (width, height) in [(1, 1), (13, 7), (300, 200), (65_534, 1), (65_535, 1)] {
            let shape = |depth| Shape::new(width, height, depth).unwrap();
            for image in [
                Image::indexed(shape(Depth::Indexed1), &[], Vec::new()),
                Image::indexed(shape(Depth::Indexed4), &[], Vec::new()),
                Image::indexed(shape(Depth::Indexed8), &[], Vec::new()),
                Image::rgb(shape(Depth::Rgb), Vec::new()),
                Image::rgba(shape(Depth::Rgba), Vec::new()),
            ] {
                let len = image.shape.file_len();
                let file = image.encode().unwrap();
                assert_eq!(file.len() as u64, len);
                assert!(decode(&file).iter().all(|&sample| sample == 0));
            }
        }
    }

    #[test]
    fn scaling_repeats_pixels() {
        let (a, b) = ([1, 2, 3], [4, 5, 6]);
        for depth in [Depth::Indexed1, Depth::Indexed4, Depth::Indexed8] {
            let shape = Shape::new(3, 1, depth).unwrap().scaled(3, 2).unwrap();
            let file = Image::indexed(shape, &[a, b], vec![1, 0, 1]).encode().unwrap();
            assert_eq!(file.len() as u64, shape.file_len());
            assert_eq!(decode(&file), [b, b, b, a, a, a, b, b, b].concat().repeat(2));
        }
    }

    #[test]
    fn empty_and_huge_shapes_are_refused() {
        assert!(Shape::new(0, 5, Depth::Rgb).is_err());
        assert!(Shape::new(usize::MAX, 2, Depth::Rgb).is_err());
        assert!(Shape::new(4096, 4096, Depth::Rgb).unwrap().scaled(1, 2).is_err());
    }
}
