//! The file that an AppleDouble header's Data Pathname names.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::dir::Dir;
use super::entry::Entry;
use super::{Tree, member_names};
use crate::base::error::Result;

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
    for path in candidates(tree, top, beside, pathname).into_iter().filter(|path| path != header) {
        if let Some(entry) = open(tree, top, beside, &path)? {
            return Ok(Some(Target { entry, path }));
        }
    }
    Ok(None)
}

/// That path, in each way that it could be meant, and then its last component beside the header.
fn candidates(tree: &Tree, top: &Dir, beside: &Path, pathname: &str) -> Vec<PathBuf> {
    let spell = |component: &str| match (component, top.as_source()) {
        ("" | "." | "..", _) => component.to_owned(),
        (_, Some(_)) => component.replace('/', ":"),
        (_, None) => member_names::tamed(component).replace('/', ":"),
    };
    // GS/OS and the Mac separate with colons, and MS-DOS with backslashes. A name may hold the
    // others, so the one that comes first is the likeliest.
    let mut separators = ['/', '\\', ':'].map(|mark| (pathname.find(mark), mark));
    separators.sort_unstable();
    let separators = separators.into_iter().filter_map(|(place, mark)| place.map(|_| mark));

    let mut paths = Vec::from_iter((!pathname.contains('/')).then(|| beside.join(spell(pathname))));
    let mut last_resorts = Vec::new();
    for separator in separators {
        let components: Vec<_> = pathname.split(separator).map(spell).collect();
        let from = |start: &Path| {
            components.iter().try_fold(start.to_owned(), |mut path, component| match &**component {
                "" | "." => Some(path),
                ".." => path.pop().then_some(path),
                name => Some(path.join(name)),
            })
        };
        paths.extend(from(beside).filter(|_| !pathname.starts_with('/')));
        if pathname.starts_with(separator) {
            let absolute = from(Path::new("/")).unwrap_or_default();
            paths.extend(absolute.strip_prefix(tree.source.path()).map(Path::to_owned));
            paths.extend(from(Path::new("")));
        }
        last_resorts.extend(components.last().map(|last| beside.join(last)));
    }
    paths.extend(last_resorts);
    paths.retain(|path| path.file_name().is_some());
    paths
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
