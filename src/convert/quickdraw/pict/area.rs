//! Which pixels a shape covers, row by row.

use std::ops::Range;

use super::budget::row_effort;
use super::region::Region;
use super::spans::Spans;
use crate::convert::quickdraw::geometry::{Point, Rect};

/// 1 in QuickDraw's fixed-point numbers.
const ONE: i64 = 1 << 16;

pub enum Area<'a> {
    /// With corners cut from an oval of this size: none for a rectangle, its own for an oval.
    Rounded(Rect, Point),
    /// The part of a rectangle that a ray from its centre sweeps. Degrees run clockwise from the
    /// top, and are stretched so that 45 is at the corner.
    Wedge {
        bounds: Rect,
        start: i32,
        sweep: i32,
    },
    /// The pen hangs below and to the right of the path.
    Line {
        from: Point,
        to: Point,
        pen: Point,
    },
    Polygon(&'a [Point]),
    Region(&'a Region),
    /// What is left of a region when so much is taken from every side.
    Inset(&'a Region, Point),
    Both(&'a Area<'a>, &'a Area<'a>),
    Without(&'a Area<'a>, &'a Area<'a>),
}

impl Area<'_> {
    pub fn bounds(&self) -> Rect {
        match *self {
            Self::Rounded(bounds, _) | Self::Wedge { bounds, .. } => bounds,
            Self::Line { from, to, pen } => {
                let path = Rect::around(&[from, to]);
                Rect { bottom: path.bottom + pen.y, right: path.right + pen.x, ..path }
            }
            Self::Polygon(corners) => Rect::around(corners),
            Self::Region(region) | Self::Inset(region, _) => region.bounds,
            Self::Both(one, other) => one.bounds().intersection(other.bounds()),
            Self::Without(whole, _) => whole.bounds(),
        }
    }

    /// The most steps that one call of [`Self::row`] takes.
    pub fn row_effort(&self) -> u64 {
        match *self {
            Self::Rounded(..) | Self::Line { .. } => row_effort(0),
            Self::Wedge { bounds, .. } => row_effort(0) + bounds.width() as u64,
            Self::Polygon(corners) => row_effort(corners.len()),
            Self::Region(region) => region.row_effort(),
            // Each near row can add its edges to those that the next one has to consider.
            Self::Inset(region, by) => (2 * by.y as u64 + 1).pow(2) * region.row_effort(),
            Self::Both(one, other) | Self::Without(one, other) => {
                one.row_effort() + other.row_effort()
            }
        }
    }

    /// About the most pixels that it can have in `window`.
    pub fn pixels_in(&self, window: Rect) -> u64 {
        let stroke = |width: i32, height: i32| {
            window.height() as u64 * width as u64 + window.width() as u64 * height as u64
        };
        window.area().min(match *self {
            Self::Line { pen, .. } => stroke(pen.x, pen.y),
            Self::Without(Self::Rounded(whole, _), Self::Rounded(hole, _)) => {
                2 * stroke(hole.left - whole.left, hole.top - whole.top)
            }
            Self::Both(one, other) => one.pixels_in(window).min(other.pixels_in(window)),
            _ => window.area(),
        })
    }

    /// The pixels of row `y`. Only those that are also within [`Self::bounds`] count.
    pub fn row(&self, y: i32) -> Spans {
        match *self {
            Self::Rounded(bounds, oval) => Spans::of(rounded(bounds, oval, y)),
            Self::Wedge { bounds, start, sweep } => wedge(bounds, start, sweep, y),
            Self::Line { from, to, .. } if from.x == to.x || from.y == to.y => {
                Spans::of(self.bounds().columns())
            }
            Self::Line { from, to, pen } => Spans::of(slanted(from, to, pen, y)),
            Self::Polygon(corners) => {
                let sides = corners.iter().zip(corners.iter().cycle().skip(1));
                let crossing = sides.filter(|(from, to)| (from.y <= y) != (to.y <= y));
                let edges = crossing.map(|(&from, &to)| slanted(from, to, Point::default(), y));
                Spans::from_edges(edges.map(|edge| edge.start).collect())
            }
            Self::Region(region) => region.row(y),
            Self::Inset(region, by) => {
                let near = y - by.y..=y + by.y;
                near.fold(region.row(y), |spans, y| spans.and(&region.row(y))).inset(by.x)
            }
            Self::Both(one, other) => one.row(y).and(&other.row(y)),
            Self::Without(whole, hole) => whole.row(y).without(&hole.row(y)),
        }
    }
}

/// A pixel is inside an oval if its centre is.
fn rounded(bounds: Rect, oval: Point, y: i32) -> Range<i32> {
    if !bounds.rows().contains(&y) {
        return 0..0;
    }
    let width = f64::from(oval.x.clamp(0, bounds.width() as i32));
    let height = f64::from(oval.y.clamp(0, bounds.height() as i32));
    let from_end = f64::from((y - bounds.top).min(bounds.bottom - 1 - y)) + 0.5;
    if 2.0 * from_end >= height {
        return bounds.columns();
    }
    let rise = 1.0 - 2.0 * from_end / height;
    let cut = (width / 2.0 * (1.0 - (1.0 - rise * rise).sqrt())).round() as i32;
    bounds.left + cut..bounds.right - cut
}

fn wedge(bounds: Rect, start: i32, sweep: i32, y: i32) -> Spans {
    let (start, sweep) = (start + sweep.min(0), sweep.abs());
    if sweep == 0 || sweep >= 360 {
        return Spans::of(if sweep == 0 { 0..0 } else { bounds.columns() });
    }
    // A pixel's centre, from -1 to 1.
    let unit = |at: i32, side: Range<i32>| {
        f64::from(2 * at + 1 - side.start - side.end) / f64::from(side.end - side.start)
    };
    let down = unit(y, bounds.rows());
    let rays = [start, start + sweep].map(|degrees| f64::from(degrees).to_radians().sin_cos());
    let mut edges = Vec::new();
    for x in bounds.left..=bounds.right {
        let across = unit(x, bounds.columns());
        let [past_start, past_end] = rays.map(|(sin, cos)| across * cos + down * sin >= 0.0);
        let is_swept = if sweep <= 180 { past_start && !past_end } else { past_start || !past_end };
        if (is_swept && x < bounds.right) != (edges.len() % 2 == 1) {
            edges.push(x);
        }
    }
    Spans::from_edges(edges)
}

/// The columns that a pen covers in row `y`, rounded as QuickDraw rounds them. The ends are in
/// different rows.
fn slanted(from: Point, to: Point, pen: Point, y: i32) -> Range<i32> {
    let (top, bottom) = if from.y < to.y { (from, to) } else { (to, from) };
    let slope = i64::from(bottom.x - top.x) * ONE / i64::from(bottom.y - top.y);
    let path = i64::from(top.x) * ONE + ONE / 2 + (slope >> 1) + slope * i64::from(y - top.y);
    // The pen's bottom is this far behind its top.
    let lag = slope * i64::from(pen.y);
    let (left, right) = match slope {
        ONE.. => (-lag, -ONE),
        0.. => (slope - lag, 0),
        _ if slope >= -ONE => (0, slope - lag),
        _ => (ONE, -lag),
    };
    let column = |offset: i64| ((path + offset) >> 16).clamp(-ONE, ONE) as i32;
    column(left)..column(right) + pen.x
}
