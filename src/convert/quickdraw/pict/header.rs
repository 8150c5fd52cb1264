//! What comes before a picture's first drawing opcode.

use zerocopy::FromBytes;
use zerocopy::big_endian::{I16, U16, U32};

use crate::base::error::{Result, problem};
use crate::convert::picture::png::{Depth, Shape};
use crate::convert::quickdraw::geometry::{Rect, StoredRect};
use crate::convert::quickdraw::reader::Reader;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Version {
    /// Opcodes are bytes.
    One,
    /// Opcodes are words, at even offsets.
    Two,
}

/// The data of `HeaderOp`. The fields after `version` mean this only in extended version 2.
#[derive(FromBytes)]
#[repr(C)]
struct HeaderOp {
    version: I16,
    _reserved: U16,
    horizontal_resolution: U32,
    vertical_resolution: U32,
    source: StoredRect,
    _reserved_2: U32,
}

pub struct Header {
    pub version: Version,
    /// What the picture shows, in the coordinates of its opcodes.
    pub frame: Rect,
    pub shape: Shape,
    pub len: u64,
}

impl Header {
    pub const MAX_LEN: u64 = 64;

    pub fn parse(bytes: &[u8]) -> Result<Self> {
        const HEADER_OP: [u8; 2] = [0x0C, 0x00];
        const EXTENDED: i16 = -2;

        let reader = &mut Reader::new(bytes);
        let (_low_word_of_len, mut frame) = (reader.word()?, Rect::read(reader)?);
        // The version opcode's high byte, and any opcodes that do nothing.
        reader.skip(reader.rest().iter().take_while(|&&byte| byte == 0).count())?;
        let version = match reader.read::<[u8; 2]>()? {
            [0x11, 1] => Version::One,
            [0x11, 2] if reader.byte()? == 0xFF => Version::Two,
            _ => return Err(problem!("the picture has no version").into()),
        };

        let (mut across, mut down) = (1, 1);
        if version == Version::Two && reader.rest().starts_with(&HEADER_OP) {
            reader.skip(HEADER_OP.len())?;
            let header: HeaderOp = reader.read()?;
            if header.version.get() == EXTENDED && !header.source.get().is_empty() {
                frame = header.source.get();
                let (x, y) = (header.horizontal_resolution.get(), header.vertical_resolution.get());
                (across, down) = (stretch(x, y), stretch(y, x));
            }
        }
        let shape = Shape::new(frame.width(), frame.height(), Depth::Rgb)?.scaled(across, down)?;
        Ok(Self { version, frame, shape, len: reader.position() as u64 })
    }
}

/// How often to repeat pixels on an axis whose resolution is below the other's.
fn stretch(resolution: u32, other: u32) -> usize {
    match (f64::from(other) / f64::from(resolution)).round() {
        ratio @ 2.0..=4.0 => ratio as usize,
        _ => 1,
    }
}
