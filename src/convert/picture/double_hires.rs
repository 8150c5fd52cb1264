//! The double hi-res screen: 560 by 192 dots, of which any four in a row make a colour.

use std::iter::repeat_n;

use super::colour::{self, BLACK, WHITE};
use super::kind::Picture;
use super::pack_bytes::Storage;
use super::page::{self, ROWS, WIDTH};
use super::png::{Image, Shape};
use crate::apple::ProdosType;
use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::convert::conversion::AppleFile;

/// The dots in one cycle of the colour signal.
const CYCLE: usize = 4;

pub struct DoubleHires(Storage);

impl Picture for DoubleHires {
    fn recognise(kind: ProdosType, file: &AppleFile<'_>) -> Result<Option<Self>> {
        Ok(page::recognise(kind, file.data, 2)?.map(Self))
    }

    fn shape(&self) -> Result<Shape> {
        page::shape()
    }

    fn draw(&self, data: &dyn ReadAt) -> Result<Image> {
        let memory = self.0.load(data, 0, 2 * page::LEN)?;
        let (auxiliary, main) = memory.split_at(page::LEN);
        let mut pixels = Vec::with_capacity(WIDTH * ROWS);
        for y in 0..ROWS {
            let pairs = page::row(auxiliary, y).iter().zip(page::row(main, y));
            let dots: Vec<bool> = pairs.flat_map(|(&a, &b)| [a, b]).flat_map(page::dots).collect();
            draw_row(&dots, &mut pixels);
        }
        Ok(Image::indexed(self.shape()?, &colour::apple_ii(), pixels))
    }
}

fn draw_row(dots: &[bool], pixels: &mut Vec<u8>) {
    let colour_at = |x: usize| -> u8 {
        let start = x.saturating_sub(1).min(WIDTH - CYCLE);
        (start..start + CYCLE).map(|x| u8::from(dots[x]) << ((x + 1) % CYCLE)).sum()
    };
    let mut x = 0;
    for run in dots.chunk_by(|a, b| a == b) {
        // A whole cycle of like dots has no colour, and is drawn with sharp edges.
        if run.len() >= CYCLE {
            pixels.extend(repeat_n(if run[0] { WHITE } else { BLACK }, run.len()));
        } else {
            pixels.extend((x..x + run.len()).map(colour_at));
        }
        x += run.len();
    }
}
