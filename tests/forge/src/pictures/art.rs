//! Pictures and a sound that are fit to be shown.

use std::f32::consts::TAU;
use std::iter::successors;

use super::iigs::{Palette, SuperHires};
use super::{apple2, sound};

/// A smooth line between -1 and 1 that does not seem to repeat.
fn ridge(x: f32) -> f32 {
    0.6 * x.sin() + 0.3 * (2.3 * x + 1.0).sin() + 0.1 * (5.9 * x).sin()
}

/// True at about one place in `rarity`.
fn speck(x: usize, y: usize, rarity: u32) -> bool {
    let mixed = (x as u32 * 331 + y as u32 * 92_821).wrapping_mul(0x9E37_79B1);
    ((mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B) >> 12).is_multiple_of(rarity)
}

/// What to add to a level before it is rounded down, so that bands of colour blend.
fn dither(column: usize, row: usize) -> f32 {
    [[0.0, 0.5], [0.75, 0.25]][row % 2][column % 2]
}

/// A hi-res screen, `$06/2000`: a ringed planet over a green moon.
pub fn planet() -> Vec<u8> {
    let [black, green, purple, white, orange, blue] = [0, 1, 2, 3, 5, 6];
    apple2::hires(|column, row| {
        let (x, y) = (column as f32 - 150.0, row as f32 - 70.0);
        let (along, across) = (0.96 * x - 0.28 * y, 0.28 * x + 0.96 * y);
        let (on_globe, ring) = (x.hypot(y) < 48.0, along.hypot(4.2 * across));
        match ring {
            _ if y > 92.0 + 7.0 * ridge(x / 19.0) => green,
            _ if y > 76.0 + 12.0 * ridge(x / 27.0 + 2.0) => purple,
            66.0..88.0 if !on_globe || across > 0.0 => blue,
            93.0..101.0 if !on_globe || across > 0.0 => white | 4,
            _ if on_globe && ridge(across / 4.0) > 0.5 => white | 4,
            _ if on_globe => orange,
            _ if speck(column / 2, row, 230) => white,
            _ => black,
        }
    })
}

/// A double hi-res screen, `$06/2000`: a balloon over hills.
pub fn balloon() -> Vec<u8> {
    let [dark_green, sky, brown, green, white] = [4, 7, 8, 12, 15];
    let stripes = [1, 9, 13, 15, 13, 9, 1];
    let puffs =
        [(-85.0, -8.0), (-68.0, -15.0), (-50.0, -7.0), (-67.0, -4.0), (108.0, 36.0), (126.0, 40.0)];
    apple2::double_hires(|column, row| {
        let (x, y) = (2.0 * column as f32 - 130.0, row as f32 - 58.0);
        let radius = match y {
            ..28.0 => (46.0 * 46.0 - y * y).max(0.0).sqrt(),
            28.0..60.0 => 36.5 - 0.85 * (y - 28.0),
            _ => 0.0,
        };
        match (x.abs(), y) {
            _ if x.abs() < radius => stripes[(3.5 + 3.49 * x / radius) as usize],
            (..9.0, 70.0..82.0) | (5.0..9.0, 60.0..70.0) => brown,
            _ if y > 114.0 + 9.0 * ridge(x / 40.0) => green,
            _ if y > 98.0 + 12.0 * ridge(x / 31.0 + 4.0) => dark_green,
            _ if puffs.iter().any(|(at_x, at_y)| (x - at_x).hypot(1.7 * (y - at_y)) < 19.0) => {
                white
            }
            _ => sky,
        }
    })
}

/// A Super Hi-Res screen, `$C1/0000`: the sun going down behind a lake.
pub fn sunset() -> Vec<u8> {
    const SHORE: f32 = 136.0;
    const PALETTE: Palette = [
        0x114, 0x225, 0x426, 0x637, 0x837, 0xA47, 0xC56, 0xE65, 0xF84, 0xFA4, 0xFC5, 0xFFB, 0x536,
        0x324, 0x112, 0xFFF,
    ];
    let [sun, far_hills, near_hills, bank, star] = [11, 12, 13, 14, 15];
    let picture = SuperHires::new((320, 200), vec![PALETTE], |column, row| {
        let (x, y) = (column as f32, row as f32);
        if y > 200.0 - (x - 190.0).powi(2) / 1100.0 + 3.0 * ridge(x / 9.0) {
            return bank;
        }
        let depth = (y - SHORE).max(0.0);
        let (x, y) = (x + depth / 5.0 * ridge(1.3 * y), y - 2.1 * depth);
        let from_sun = (x - 190.0).hypot(1.15 * (y - 98.0));
        let glow = y / 15.0 + (2.5 - from_sun / 40.0).max(0.0) - depth / 40.0;
        match from_sun {
            _ if y > SHORE - (x - 190.0).abs() / 7.0 + 7.0 * ridge(x / 14.0) => near_hills,
            _ if y > 116.0 - (x - 190.0).abs() / 6.0 + 10.0 * ridge(x / 21.0 + 3.0) => far_hills,
            ..24.0 => sun,
            _ if y < 44.0 && speck(column, row, 260) => star,
            _ => (glow + dither(column, row)).min(10.0) as u8,
        }
    });
    picture.screen()
}

