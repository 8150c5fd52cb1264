//! A copy of the screen's memory, plain or packed.

use super::lines::{self, Control, HEIGHT, LINE_LEN, PIXELS_LEN, Palettes, WIDTH};
use crate::apple::ProdosType;
use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::convert::conversion::AppleFile;
use crate::convert::picture::kind::{PIC, PNT, Picture};
use crate::convert::picture::pack_bytes::Storage;
use crate::convert::picture::png::{Image, Shape};

/// The pixels come first, then a control byte for each line, then sixteen palettes.
const CONTROLS: usize = PIXELS_LEN;
const PALETTES: usize = 0x7E00;
const LEN: usize = 0x8000;

/// The aux type of a `PIC` file that holds QuickDraw II's commands instead.
const DRAWING: u32 = 0x0001;

pub struct Screen(Storage);

impl Picture for Screen {
    fn recognise(kind: ProdosType, file: &AppleFile<'_>) -> Result<Option<Self>> {
        let storage = match (kind.file_type, kind.aux_type) {
            (PIC, DRAWING) => None,
            (PIC, _) => (file.data.len() == LEN as u64).then_some(Storage::Plain),
            // The aux type should be 1, but some have the 0 of Paintworks.
            (PNT, 0 | 1) => Storage::if_packed(file.data, 0, LEN)?,
            _ => None,
        };
        Ok(storage.map(Self))
    }

    fn shape(&self) -> Result<Shape> {
        Palettes::Shared.shape(WIDTH, HEIGHT)
    }

    fn draw(&self, data: &dyn ReadAt) -> Result<Image> {
        let memory = self.0.load(data, 0, LEN)?;
        let controls = memory[CONTROLS..].iter().copied().map(Control);
        let lines = controls.zip(memory[..PIXELS_LEN].chunks(LINE_LEN));
        Ok(Palettes::Shared.draw(self.shape()?, &lines::colours(&memory[PALETTES..]), lines))
    }
}
