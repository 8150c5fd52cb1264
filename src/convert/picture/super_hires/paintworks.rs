//! Paintworks pictures: one palette, and packed lines in 320 mode whose number is not recorded.

use super::lines::{self, Control, LINE_LEN, PALETTE_LEN, Palettes, WIDTH};
use crate::apple::ProdosType;
use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::convert::conversion::AppleFile;
use crate::convert::picture::kind::{PNT, Picture};
use crate::convert::picture::pack_bytes::{self, Storage};
use crate::convert::picture::png::{Image, Shape};

/// After the palette, a background colour and sixteen patterns.
const PIXELS_AT: u64 = 0x222;

/// Every picture is a page of this height.
const PAGE: usize = 396;
/// Some files hold only the top of it. With any other number of lines, a file was cut short.
const SHORTER: [usize; 2] = [200, 280];
/// A few lines can follow a page, which are no part of it.
const MOST_LINES: usize = PAGE + 8;

pub struct Paintworks {
    stored_lines: usize,
}

impl Picture for Paintworks {
    fn recognise(kind: ProdosType, file: &AppleFile<'_>) -> Result<Option<Self>> {
        if kind != ProdosType::new(PNT, 0) {
            return Ok(None);
        }
        let packed = pack_bytes::read(file.data, PIXELS_AT, PAGE * LINE_LEN)?;
        let is_page = (PAGE..=MOST_LINES).contains(&(pack_bytes::unpacked_len(&packed) / LINE_LEN));
        let is_exactly = |height: &usize| pack_bytes::holds(&packed, height * LINE_LEN);
        let height = is_page.then_some(PAGE).or_else(|| SHORTER.into_iter().find(is_exactly));
        Ok(height.map(|stored_lines| Self { stored_lines }))
    }

    fn shape(&self) -> Result<Shape> {
        Palettes::Shared.shape(WIDTH, PAGE)
    }

    fn draw(&self, data: &dyn ReadAt) -> Result<Image> {
        let colours = lines::colours(&data.read_up_to(0, PALETTE_LEN as u64)?);
        let pixels = Storage::Packed.load(data, PIXELS_AT, self.stored_lines * LINE_LEN)?;
        let lines = pixels.chunks(LINE_LEN).map(|line| (Control::default(), line));
        Ok(Palettes::Shared.draw(self.shape()?, &colours, lines))
    }
}
