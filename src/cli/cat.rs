//! `applefs cat`.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use super::locate::{Located, locate_file};
use super::output::Progress;
use crate::base::failure::{At, Failure};
use crate::tree::View;

pub fn run(path: &Path, view: View) -> Result<(), Failure> {
    let Located { node, .. } = locate_file(path, view)?;
    let file = node.data_file().at(path)?.ok_or_else(|| match node.format() {
        Some(_) => Failure::at(
            path,
            "is an archive; 'applefs ls' lists it, and ..original inside it has its bytes",
        ),
        None if node.is_folder() => Failure::at(path, "is a folder; 'applefs ls' lists it"),
        None => Failure::at(path, "is not a regular file"),
    })?;
    let mut output = io::stdout().lock();
    let progress = if output.is_terminal() { Progress::hidden() } else { Progress::new() };
    progress.meter().copy(&file, path, |bytes| output.write_all(bytes).map_err(Failure::output))?;
    output.flush().map_err(Failure::output)
}
