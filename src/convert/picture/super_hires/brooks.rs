//! Screens of 3,200 colours in John Brooks's format, which has a palette for each line.

use super::lines::{
    self, COLOURS, Control, HEIGHT, LINE_LEN, PALETTE_LEN, PIXELS_LEN, Palettes, WIDTH,
};
use crate::apple::ProdosType;
use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::convert::conversion::AppleFile;
use crate::convert::picture::kind::{BIN, PIC, PNT, Picture};
use crate::convert::picture::pack_bytes::Storage;
use crate::convert::picture::png::{Image, Shape};

const PALETTES_LEN: usize = HEIGHT * PALETTE_LEN;

/// `APP`, with high bits.
const PACKED_SIGNATURE: [u8; 4] = *b"\xC1\xD0\xD0\0";

pub struct Brooks {
    storage: Storage,
    pixels_at: u64,
    palettes_at: u64,
}

impl Brooks {
    const PLAIN: Self =
        Self { storage: Storage::Plain, pixels_at: 0, palettes_at: PIXELS_LEN as u64 };
    const PACKED: Self = Self {
        storage: Storage::Packed,
        pixels_at: (PACKED_SIGNATURE.len() + PALETTES_LEN) as u64,
        palettes_at: PACKED_SIGNATURE.len() as u64,
    };
}

impl Picture for Brooks {
    fn recognise(kind: ProdosType, file: &AppleFile<'_>) -> Result<Option<Self>> {
        let is_named = |end| matches!(kind.file_type, BIN | PIC | PNT) && file.name.ends_with(end);
        if kind == ProdosType::new(PIC, 2) || is_named(b".3200") {
            let is_whole = file.data.len() == (PIXELS_LEN + PALETTES_LEN) as u64;
            Ok(is_whole.then_some(Self::PLAIN))
        } else if is_named(b".3201") && file.data.read(0)? == Some(PACKED_SIGNATURE) {
            let storage = Storage::if_packed(file.data, Self::PACKED.pixels_at, PIXELS_LEN)?;
            Ok(storage.map(|_| Self::PACKED))
        } else {
            Ok(None)
        }
    }

    fn shape(&self) -> Result<Shape> {
        Palettes::PerLine.shape(WIDTH, HEIGHT)
    }

    fn draw(&self, data: &dyn ReadAt) -> Result<Image> {
        let mut colours = lines::colours(&data.read_up_to(self.palettes_at, PALETTES_LEN as u64)?);
        // Each palette is stored with its last colour first.
        colours.chunks_mut(COLOURS).for_each(<[_]>::reverse);
        let pixels = self.storage.load(data, self.pixels_at, PIXELS_LEN)?;
        let lines = pixels.chunks(LINE_LEN).map(|line| (Control::default(), line));
        Ok(Palettes::PerLine.draw(self.shape()?, &colours, lines))
    }
}
