//! MacPaint documents: one page of black and white.

use super::colour::MONOCHROME;
use super::packbits::Runs;
use super::pixmap::indices;
use crate::apple::OsType;
use crate::base::error::{Result, problem};
use crate::convert::conversion::{AppleFile, Conversion, Size};
use crate::convert::picture::png::{Depth, Image, Shape};

pub static MACPAINT: Conversion = Conversion { suffix: ".png", applies, convert };

/// A version, which is often garbage, and the patterns of the tool palette.
const HEADER_LEN: u64 = 512;
const ROW_LEN: usize = 72;
const ROWS: usize = 720;
const PAGE_LEN: usize = ROW_LEN * ROWS;
/// What a transfer can add to the end of a file.
const MAX_PADDING: usize = 1024;

fn shape() -> Result<Shape> {
    Shape::new(ROW_LEN * 8, ROWS, Depth::Indexed1)
}

/// At worst, each byte is a run of its own.
fn packed(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    file.data.read_up_to(HEADER_LEN, (2 * PAGE_LEN + MAX_PADDING) as u64)
}

/// Any bytes unpack to something. In a page, the runs also end where each row does, or at least
/// where both the page and the file do.
fn is_a_page(packed: &[u8]) -> bool {
    let mut runs = Runs { rest: packed, unit: 1 };
    let (mut len, mut keeps_to_rows) = (0, true);
    while len < PAGE_LEN
        && let Some(run) = runs.next()
    {
        keeps_to_rows &= len % ROW_LEN + run.unpacked_len() <= ROW_LEN;
        len += run.unpacked_len();
    }
    len == PAGE_LEN && (keeps_to_rows || runs.rest.len() < MAX_PADDING)
}

fn applies(file: &AppleFile<'_>) -> Result<Option<Size>> {
    let is_typed = file.attributes.finder.is_some_and(|info| info.file_type() == OsType(*b"PNTG"));
    Ok((is_typed && is_a_page(&packed(file)?)).then_some(Size::Known(shape()?.file_len())))
}

fn convert(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let packed = packed(file)?;
    if !is_a_page(&packed) {
        return Err(problem!("the MacPaint picture does not unpack to a page").into());
    }
    let page = Runs { rest: &packed, unit: 1 }.unpack(PAGE_LEN);
    Image::indexed(shape()?, &MONOCHROME, indices(&page, 1).collect()).encode()
}
