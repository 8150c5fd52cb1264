//! Standard output, and progress on a terminal.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::base::failure::{At, Failure};
use crate::base::text::printable_path;
use crate::tree::Node;

const COPY_LEN: u64 = 256 << 10;

pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut output = BufWriter::new(io::stdout().lock());
    write(&mut output).and_then(|()| output.flush()).map_err(Failure::output)
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print(|output| {
        serde_json::to_writer_pretty(&mut *output, value)?;
        writeln!(output)
    })
}

/// The bytes read so far and the file at hand, on standard error if that is a terminal.
pub struct Progress {
    bar: ProgressBar,
    has_complained: bool,
}

impl Progress {
    pub fn new() -> Self {
        let style =
            ProgressStyle::with_template("{spinner} {bytes} at {bytes_per_sec}  {wide_msg}");
        let bar = ProgressBar::new_spinner()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        Self { bar: bar.with_finish(ProgressFinish::AndClear), has_complained: false }
    }

    pub fn hidden() -> Self {
        Self { bar: ProgressBar::hidden(), has_complained: false }
    }

    /// Keeps the progress line out of the way of other output.
    pub fn aside<T>(&self, work: impl FnOnce() -> T) -> T {
        self.bar.suspend(work)
    }

    /// Names something that went wrong, without stopping the command.
    pub fn complain(&mut self, complaint: impl Display) {
        self.has_complained = true;
        let _ = self.aside(|| writeln!(io::stderr(), "applefs: {complaint}"));
    }

    /// Fails if anything was complained of.
    pub fn finish(self) -> Result<(), Failure> {
        if self.has_complained { Err(Failure::Reported) } else { Ok(()) }
    }

    pub fn meter(&self) -> Meter {
        Meter((!self.bar.is_hidden()).then(|| self.bar.clone()))
    }
}

/// Reads files on any thread, and shows that as progress.
pub struct Meter(Option<ProgressBar>);

impl Meter {
    /// Passes all the bytes of `file`, which is at `path`, to `write`.
    pub fn copy(
        &self,
        file: &Node,
        path: &Path,
        mut write: impl FnMut(&[u8]) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        self.show(path);
        let mut buffer = vec![0; file.stat().size.clamp(4096, COPY_LEN) as usize];
        let mut offset = 0;
        loop {
            match file.read(offset, &mut buffer).at(path)? {
                0 => return Ok(()),
                len => {
                    write(&buffer[..len])?;
                    self.advance(len);
                    offset += len as u64;
                }
            }
        }
    }

    /// Like [`Self::copy`] and quicker, but the bytes are verified only once it has succeeded.
    pub fn pour(
        &self,
        file: &Node,
        path: &Path,
        mut write: impl FnMut(&[u8]) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let Some(content) = file.content().filter(|_| file.source_file().is_none()) else {
            return self.copy(file, path, |bytes| write(bytes).at(path));
        };
        self.show(path);
        let mut sink = |bytes: &[u8]| {
            self.advance(bytes.len());
            Ok(write(bytes)?)
        };
        content.pour(&mut sink).at(path)
    }

    fn advance(&self, len: usize) {
        if let Some(bar) = &self.0 {
            bar.inc(len as u64);
        }
    }

    fn show(&self, path: &Path) {
        if let Some(bar) = &self.0 {
            bar.set_message(printable_path(path));
        }
    }
}
