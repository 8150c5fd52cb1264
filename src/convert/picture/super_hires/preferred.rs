//! Apple Preferred Format: named blocks, of which `MAIN` holds a picture of any size.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, KnownLayout};

use super::lines::{self, Control, PALETTE_LEN, PIXELS_PER_BYTE, Palettes};
use crate::apple::ProdosType;
use crate::base::bytes::{ReadAt, pascal_string};
use crate::base::error::Result;
use crate::base::limits::MAX_PREFERRED;
use crate::convert::conversion::AppleFile;
use crate::convert::picture::kind::{PNT, Picture};
use crate::convert::picture::pack_bytes;
use crate::convert::picture::png::{Image, Shape};

#[derive(Clone, Copy, FromBytes, Immutable, KnownLayout)]
#[repr(C)]
struct Mode {
    control: Control,
    /// Anything else is not a mode of the screen.
    zero: u8,
}

/// Palettes follow, then the number of lines, an entry for each, and the lines.
#[derive(FromBytes)]
#[repr(C)]
struct MainHeader {
    master_mode: Mode,
    pixels_per_line: U16,
}

#[derive(FromBytes, Immutable, KnownLayout)]
#[repr(C)]
struct LineEntry {
    packed_len: U16,
    mode: Mode,
}

struct Line {
    control: Control,
    packed: Vec<u8>,
}

pub struct Preferred {
    /// In the pixels of 640 mode.
    width: usize,
    lines: Vec<Line>,
    palettes: Palettes,
    palette_bytes: Vec<u8>,
}

impl Picture for Preferred {
    fn recognise(kind: ProdosType, file: &AppleFile<'_>) -> Result<Option<Self>> {
        if kind != ProdosType::new(PNT, 2) || file.data.len() > MAX_PREFERRED {
            return Ok(None);
        }
        Ok(Self::parse(&file.data.read_up_to(0, MAX_PREFERRED)?))
    }

    fn shape(&self) -> Result<Shape> {
        self.palettes.shape(self.width, self.lines.len())
    }

    fn draw(&self, _: &dyn ReadAt) -> Result<Image> {
        let len = self.width.div_ceil(PIXELS_PER_BYTE);
        let lines = self.lines.iter().map(|line| {
            let mut bytes = pack_bytes::unpack(&line.packed, len);
            // Some programs leave out a last byte that is only partly used.
            bytes.resize(len, bytes.last().copied().unwrap_or(0));
            (line.control, bytes)
        });
        Ok(self.palettes.draw(self.shape()?, &lines::colours(&self.palette_bytes), lines))
    }
}

impl Preferred {
    fn parse(file: &[u8]) -> Option<Self> {
        let (header, rest) = MainHeader::read_from_prefix(block(file, b"MAIN")?).ok()?;
        let (shared, rest) = split_palettes(rest)?;
        let lines = read_lines(rest)?;

        let (palettes, palette_bytes, needed) = match block(file, b"MULTIPAL") {
            Some(block) => (Palettes::PerLine, split_palettes(block)?.0, lines.len()),
            None => {
                let last = lines.iter().map(|line| line.control.palette()).max()?;
                (Palettes::Shared, shared, usize::from(last) + 1)
            }
        };
        let palette_bytes = palette_bytes.get(..needed * PALETTE_LEN)?.to_vec();
        Some(Self { width: width(&header, &lines)?, lines, palettes, palette_bytes })
    }
}

/// As much as the file has of the first block with this name.
fn block<'a>(mut file: &'a [u8], name: &[u8]) -> Option<&'a [u8]> {
    loop {
        let (len, _) = U32::read_from_prefix(file).ok()?;
        let (block, rest) = file.split_at(file.len().min(len.get() as usize));
        let named = block.get(size_of::<U32>()..)?;
        if pascal_string(named)? == name {
            return Some(&named[1 + name.len()..]);
        }
        file = rest;
    }
}

/// The palettes after a count of them, and what follows.
fn split_palettes(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (count, rest) = U16::read_from_prefix(bytes).ok()?;
    rest.split_at_checked(usize::from(count.get()) * PALETTE_LEN)
}

fn read_lines(bytes: &[u8]) -> Option<Vec<Line>> {
    let (count, rest) = U16::read_from_prefix(bytes).ok()?;
    let (entries, mut rest) =
        <[LineEntry]>::ref_from_prefix_with_elems(rest, count.get().into()).ok()?;
    let line = |entry: &LineEntry| {
        let packed = rest.split_off(..usize::from(entry.packed_len.get()))?;
        (entry.mode.zero == 0)
            .then(|| Line { control: entry.mode.control, packed: packed.to_vec() })
    };
    entries.iter().map(line).collect()
}

/// The header counts the pixels of one mode or the other, and its master mode can be wrong about
/// which. So this is the first reading that the lines agree with, and are long enough for.
fn width(header: &MainHeader, lines: &[Line]) -> Option<usize> {
    let stated = usize::from(header.pixels_per_line.get());
    let master_is_640 = header.master_mode.control.is_640();
    let master_is_wrong = lines.iter().all(|line| line.control.is_640() != master_is_640);
    let shortest = lines.iter().map(|line| pack_bytes::unpacked_len(&line.packed)).min()?;
    let readings = [
        (!master_is_640 || master_is_wrong).then_some(2 * stated),
        (master_is_640 || master_is_wrong).then_some(stated),
    ];
    readings.into_iter().flatten().find(|width| (width / PIXELS_PER_BYTE).max(1) <= shortest)
}
