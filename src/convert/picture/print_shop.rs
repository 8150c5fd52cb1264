//! The clip art of The Print Shop: 88 by 52 dots, in one plane of black or three of colour.

use super::colour;
use super::kind::{BIN, Picture};
use super::png::{Depth, Image, Shape};
use crate::apple::ProdosType;
use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::convert::conversion::AppleFile;

const WIDTH: usize = 88;
const HEIGHT: usize = 52;
const PLANE_LEN: usize = WIDTH / 8 * HEIGHT;

/// The file type of all that the IIgs version saves.
const PRINT_SHOP_GS: u16 = 0xF8;

#[derive(Clone, Copy)]
pub enum Graphic {
    Monochrome,
    /// Yellow, then red, then blue.
    Colour,
}

impl Graphic {
    fn len(self) -> u64 {
        match self {
            Self::Monochrome => PLANE_LEN as u64,
            Self::Colour => 3 * PLANE_LEN as u64,
        }
    }

    /// By a dot's bits, of which the first plane's is the highest.
    fn inks(self) -> &'static [u16] {
        match self {
            Self::Monochrome => &[0xFFF, 0x000],
            Self::Colour => &[0xFFF, 0x00F, 0xF00, 0xC0C, 0xFF0, 0x0F0, 0xF60, 0x000],
        }
    }
}

impl Picture for Graphic {
    fn recognise(kind: ProdosType, file: &AppleFile<'_>) -> Result<Option<Self>> {
        let graphic = match (kind.file_type, kind.aux_type, file.data.len()) {
            (BIN, 0x4800 | 0x5800 | 0x6800 | 0x7800, 572 | 576) | (PRINT_SHOP_GS, 0xC313, _) => {
                Self::Monochrome
            }
            (PRINT_SHOP_GS, 0xC323, _) => Self::Colour,
            _ => return Ok(None),
        };
        Ok((file.data.len() >= graphic.len()).then_some(graphic))
    }

    fn shape(&self) -> Result<Shape> {
        Shape::new(WIDTH, HEIGHT, Depth::Indexed4)?.scaled(2, 3)
    }

    fn draw(&self, data: &dyn ReadAt) -> Result<Image> {
        let planes = data.read_up_to(0, self.len())?;
        let ink_at = |dot: usize| {
            let bits = planes.chunks_exact(PLANE_LEN).map(|plane| plane[dot / 8] >> (7 - dot % 8));
            bits.fold(0, |ink, bit| ink << 1 | bit & 1)
        };
        let palette: Vec<_> = self.inks().iter().copied().map(colour::rgb).collect();
        Ok(Image::indexed(self.shape()?, &palette, (0..WIDTH * HEIGHT).map(ink_at).collect()))
    }
}
