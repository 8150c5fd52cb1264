//! The file that an AppleDouble header's Data Pathname names.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::Tree;
use super::dir::Dir;
use super::entry::Entry;
use crate::error::Result;

pub struct Target {
    pub entry: Entry,
    /// From the top of SOURCE or of the archive.
    pub path: PathBuf,
}

/// Follows `pathname` from a header at `header`, never above `top` or through a symbolic link.
pub fn follow(tree: &Tree, top: &Dir, header: &Path, pathname: &str) -> Result<Option<Target>> {
    // The files beside a SOURCE that is one archive are not in SOURCE.
    if tree.only.is_some() && top.as_source().is_some() {
        return Ok(None);
    }
    let beside = header.parent().unwrap_or(Path::new(""));
    for path in
        candidates(tree, beside, pathname).into_iter().flatten().filter(|path| path != header)
    {
        if let Some(entry) = open(tree, top, beside, &path)? {
            return Ok(Some(Target { entry, path }));
        }
    }
    Ok(None)
}

/// That path, in each way that it could be meant, and then its last component beside the header.
fn candidates(tree: &Tree, beside: &Path, pathname: &str) -> [Option<PathBuf>; 4] {
    // GS/OS and the Mac separate with colons, and MS-DOS with backslashes.
    let separator =
        ['/', '\\', ':'].into_iter().find(|&separator| pathname.contains(separator)).unwrap_or('/');
    let from = |start: &Path| {
        pathname.split(separator).try_fold(
            start.to_owned(),
            |mut path, component| match component {
                "" | "." => Some(path),
                ".." => path.pop().then_some(path),
                name => Some(path.join(name)),
            },
        )
    };
    let is_absolute = pathname.starts_with(separator);
    let last = pathname.rsplit(separator).next().filter(|last| !matches!(*last, "" | "." | ".."));
    [
        from(beside).filter(|_| !pathname.starts_with('/')),
        from(Path::new("/"))
            .and_then(|path| Some(path.strip_prefix(tree.source.path()).ok()?.to_owned()))
            .filter(|_| is_absolute),
        from(Path::new("")).filter(|_| is_absolute),
        last.map(|last| beside.join(last)),
    ]
}

fn open(tree: &Tree, top: &Dir, beside: &Path, path: &Path) -> Result<Option<Entry>> {
    let mut dir = top.clone();
    let mut gates = Vec::new();
    for name in path.parent().into_iter().flatten() {
        let Some(subdir) = dir.subdir(tree, name.as_bytes())? else {
            return Ok(None);
        };
        dir = subdir;
        if !beside.starts_with(dir.path()) {
            gates.push(dir.stat().access);
        }
    }
    let entry = dir.probe(tree, path.file_name().map_or(b"", OsStr::as_bytes))?;
    Ok(entry.filter(|entry| entry.data().is_some()).map(|mut entry| {
        entry.stat.access =
            gates.into_iter().fold(entry.stat.access, |access, gate| access.behind(gate));
        entry
    }))
}
