//! Points and rectangles. Coordinates name the lines between pixels, and `y` grows downward.

use std::ops::Range;

use zerocopy::FromBytes;
use zerocopy::big_endian::I16;

use super::reader::Reader;
use crate::base::error::Result;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Point {
    pub x: i32,
    pub y: i32,
}

impl Point {
    pub fn read(reader: &mut Reader<'_>) -> Result<Self> {
        Ok(Self { y: reader.integer()?, x: reader.integer()? })
    }
}

#[derive(Clone, Copy, FromBytes)]
#[repr(C)]
pub struct StoredRect([I16; 4]);

impl StoredRect {
    pub fn get(self) -> Rect {
        let [top, left, bottom, right] = self.0.map(|side| side.get().into());
        Rect { top, left, bottom, right }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub top: i32,
    pub left: i32,
    pub bottom: i32,
    pub right: i32,
}

impl Rect {
    pub const EVERYTHING: Self = Self { top: -32768, left: -32768, bottom: 32767, right: 32767 };

    pub fn read(reader: &mut Reader<'_>) -> Result<Self> {
        reader.read().map(StoredRect::get)
    }

    /// The smallest that has all of `points` in it or on its border.
    pub fn around(points: &[Point]) -> Self {
        let (xs, ys) = (points.iter().map(|point| point.x), points.iter().map(|point| point.y));
        Self {
            top: ys.clone().min().unwrap_or(0),
            left: xs.clone().min().unwrap_or(0),
            bottom: ys.max().unwrap_or(0),
            right: xs.max().unwrap_or(0),
        }
    }

    pub fn rows(self) -> Range<i32> {
        self.top..self.bottom
    }

    pub fn columns(self) -> Range<i32> {
        self.left..self.right
    }

    pub fn width(self) -> usize {
        self.columns().len()
    }

    pub fn height(self) -> usize {
        self.rows().len()
    }

    pub fn area(self) -> u64 {
        self.width() as u64 * self.height() as u64
    }

    pub fn is_empty(self) -> bool {
        self.area() == 0
    }

    pub fn intersection(self, other: Self) -> Self {
        Self {
            top: self.top.max(other.top),
            left: self.left.max(other.left),
            bottom: self.bottom.min(other.bottom),
            right: self.right.min(other.right),
        }
    }

    pub fn inset(self, by: Point) -> Self {
        Self {
            top: self.top + by.y,
            left: self.left + by.x,
            bottom: self.bottom - by.y,
            right: self.right - by.x,
        }
    }

    pub fn moved(self, by: Point) -> Self {
        Self {
            top: self.top + by.y,
            left: self.left + by.x,
            bottom: self.bottom + by.y,
            right: self.right + by.x,
        }
    }
}
