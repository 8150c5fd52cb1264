//! A PICT file or resource as a PNG.

use super::budget::Budget;
use super::canvas::Canvas;
use super::header::Header;
use super::opcodes::Player;
use super::port::Port;
use crate::apple::OsType;
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem, split_damage};
use crate::base::limits::{MAX_CONVERTED, MIB};
use crate::convert::conversion::{Conversion, ResourceConversion, ResourceType, Size};
use crate::convert::picture::png::Image;

const PICT: OsType = OsType(*b"PICT");
/// A file starts with 512 bytes for its application's use, unless it is a resource saved as it was.
const STARTS_IN_FILE: &[u64] = &[512, 0];

pub static FILE: Conversion = Conversion {
    suffix: ".png",
    applies: |file| match file.attributes.finder {
        Some(info) if info.file_type() == PICT => size(file.data, STARTS_IN_FILE),
        _ => Ok(None),
    },
    convert: |file| draw(file.data, STARTS_IN_FILE),
};

pub static RESOURCE: ResourceConversion = ResourceConversion {
    suffix: ".png",
    applies: |resource| match resource.kind {
        ResourceType::Mac(PICT) => size(resource.bytes, &[0]),
        _ => Ok(None),
    },
    convert: |resource| draw(resource.bytes, &[0]),
};

struct Picture {
    header: Header,
    opcodes: Vec<u8>,
}

impl Picture {
    fn read(bytes: &dyn ReadAt, starts: &[u64]) -> Result<Self> {
        if bytes.len() > MAX_CONVERTED {
            return Err(problem!("the picture is longer than {} MiB", MAX_CONVERTED / MIB).into());
        }
        for &start in starts {
            if let Ok(header) = Header::parse(&bytes.read_up_to(start, Header::MAX_LEN)?) {
                return Ok(Self {
                    opcodes: bytes.read_up_to(start + header.len, MAX_CONVERTED)?,
                    header,
                });
            }
        }
        Err(problem!("the picture has no PICT header that can be used").into())
    }

    /// Without a canvas, this only finds out whether the picture can be drawn.
    fn play(&self, canvas: Option<&mut Canvas>) -> Result<()> {
        let port = Port::new(self.header.frame, Budget::new(), canvas);
        Player::new(&self.opcodes, self.header.version, port).play()
    }
}

fn size(bytes: &dyn ReadAt, starts: &[u64]) -> Result<Option<Size>> {
    let rehearsed = Picture::read(bytes, starts)
        .and_then(|picture| picture.play(None).map(|()| picture.header.shape));
    Ok(split_damage(rehearsed)?.ok().map(|shape| Size::Known(shape.file_len())))
}

fn draw(bytes: &dyn ReadAt, starts: &[u64]) -> Result<Vec<u8>> {
    let picture = Picture::read(bytes, starts)?;
    let mut canvas = Canvas::new(picture.header.shape);
    picture.play(Some(&mut canvas))?;
    Image::rgb(picture.header.shape, canvas.into_pixels()).encode()
}
