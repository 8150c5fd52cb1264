//! The hi-res screen: 280 by 192 dots, whose colours come from their places and their neighbours.

use super::colour::{self, BLACK, BLUE, GREEN, ORANGE, PURPLE, WHITE};
use super::kind::Picture;
use super::pack_bytes::Storage;
use super::page::{self, ROWS, WIDTH};
use super::png::{Image, Shape};
use crate::apple::ProdosType;
use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::convert::conversion::AppleFile;

pub struct Hires(Storage);

impl Picture for Hires {
    fn recognise(kind: ProdosType, file: &AppleFile<'_>) -> Result<Option<Self>> {
        Ok(page::recognise(kind, file.data, 1)?.map(Self))
    }

    fn shape(&self) -> Result<Shape> {
        page::shape()
    }

    fn draw(&self, data: &dyn ReadAt) -> Result<Image> {
        let memory = self.0.load(data, 0, page::LEN)?;
        let pixels = (0..ROWS).flat_map(|y| draw_row(page::row(&memory, y))).collect();
        Ok(Image::indexed(self.shape()?, &colour::apple_ii(), pixels))
    }
}

fn draw_row(bytes: &[u8]) -> [u8; WIDTH] {
    let dots: Vec<bool> = bytes.iter().copied().flat_map(page::dots).collect();
    let is_lit = |x: usize| dots.get(x) == Some(&true);
    // A byte's high bit moves its dots half a dot to the right, and so changes their colours.
    let delay = |x: usize| usize::from(bytes[x / 7] >> 7);
    let hue = |x: usize| [[PURPLE, GREEN], [BLUE, ORANGE]][delay(x)][x % 2];
    let own_colour = |x: usize| match is_lit(x) {
        false => BLACK,
        true if is_lit(x.wrapping_sub(1)) || is_lit(x + 1) => WHITE,
        true => hue(x),
    };

    let mut pixels = [BLACK; WIDTH];
    for x in 0..dots.len() {
        let colour = match [x.wrapping_sub(1), x, x + 1].map(own_colour) {
            [BLACK, BLACK, _] | [_, BLACK, BLACK] => BLACK,
            // A dark dot between lit ones takes their colour, so that colours look solid.
            [WHITE, BLACK, WHITE] => hue(x - 1),
            [WHITE, BLACK, colour] | [colour, BLACK, _] | [_, colour, _] => colour,
        };
        // The third pixel is seen only where the next dot is late.
        pixels[2 * x + delay(x)..(2 * x + 3).min(WIDTH)].fill(colour);
    }
    pixels
}
