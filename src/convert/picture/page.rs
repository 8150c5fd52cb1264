//! The 8 KiB page of memory that a hi-res screen shows. A double hi-res screen shows two.

use super::kind::{BIN, FOT};
use super::pack_bytes::Storage;
use super::png::{Depth, Shape};
use crate::apple::ProdosType;
use crate::base::bytes::ReadAt;
use crate::base::error::Result;

pub const LEN: usize = 0x2000;
pub const ROWS: usize = 192;
/// In the dots of double hi-res, which are half as wide as those of hi-res.
pub const WIDTH: usize = 560;

const ROW_LEN: usize = 40;
/// The last bytes of a page are not shown, and are often left off to save a sector.
const SPARE: usize = 8;

pub fn shape() -> Result<Shape> {
    Shape::new(WIDTH, ROWS, Depth::Indexed4)?.scaled(1, 2)
}

pub fn row(page: &[u8], y: usize) -> &[u8] {
    &page[y % 8 * 0x400 + y / 8 % 8 * 0x80 + y / 64 * ROW_LEN..][..ROW_LEN]
}

/// The seven dots of a byte, from the left.
pub fn dots(byte: u8) -> impl Iterator<Item = bool> {
    (0..7).map(move |bit| byte >> bit & 1 == 1)
}

/// How the file holds a screen of so many pages, if it does.
pub fn recognise(kind: ProdosType, data: &dyn ReadAt, pages: usize) -> Result<Option<Storage>> {
    let len = pages * LEN;
    let fits = ((len - SPARE) as u64..=len as u64).contains(&data.len());
    match (kind.file_type, kind.aux_type, pages) {
        (FOT, ..0x4000, _) if fits => Ok(Some(Storage::Plain)),
        // These only say where the file is loaded, and programs are loaded there too.
        (BIN | FOT, 0x2000 | 0x4000, _) if fits => {
            let memory = Storage::Plain.load(data, 0, len)?;
            let (first, second) = memory.split_at(LEN);
            let is_one = second.is_empty() || interleave(first, second);
            Ok((is_one && memory.chunks(LEN).all(looks_drawn)).then_some(Storage::Plain))
        }
        (FOT, 0x4000, 1) | (FOT, 0x4001, 2) => {
            Ok(Storage::if_packed(data, 0, len)?.or(Storage::if_packed(data, 0, len - SPARE)?))
        }
        _ => Ok(None),
    }
}

/// In a picture, rows that are close are more alike than rows that are far apart. Close rows are
/// a kilobyte apart in memory, so code and data seldom are.
fn looks_drawn(page: &[u8]) -> bool {
    /// Not a multiple of any fill pattern's height.
    const FAR: usize = 37;

    let apart = |distance: usize| -> u32 {
        (0..ROWS).map(|y| contrast(row(page, y), row(page, (y + distance) % ROWS))).sum()
    };
    // Dithering alternates rows. Real pictures come to under 60%, and code and data to over 85%.
    100 * apart(1).min(apart(2)) <= 80 * apart(FAR)
}

/// Whether two pages are the alternate columns of one picture, and not two hi-res pictures.
fn interleave(first: &[u8], second: &[u8]) -> bool {
    let (mut between, mut within) = (0, 0);
    for y in 0..ROWS {
        let (first, second) = (row(first, y), row(second, y));
        between += contrast(first, second) + contrast(second, &first[1..]);
        within += contrast(first, &first[1..]) + contrast(second, &second[1..]);
    }
    // One picture comes to under 100%, and two to about 300%.
    100 * between <= 150 * within
}

/// How much two rows differ in brightness, byte by byte.
fn contrast(a: &[u8], b: &[u8]) -> u32 {
    let brightness = |byte: &u8| (byte & 0x7F).count_ones();
    a.iter().zip(b).map(|(a, b)| brightness(a).abs_diff(brightness(b))).sum()
}
