//! The pixels of a picture while it is drawn.

use std::ops::Range;

use super::ink::{Ink, Source};
use crate::convert::picture::png::{Rgb, Shape};
use crate::convert::quickdraw::colour::{BLACK, MONOCHROME, WHITE};
use crate::convert::quickdraw::geometry::Rect;
use crate::convert::quickdraw::pixmap::Pixmap;

pub struct Canvas(Vec<Rgb>);

impl Canvas {
    pub fn new(shape: Shape) -> Self {
        Self(vec![WHITE; shape.width() * shape.height()])
    }

    pub fn into_pixels(self) -> Vec<Rgb> {
        self.0
    }

    /// Paints `columns` of row `y`, which lie within `frame`, the place of the canvas.
    pub fn paint(&mut self, frame: Rect, y: i32, columns: Range<i32>, brush: &Brush<'_>) {
        let start =
            (y - frame.top) as usize * frame.width() + (columns.start - frame.left) as usize;
        for (x, pixel) in columns.zip(&mut self.0[start..]) {
            if let Some(colour) = brush.colour_at(x, y) {
                *pixel = brush.ink.mix(colour, *pixel);
            }
        }
    }
}

/// Ink whose pixels, if it has any, are decoded.
pub struct Brush<'a> {
    ink: &'a Ink<'a>,
    pixels: Vec<Rgb>,
}

impl<'a> Brush<'a> {
    pub fn new(ink: &'a Ink<'a>) -> Self {
        let pixels = match &ink.source {
            Source::Pattern(_) | Source::Solid(_) => Vec::new(),
            Source::Tile(pixmap) | Source::Copy { pixmap, .. } => pixmap.decode(),
        };
        Self { ink, pixels }
    }

    fn colour_at(&self, x: i32, y: i32) -> Option<Rgb> {
        match &self.ink.source {
            Source::Pattern(rows) => {
                Some(MONOCHROME[usize::from(rows[(y & 7) as usize] << (x & 7) >> 7)])
            }
            Source::Solid(colour) => Some(*colour),
            Source::Tile(pixmap) => {
                let (width, height) = (pixmap.bounds().width(), pixmap.bounds().height());
                let (x, y) = (x.rem_euclid(width as i32), y.rem_euclid(height as i32));
                Some(self.pixels[y as usize * width + x as usize])
            }
            Source::Copy { pixmap, from, to } => {
                let (left, right) = covered(x, to.columns(), from.columns());
                let (top, bottom) = covered(y, to.rows(), from.rows());
                self.merged(pixmap, Rect { top, left, bottom, right })
            }
        }
    }

    /// One colour for a block of the source. Black wins in a bitmap, so that thin lines survive.
    fn merged(&self, pixmap: &Pixmap<'_>, block: Rect) -> Option<Rgb> {
        let bounds = pixmap.bounds();
        let block = block.intersection(bounds);
        let row = |y: i32| {
            let start = (y - bounds.top) as usize * bounds.width();
            &self.pixels[start + (block.left - bounds.left) as usize..][..block.width()]
        };
        let mut pixels = block.rows().flat_map(row);
        match block.area() {
            0 => None,
            1 => Some(row(block.top)[0]),
            _ if pixmap.is_monochrome() => {
                Some(MONOCHROME[usize::from(pixels.any(|&p| p == BLACK))])
            }
            count => {
                let add =
                    |sums: [u64; 3], pixel: &Rgb| [0, 1, 2].map(|n| sums[n] + u64::from(pixel[n]));
                Some(pixels.fold([0; 3], add).map(|sum| (sum / count) as u8))
            }
        }
    }
}

/// The start and end of the part of `from` that pixel `at` of `to` shows.
fn covered(at: i32, to: Range<i32>, from: Range<i32>) -> (i32, i32) {
    let (offset, to_len, from_len) = ((at - to.start) as u64, to.len() as u64, from.len() as u64);
    let scale = |halves: u64| from.start + (halves * from_len / (2 * to_len)) as i32;
    if from_len > to_len {
        (scale(2 * offset), scale(2 * offset + 2))
    } else {
        let nearest = scale(2 * offset + 1);
        (nearest, nearest + 1)
    }
}
