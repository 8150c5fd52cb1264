//! The state of a graphics port, and the calls that draw in it.

use super::area::Area;
use super::budget::Budget;
use super::canvas::{Brush, Canvas};
use super::ink::{Colours, Ink, Source};
use super::region::Region;
use super::spans::Spans;
use crate::base::error::{Result, problem};
use crate::convert::quickdraw::geometry::{Point, Rect};

const PATTERN_COPY: u16 = 8;
const PATTERN_XOR: u16 = 10;
/// A pen mode that hides a shape from all but a PostScript printer.
const POSTSCRIPT_ONLY: u16 = 23;

/// What is done to a shape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    Frame,
    Paint,
    Erase,
    Invert,
    Fill,
}

pub struct Port<'a> {
    pub clip: Region,
    pub colours: Colours,
    pub pen_size: Point,
    pub pen_mode: u16,
    pub pen_pattern: Source<'a>,
    pub fill_pattern: Source<'a>,
    pub background_pattern: Source<'a>,
    /// Whether the next inversion is to use the highlight colour.
    pub highlights: bool,
    pub budget: Budget,
    frame: Rect,
    is_blank: bool,
    canvas: Option<&'a mut Canvas>,
}

impl<'a> Port<'a> {
    pub fn new(frame: Rect, budget: Budget, canvas: Option<&'a mut Canvas>) -> Self {
        Self {
            clip: Region::rectangle(Rect::EVERYTHING),
            colours: Colours::INITIAL,
            pen_size: Point { x: 1, y: 1 },
            pen_mode: PATTERN_COPY,
            pen_pattern: Source::BLACK,
            fill_pattern: Source::BLACK,
            background_pattern: Source::WHITE,
            highlights: false,
            budget,
            frame,
            is_blank: true,
            canvas,
        }
    }

    pub fn is_blank(&self) -> bool {
        self.is_blank
    }

    /// The bounds of what the clip lets through.
    pub fn visible(&self) -> Rect {
        self.frame.intersection(self.clip.bounds)
    }

    pub fn move_origin(&mut self, by: Point) -> Result<()> {
        self.frame = self.frame.moved(by);
        if self.frame.top.abs().max(self.frame.left.abs()) > 1 << 20 {
            return Err(problem!("the picture's origin is out of range").into());
        }
        Ok(())
    }

    pub fn line(&mut self, from: Point, to: Point) -> Result<()> {
        self.apply(Verb::Frame, &Area::Line { from, to, pen: self.pen_size })
    }

    /// A rectangle with rounded corners, or the part of it that is in `wedge`.
    pub fn rounded(
        &mut self,
        verb: Verb,
        rect: Rect,
        oval: Point,
        wedge: Option<&Area<'_>>,
    ) -> Result<()> {
        let pen = self.pen_size;
        let inner_oval = Point { x: oval.x - 2 * pen.x, y: oval.y - 2 * pen.y };
        let (whole, inside) =
            (Area::Rounded(rect, oval), Area::Rounded(rect.inset(pen), inner_oval));
        let area = if verb == Verb::Frame { &Area::Without(&whole, &inside) } else { &whole };
        match wedge {
            Some(wedge) => self.apply(verb, &Area::Both(area, wedge)),
            None => self.apply(verb, area),
        }
    }

    /// A frame is closed only if the last corner repeats the first.
    pub fn polygon(&mut self, verb: Verb, corners: &[Point]) -> Result<()> {
        match verb {
            Verb::Frame => corners.windows(2).try_for_each(|side| self.line(side[0], side[1])),
            _ => self.apply(verb, &Area::Polygon(corners)),
        }
    }

    pub fn region(&mut self, verb: Verb, region: &Region) -> Result<()> {
        let (whole, inside) = (Area::Region(region), Area::Inset(region, self.pen_size));
        match verb {
            Verb::Frame => self.apply(verb, &Area::Without(&whole, &inside)),
            _ => self.apply(verb, &whole),
        }
    }

    fn apply(&mut self, verb: Verb, area: &Area<'_>) -> Result<()> {
        let (source, mode) = match verb {
            Verb::Frame if self.pen_size.x <= 0 || self.pen_size.y <= 0 => return Ok(()),
            Verb::Frame | Verb::Paint if self.pen_mode == POSTSCRIPT_ONLY => return Ok(()),
            Verb::Frame | Verb::Paint => (self.pen_pattern.clone(), self.pen_mode),
            Verb::Erase => (self.background_pattern.clone(), PATTERN_COPY),
            Verb::Invert => (Source::BLACK, PATTERN_XOR),
            Verb::Fill => (self.fill_pattern.clone(), PATTERN_COPY),
        };
        self.mark(area, source, mode)
    }

    /// Its cost is worked out from its outline, so that a listing need visit no row.
    pub fn mark(&mut self, area: &Area<'_>, source: Source<'a>, mode: u16) -> Result<()> {
        if std::mem::take(&mut self.highlights) && mode | PATTERN_COPY == PATTERN_XOR {
            return Err(problem!("the picture uses the highlight colour").into());
        }
        let bounds = area.bounds().intersection(self.visible());
        if bounds.is_empty() {
            return Ok(());
        }
        let (preparation, per_pixel) = source.effort();
        let per_row = self.clip.row_effort() + area.row_effort();
        self.budget.spend(per_row.saturating_mul(bounds.height() as u64))?;
        self.budget.spend(preparation + per_pixel * area.pixels_in(bounds))?;
        let ink = Ink::new(source, mode, self.colours)?;
        self.is_blank = false;

        let Some(canvas) = &mut self.canvas else { return Ok(()) };
        let (brush, columns) = (Brush::new(&ink), Spans::of(bounds.columns()));
        for y in bounds.rows() {
            let spans = area.row(y).and(&self.clip.row(y)).and(&columns);
            spans.iter().for_each(|span| canvas.paint(self.frame, y, span, &brush));
        }
        Ok(())
    }
}
