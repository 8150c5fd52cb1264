//! Regions: any set of pixels, stored as the rows at which it changes.

use super::budget::{Budget, row_effort};
use super::spans::Spans;
use crate::base::error::{Result, problem};
use crate::convert::quickdraw::geometry::Rect;
use crate::convert::quickdraw::reader::Reader;

pub struct Region {
    pub bounds: Rect,
    /// Each holds from its row down to that of the next.
    bands: Vec<(i32, Spans)>,
    /// In any one row.
    most_edges: usize,
}

impl Region {
    pub fn rectangle(bounds: Rect) -> Self {
        Self { bounds, bands: vec![(bounds.top, Spans::of(bounds.columns()))], most_edges: 2 }
    }

    pub fn read(reader: &mut Reader<'_>, budget: &mut Budget) -> Result<Self> {
        const END: i32 = 0x7FFF;
        let (bounds, mut rows) = read_bounded(reader)?;
        if rows.rest().is_empty() {
            return Ok(Self::rectangle(bounds));
        }
        let mut bands = vec![(i32::MIN, Spans::default())];
        while let y @ ..END = rows.integer()? {
            let mut changes = Vec::new();
            while let x @ ..END = rows.integer()? {
                changes.push(x);
            }
            let (above, spans) = &bands[bands.len() - 1];
            if y < *above || changes.len() % 2 == 1 {
                return Err(problem!("a region in the picture is damaged").into());
            }
            budget.spend(row_effort(spans.edge_count() + changes.len()))?;
            bands.push((y, spans.xor(&Spans::from_edges(changes))));
        }
        let most_edges = bands.iter().map(|(_, spans)| spans.edge_count()).max().unwrap_or(0);
        Ok(Self { bounds, bands, most_edges })
    }

    pub fn row_effort(&self) -> u64 {
        row_effort(self.most_edges)
    }

    pub fn row(&self, y: i32) -> Spans {
        let above = &self.bands[..self.bands.partition_point(|&(top, _)| top <= y)];
        let band = above.last().filter(|_| self.bounds.rows().contains(&y));
        band.map(|(_, spans)| spans.clone()).unwrap_or_default()
    }
}

/// The bounds and the rest of a region or a polygon, whose length counts itself.
pub fn read_bounded<'a>(reader: &mut Reader<'a>) -> Result<(Rect, Reader<'a>)> {
    let len = usize::from(reader.word()?);
    let mut rest = Reader::new(reader.take(len.saturating_sub(2))?);
    Ok((Rect::read(&mut rest)?, rest))
}
