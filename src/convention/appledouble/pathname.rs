//! The file that an AppleDouble header's Data Pathname names.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use crate::base::error::Result;
use crate::catalogue::{Catalogue, Cookie, Entry, Recorded, member_names};
use crate::convention::folder::Folder;
use crate::format::DataPathname;

pub struct Target {
    pub entry: Entry,
    /// From the top of SOURCE or of the archive.
    pub path: PathBuf,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Case {
    Exact,
    Ignored,
}

/// Follows `pathname` from a header at `header`, never above the top of `folder` or through a
/// symbolic link.
pub fn follow(folder: &Folder, header: &Path, pathname: &DataPathname) -> Result<Option<Target>> {
    if folder.scope.is_one_archive && folder.is_in_source() {
        return Ok(None);
    }
    let beside = header.parent().unwrap_or(Path::new(""));
    let paths = candidates(folder, beside, &pathname.text);
    for case in [Case::Exact].into_iter().chain(pathname.ignores_case.then_some(Case::Ignored)) {
        for path in &paths {
            if let Some(target) =
                open(folder, beside, path, case)?.filter(|found| found.path != header)
            {
                return Ok(Some(target));
            }
        }
    }
    Ok(None)
}

/// That path, in each way that it could be meant, and then its last component beside the header.
fn candidates(folder: &Folder, beside: &Path, pathname: &str) -> Vec<PathBuf> {
    let spell = |component: &str| match (component, folder.is_in_source()) {
        ("" | "." | "..", _) => component.to_owned(),
        (_, true) => component.replace('/', ":"),
        (_, false) => member_names::legible(component).replace('/', ":"),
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
            paths.extend(absolute.strip_prefix(&folder.scope.source_path).map(Path::to_owned));
            paths.extend(from(Path::new("")));
        }
        last_resorts.extend(components.last().map(|last| beside.join(last)));
    }
    paths.extend(last_resorts);
    paths.retain(|path| path.file_name().is_some());
    paths
}

fn open(folder: &Folder, beside: &Path, path: &Path, case: Case) -> Result<Option<Target>> {
    let mut catalogue = folder.top_catalogue().clone();
    let mut gates = Vec::new();
    for name in path.parent().into_iter().flatten() {
        let entry = find(&*catalogue, name.as_bytes(), case)?;
        let Some(inside) = entry.as_ref().and_then(Entry::inside) else {
            return Ok(None);
        };
        catalogue = inside.clone();
        if !beside.starts_with(catalogue.path()) {
            gates.push(catalogue.access());
        }
    }
    let entry = find(&*catalogue, path.file_name().unwrap_or_default().as_bytes(), case)?;
    Ok(entry.filter(|entry| entry.data().is_some()).map(|mut entry| {
        entry.stat.access =
            gates.into_iter().fold(entry.stat.access, |access, gate| access.behind(gate));
        Target { path: catalogue.path_of(&entry.name), entry }
    }))
}

/// The entry called `name`, or the only one that is if case is ignored.
fn find(catalogue: &dyn Catalogue, name: &[u8], case: Case) -> Result<Option<Entry>> {
    let exact = catalogue.probe(&Recorded::first(name))?.0;
    let names = (exact.is_none() && case == Case::Ignored).then(|| catalogue.names(Cookie::START));
    let Some(Ok((names, _))) = names else {
        return Ok(exact);
    };
    match names.in_any_case(name).take(2).collect::<Vec<_>>()[..] {
        [only] => catalogue.probe_shown(only),
        _ => Ok(None),
    }
}
