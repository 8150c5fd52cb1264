//! Writes cells as CSV that no spreadsheet program will run.

use std::io;

use crate::base::error::Result;

pub struct Grid {
    writer: csv::Writer<Vec<u8>>,
    /// Of the row that is being written.
    cells: usize,
}

impl Grid {
    pub fn new() -> Self {
        // Naming it as the comment sign has `;` quoted, for importers that also split there.
        let writer =
            csv::WriterBuilder::new().flexible(true).comment(Some(b';')).from_writer(Vec::new());
        Self { writer, cells: 0 }
    }

    /// Columns come in order, and those left out are empty. `text` has no control characters.
    pub fn put(&mut self, column: usize, text: &str) -> Result<()> {
        self.fill_to(column)?;
        if could_be_formula(text) { self.push(&format!("'{text}")) } else { self.push(text) }
    }

    pub fn end_row(&mut self, width: usize) -> Result<()> {
        self.fill_to(width)?;
        self.cells = 0;
        Ok(self.writer.write_record(None::<&str>).map_err(io::Error::from)?)
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        Ok(self.writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
    }

    fn fill_to(&mut self, column: usize) -> Result<()> {
        (self.cells..column).try_for_each(|_| self.push(""))
    }

    fn push(&mut self, text: &str) -> Result<()> {
        self.cells += 1;
        Ok(self.writer.write_field(text).map_err(io::Error::from)?)
    }
}

fn could_be_formula(text: &str) -> bool {
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
    let is_negative_number = text.starts_with('-') && text.parse().is_ok_and(f64::is_finite);
    text.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) && !is_negative_number
}
