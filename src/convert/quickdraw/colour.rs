//! Stored colours, and the Macintosh's standard ones.

use super::reader::Reader;
use crate::base::error::{Result, problem};
use crate::convert::picture::png::Rgb;

pub const BLACK: Rgb = [0; 3];
pub const WHITE: Rgb = [0xFF; 3];
const YELLOW: Rgb = [0xFC, 0xF3, 0x05];
const RED: Rgb = [0xDD, 0x08, 0x06];
const MAGENTA: Rgb = [0xF2, 0x08, 0x84];
const BLUE: Rgb = [0x00, 0x00, 0xD4];
const CYAN: Rgb = [0x02, 0xAB, 0xEA];

pub const MONOCHROME: [Rgb; 2] = [WHITE, BLACK];

const SIXTEEN: [Rgb; 16] = [
    WHITE,
    YELLOW,
    [0xFF, 0x64, 0x02],
    RED,
    MAGENTA,
    [0x46, 0x00, 0xA5],
    BLUE,
    CYAN,
    [0x1F, 0xB7, 0x14],
    [0x00, 0x64, 0x11],
    [0x56, 0x2C, 0x05],
    [0x90, 0x71, 0x3A],
    [0xC0; 3],
    [0x80; 3],
    [0x40; 3],
    BLACK,
];

/// The system's palette for pixels of 1, 4 or 8 bits.
pub fn standard_palette(depth: usize) -> Vec<Rgb> {
    match depth {
        1 => MONOCHROME.into(),
        4 => SIXTEEN.into(),
        _ => {
            // A cube that stops short of black, then four ramps of the levels that it skips.
            let cube = (0..215).map(|n| [n / 36, n / 6 % 6, n % 6].map(|step| 0xFF - step * 0x33));
            let levels = (1..15).rev().filter(|level| level % 3 != 0).map(|level| level * 0x11);
            let ramp = |hue: Rgb| levels.clone().map(move |level| hue.map(|on| on * level));
            let ramps = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]].into_iter().flat_map(ramp);
            cube.chain(ramps).chain([BLACK]).collect()
        }
    }
}

/// One of the eight colours that QuickDraw had before there were colour screens.
pub fn classic(code: u32) -> Result<Rgb> {
    Ok(match code {
        30 => WHITE,
        33 => BLACK,
        69 => YELLOW,
        137 => MAGENTA,
        205 => RED,
        273 => CYAN,
        341 => [0x00, 0x80, 0x11],
        409 => BLUE,
        _ => return Err(problem!("the picture uses the unknown colour {code}").into()),
    })
}

/// An `RGBColor`, which has 16 bits for each component.
pub fn read(reader: &mut Reader<'_>) -> Result<Rgb> {
    Ok(reader.read::<[[u8; 2]; 3]>()?.map(|[high, _]| high))
}

/// A `ColorTable`, as a palette for pixels of `depth` bits, which is at most 8.
pub fn read_table(reader: &mut Reader<'_>, depth: usize) -> Result<Vec<Rgb>> {
    const OF_A_DEVICE: u16 = 0x8000;
    let (_seed, flags, last) = (reader.long()?, reader.word()?, reader.integer()?);
    let entries =
        (0..=last).map(|_| Ok((reader.word()?, read(reader)?))).collect::<Result<Vec<_>>>()?;
    if entries.is_empty() {
        return Err(problem!("the picture has an empty colour table").into());
    }
    // Some programs number no entry, and do not set the flag that says so.
    let in_order = flags & OF_A_DEVICE != 0 || entries.iter().all(|&(value, _)| value == 0);
    let mut palette = vec![BLACK; 1 << depth];
    for (position, (value, colour)) in entries.into_iter().enumerate() {
        if let Some(slot) = palette.get_mut(if in_order { position } else { value.into() }) {
            *slot = colour;
        }
    }
    Ok(palette)
}
