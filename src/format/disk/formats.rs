//! The formats that a disk can have: that of its one volume, or that of having several.

use super::assembly;
use super::survey::{self, Disk};
use crate::base::error::{Result, problem};
use crate::format::{Candidate, Format};

/// The name of the format of a disk with several volumes, which `--formats` does not take.
pub const SEVERAL_VOLUMES: &str = "disk";

macro_rules! disk {
    ($name:expr, $title:expr) => {
        Format {
            name: $name,
            title: $title,
            extensions: &[],
            is_wrapper: false,
            suspects: survey::suspects,
            confirms: |file| Ok(format_of(file)?.is_some_and(|format| format.title == $title)),
            parse: |file| {
                let disk = find(file)?.ok_or_else(|| problem!("It holds no file system."))?;
                assembly::assemble(disk, file, |file| {
                    find(file)?.map_or(Ok(Vec::new()), |disk| assembly::audit(disk, file))
                })
            },
        }
    };
}

/// It also stands for a disk whose volumes are not known yet.
pub static ANY: Format = disk!(SEVERAL_VOLUMES, SEVERAL_VOLUMES);

pub static FORMATS: &[&Format] = &[
    &disk!("dos", "DOS 3.3"),
    &disk!("prodos", "ProDOS"),
    &disk!("hfs", "HFS"),
    &disk!("mfs", "MFS"),
    &disk!("pascal", "Pascal"),
    &disk!("cpm", "CP/M"),
    &disk!("dos", "DOS 3.2"),
    &ANY,
];

/// The disk in a file, if it has a volume of a file system that is on.
fn find(file: &Candidate<'_>) -> Result<Option<Disk>> {
    let is_on = |title: &str| {
        FORMATS.iter().any(|format| format.title == title && file.chosen.contains(&format.name))
    };
    survey::survey(file, &is_on)
}

/// Which of [`FORMATS`] a file has. One survey settles that for all of them.
pub fn format_of(file: &Candidate<'_>) -> Result<Option<&'static Format>> {
    Ok(find(file)?.and_then(|disk| match &disk.volumes[..] {
        [(_, only)] => FORMATS.iter().copied().find(|format| format.title == only.title),
        _ => Some(&ANY),
    }))
}
