//! What each kind of Apple II picture has to say, for its size to be known before it is drawn.

use super::png::{Image, Shape};
use crate::apple::ProdosType;
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem};
use crate::convert::conversion::{AppleFile, Conversion, Size};

/// ProDOS file types.
pub const BIN: u16 = 0x06;
pub const FOT: u16 = 0x08;
pub const PNT: u16 = 0xC0;
pub const PIC: u16 = 0xC1;

pub trait Picture: Sized {
    /// The picture in `file`, if it is of this kind and can be drawn in full.
    fn recognise(kind: ProdosType, file: &AppleFile<'_>) -> Result<Option<Self>>;

    fn shape(&self) -> Result<Shape>;

    fn draw(&self, data: &dyn ReadAt) -> Result<Image>;
}

pub const fn conversion<P: Picture>() -> Conversion {
    Conversion { suffix: ".png", applies: applies::<P>, convert: convert::<P> }
}

fn recognise<P: Picture>(file: &AppleFile<'_>) -> Result<Option<P>> {
    file.attributes.effective_prodos_type().map_or(Ok(None), |kind| P::recognise(kind, file))
}

fn applies<P: Picture>(file: &AppleFile<'_>) -> Result<Option<Size>> {
    let shape = recognise::<P>(file)?.and_then(|picture| picture.shape().ok());
    Ok(shape.map(|shape| Size::Known(shape.file_len())))
}

fn convert<P: Picture>(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let picture = recognise::<P>(file)?.ok_or_else(|| problem!("the file is no whole picture"))?;
    picture.draw(file.data)?.encode()
}
