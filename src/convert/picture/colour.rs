//! The colours of the Apple IIgs.

use super::png::Rgb;

/// The sixteen colours of the older screens, in lo-res order, as IIgs Technical Note 63 gives them.
const APPLE_II: [u16; 16] = [
    0x000, 0xD03, 0x009, 0xD2D, 0x072, 0x555, 0x22F, 0x6AF, 0x850, 0xF60, 0xAAA, 0xF98, 0x1D0,
    0xFF0, 0x4F9, 0xFFF,
];

/// Places in [`apple_ii`].
pub const BLACK: u8 = 0;
pub const PURPLE: u8 = 3;
pub const BLUE: u8 = 6;
pub const ORANGE: u8 = 9;
pub const GREEN: u8 = 12;
pub const WHITE: u8 = 15;

pub fn apple_ii() -> [Rgb; 16] {
    APPLE_II.map(rgb)
}

/// From a word of the form `$0RGB`.
pub fn rgb(word: u16) -> Rgb {
    [8, 4, 0].map(|shift| (word >> shift & 0xF) as u8 * 0x11)
}
