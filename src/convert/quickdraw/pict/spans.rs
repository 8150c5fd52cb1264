//! Sets of pixels in one row.

use std::ops::Range;

/// The ascending columns at which a row passes into the set, and out of it again.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spans(Vec<i32>);

impl Spans {
    pub fn of(columns: Range<i32>) -> Self {
        if columns.is_empty() { Self::default() } else { Self(vec![columns.start, columns.end]) }
    }

    /// From edges in any order. Two in one place cancel.
    pub fn from_edges(mut edges: Vec<i32>) -> Self {
        edges.sort_unstable();
        let odd = edges.chunk_by(i32::eq).filter(|same| same.len() % 2 == 1);
        Self(odd.map(|same| same[0]).collect())
    }

    pub fn edge_count(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Range<i32>> {
        self.0.as_chunks().0.iter().map(|&[start, end]| start..end)
    }

    pub fn and(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a && b)
    }

    pub fn xor(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a != b)
    }

    pub fn without(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a && !b)
    }

    /// With `by` pixels, which is not negative, taken from both ends of each span.
    pub fn inset(&self, by: i32) -> Self {
        let spans = self.iter().map(|span| [span.start + by, span.end - by]);
        Self(spans.filter(|[start, end]| start < end).flatten().collect())
    }

    fn combine(&self, other: &Self, keeps: impl Fn(bool, bool) -> bool) -> Self {
        let mut edges = Vec::new();
        // After an odd number of a set's edges, the row is inside it.
        let (mut mine, mut theirs) = (0, 0);
        while let Some(x) = self.0.get(mine).into_iter().chain(other.0.get(theirs)).min() {
            mine += usize::from(self.0.get(mine) == Some(x));
            theirs += usize::from(other.0.get(theirs) == Some(x));
            if keeps(mine % 2 == 1, theirs % 2 == 1) != (edges.len() % 2 == 1) {
                edges.push(*x);
            }
        }
        Self(edges)
    }
}
