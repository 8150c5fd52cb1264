//! A bound on the work of drawing, since a few bytes can paint the whole picture.

use crate::base::error::{Result, problem};
use crate::base::limits::MAX_DRAWING_STEPS;

/// Steps that are left.
pub struct Budget(u64);

impl Budget {
    pub fn new() -> Self {
        Self(MAX_DRAWING_STEPS)
    }

    pub fn spend(&mut self, steps: u64) -> Result<()> {
        let left = self.0.checked_sub(steps);
        self.0 = left.ok_or_else(|| problem!("the picture takes too long to draw"))?;
        Ok(())
    }
}

/// The steps for one row of a shape that has so many edges to consider.
pub fn row_effort(edges: usize) -> u64 {
    16 + 8 * edges as u64
}
