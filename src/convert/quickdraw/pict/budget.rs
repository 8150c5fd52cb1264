//! A bound on the work of drawing, since a few bytes can paint the whole picture.

use std::cell::Cell;

use crate::base::error::{Result, problem};
use crate::base::limits::MAX_DRAWING_STEPS;

/// Steps that are left.
pub struct Budget(Cell<u64>);

impl Budget {
    pub fn new() -> Self {
        Self(Cell::new(MAX_DRAWING_STEPS))
    }

    pub fn spend(&self, steps: u64) -> Result<()> {
        let left = self.0.get().checked_sub(steps);
        self.0.set(left.ok_or_else(|| problem!("the picture takes too long to draw"))?);
        Ok(())
    }

    /// For one row of a shape that has so many edges to consider.
    pub fn spend_on_row(&self, edges: usize) -> Result<()> {
        self.spend(16 + 8 * edges as u64)
    }
}