/// A Super Hi-Res picture of a Julia set.
pub fn fractal() -> SuperHires {
    const PALETTE: Palette = [
        0x002, 0x013, 0x025, 0x037, 0x059, 0x07B, 0x19C, 0x4BD, 0x8DE, 0xCEE, 0xFFD, 0xFE8, 0xFC4,
        0xF92, 0xD61, 0x931,
    ];
    SuperHires::new((320, 200), vec![PALETTE], |column, row| {
        let start = ((column as f32 - 160.0) / 100.0, (row as f32 - 100.0) / 100.0);
        let next = |&(x, y): &(f32, f32)| Some((x * x - y * y - 0.8, 2.0 * x * y + 0.17));
        let orbit = successors(Some(start), next).take(150);
        let steps = orbit.take_while(|(x, y)| x * x + y * y < 4.0).count();
        (1.5 * (steps as f32).sqrt() - 1.5 + dither(column, row)).min(15.0) as u8
    })
}

/// A Super Hi-Res screen, `$C1/0000`: a red marble on a chequered floor.
pub fn marble() -> Vec<u8> {
    const HORIZON: f32 = 84.0;
    const PALETTE: Palette = [
        0x36C, 0x58D, 0x8AE, 0xACF, 0xDEF, 0x300, 0x601, 0x911, 0xC22, 0xE44, 0xF98, 0xFFF, 0xDDC,
        0x354, 0x777, 0x122,
    ];
    let [red, tiles, shaded_tiles] = [5, 12, 14];
    let picture = SuperHires::new((320, 200), vec![PALETTE], |column, row| {
        let (x, y, dither) = (column as f32 - 160.0, row as f32, dither(column, row));
        let (across, down) = (x / 62.0, (y - 100.0) / 62.0);
        if across.hypot(down) < 1.0 {
            let out = (1.0 - across * across - down * down).max(0.0).sqrt();
            let light = (0.71 * out - 0.45 * across - 0.54 * down).max(0.0);
            return red + (3.8 * light + 3.0 * light.powi(40) + dither).min(6.0) as u8;
        }
        if y < HORIZON + 10.0 + 4.0 * dither {
            return (4.0 * y / HORIZON + dither).min(4.0) as u8;
        }
        let square = (1.8 * x / (y - HORIZON) + 0.5).floor() + (420.0 / (y - HORIZON)).floor();
        let is_shaded = (x - 26.0).hypot(4.0 * (y - 158.0)) < 72.0;
        square.rem_euclid(2.0) as u8 + if is_shaded { shaded_tiles } else { tiles }
    });
    picture.screen()
}

/// A Print Shop GS graphic, `$F8/C323`: a boat under sail.
pub fn sailboat() -> Vec<u8> {
    let [paper, blue, red, yellow, orange, black] = [0, 1, 2, 4, 6, 7];
    apple2::print_shop_colour(|column, row| {
        let (x, y) = (column as f32 - 44.0, 1.5 * row as f32);
        match (x, y) {
            _ if (y - 72.0 - 2.0 * (x / 3.0).sin()).abs() < 0.9 => paper,
            _ if y > 65.5 + 2.0 * (x / 3.0).sin() => blue,
            (_, 57.0..) if x.abs() < 88.0 - y => black,
            (0.0..2.0, 3.0..57.0) => black,
            (3.0.., ..54.0) if x < 0.6 * (y - 2.0) => [red, orange][row / 5 % 2],
            (..-1.0, ..54.0) if -x < 0.6 * (y - 12.0) => red,
            _ if (x + 29.0).hypot(y - 14.0) < 10.0 => yellow,
            _ => paper,
        }
    })
}

/// A `snd ` resource: four rising notes of a bell.
pub fn chime() -> Vec<u8> {
    let sample = |index: u16| {
        let note = |(pitch, start): (f32, f32)| {
            let time = (f32::from(index) / 22_254.5 - start).max(0.0);
            (TAU * pitch * time).sin() * (-4.0 * time).exp()
        };
        let notes = [(523.3, 0.0), (659.3, 0.14), (784.0, 0.28), (1046.5, 0.42)];
        (128.0 + 55.0 * notes.map(note).iter().sum::<f32>()) as u8
    };
    sound::format_1(&sound::standard(sound::RATE_22K, &(0..33_000).map(sample).collect::<Vec<_>>()))
}
