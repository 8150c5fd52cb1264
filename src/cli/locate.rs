//! Follows a PATH that starts on the disk and may lead into archives.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use rustix::io::Errno;

use crate::base::failure::{At, Failure};
use crate::source::{Following, Source};
use crate::tree::{Node, Tree, View, describe};

const CACHE_SIZE: u64 = 64 << 20;

pub struct Located {
    pub tree: Tree,
    pub node: Node,
    /// The folder that it is in, unless PATH is a folder on the disk.
    pub parent: Option<Node>,
}

pub fn locate(path: &Path, view: View) -> Result<Located, Failure> {
    let plain: PathBuf = path.components().collect();
    let on_disk = plain.ancestors().find(|prefix| prefix.exists()).unwrap_or(Path::new(""));
    let real = Path::new(".").join(on_disk).canonicalize().at(path)?;
    // An archive that cannot be read would pass for a plain file.
    if real.is_file() {
        rustix::fs::access(&real, rustix::fs::Access::READ_OK).at(path)?;
    }
    let top = top_folder(&real);
    let tree = Tree::new(
        Source::open(top, Following::Not, false).at(path)?,
        None,
        view.clone(),
        CACHE_SIZE,
    );

    let mut trail = vec![tree.source_folder().at(path)?];
    let inside =
        |whole, prefix| Path::strip_prefix(whole, prefix).unwrap_or(Path::new("")).components();
    let typed = inside(&plain, on_disk).map(|component| (component, false));
    let mut steps = inside(&real, top).map(|component| (component, true)).chain(typed);
    while let Some((component, is_on_disk)) = steps.next() {
        match (component, trail.last()) {
            (Component::Normal(name), Some(folder)) => {
                trail.push(step(&tree, folder, name, is_on_disk).at(path)?)
            }
            (Component::ParentDir, _) if trail.len() == 1 => {
                let rest: PathBuf = steps.map(|(component, _)| component).collect();
                return locate(&top.join("..").join(rest), view);
            }
            (Component::ParentDir, _) => drop(trail.pop()),
            _ => {}
        }
    }
    let node = trail.pop().filter(|_| !path.as_os_str().is_empty()).ok_or(Errno::NOENT).at(path)?;
    Ok(Located { tree, node, parent: trail.pop() })
}

/// The folder to take for SOURCE: the nearest, unless a `__MACOSX` further up has headers for it.
fn top_folder(real: &Path) -> &Path {
    let nearest = real.parent().filter(|_| !real.is_dir()).unwrap_or(real);
    let has_mirror = |above: &&Path| {
        nearest.strip_prefix(above).is_ok_and(|below| above.join("__MACOSX").join(below).is_dir())
    };
    nearest.ancestors().filter(has_mirror).last().unwrap_or(nearest)
}

/// A file's own name works in every view, even one that hides or renames it.
fn step(
    tree: &Tree,
    folder: &Node,
    name: &OsStr,
    is_on_disk: bool,
) -> crate::base::error::Result<Node> {
    if !folder.is_folder() {
        let problem = describe::problems(folder, 0)?.into_iter().next();
        return Err(problem.map_or(Errno::NOTDIR.into(), Into::into));
    }
    let shown = if is_on_disk { None } else { tree.lookup(folder, name.as_bytes())? };
    let found = shown
        .map_or_else(|| tree.lookup_even_hidden(folder, name.as_bytes()), |node| Ok(Some(node)))?;
    Ok(found.ok_or(Errno::NOENT)?)
}

pub fn child_path(folder: &Path, name: &[u8]) -> PathBuf {
    folder.join(OsStr::from_bytes(name))
}
