//! Follows a PATH that starts on the disk and may lead into archives.

use std::ffi::OsStr;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

use rustix::io::Errno;

use crate::base::failure::{At, Failure};
use crate::base::text::printable_path;
use crate::catalogue::member_names::NAMED_FORK;
use crate::format::Formats;
use crate::source::mount_table::{self, MountEntry};
use crate::source::{Following, Source};
use crate::tree::{Node, Tree, View, describe};

const CACHE_SIZE: u64 = 64 << 20;

pub struct Located {
    pub tree: Tree,
    pub node: Node,
    /// The folder that it is in, unless PATH is a folder on the disk.
    pub parent: Option<Node>,
}

impl Located {
    /// The title of its format, if it is an archive or a disk that stays a file.
    pub fn unopened_format(&self) -> crate::base::error::Result<Option<&'static str>> {
        if !self.node.is_forked_file() {
            return self.tree.unopened_format(&self.node);
        }
        let forks = self.tree.children(&self.node)?;
        forks.first().map_or(Ok(None), |(_, data)| self.tree.unopened_format(data))
    }
}

/// Whether adding `--all` to `view` would open the format with this title.
pub fn needs_all(view: &View, title: &str) -> bool {
    !view.formats().add_to_default(title)
        && View { all: true, ..view.clone() }.formats().add_to_default(title)
}

/// For a command that would do more with an open archive. A slash after a file's name opens it.
/// Without one, a file that only `--all` opens is pointed out on standard error.
pub fn locate(path: &Path, view: View) -> Result<Located, Failure> {
    let typed = path.as_os_str().as_bytes();
    let located = follow(path, view.clone(), typed.ends_with(b"/") || typed.ends_with(b"/."))?;
    // Whatever keeps it from being read is for the command itself to report.
    if let Ok(Some(title)) = located.unopened_format()
        && needs_all(&view, title)
    {
        let path = printable_path(path);
        let _ = writeln!(io::stderr(), "applefs: {path}: its format is {title}, which --all opens");
    }
    Ok(located)
}

/// For a command that shows types. Those in a mount are xattrs, which only `--all` reads.
pub fn point_out_mount(paths: &[impl AsRef<Path>], view: &View) {
    if view.all || !view.formats.is_empty() {
        return;
    }
    let mut mounts = mount_table::read().unwrap_or_default();
    mounts.retain(MountEntry::is_applefs);
    let is_in_mount = |path: &&Path| {
        path.metadata().is_ok_and(|status| mounts.iter().any(|mount| mount.device == status.dev()))
    };
    if let Some(path) = paths.iter().map(AsRef::as_ref).find(is_in_mount) {
        let path = printable_path(path);
        let _ = writeln!(io::stderr(), "applefs: {path}: it is in a mount, so types need --all");
    }
}

/// For a command that wants a file's bytes, whatever they are.
pub fn locate_file(path: &Path, view: View) -> Result<Located, Failure> {
    follow(path, view, false)
}

/// `goes_inside` tells whether the last name is pointed into, as all the others are.
fn follow(path: &Path, view: View, goes_inside: bool) -> Result<Located, Failure> {
    let plain: PathBuf = path.components().collect();
    let on_disk = plain.ancestors().find(|prefix| prefix.exists()).unwrap_or(Path::new(""));
    let real = Path::new(".").join(on_disk).canonicalize().at(path)?;
    // An archive that cannot be read would pass for a plain file.
    if real.is_file() {
        rustix::fs::access(&real, rustix::fs::Access::READ_OK).at(path)?;
    }
    // A folder's resource fork is in a header beside it.
    let wants_fork = plain
        .strip_prefix(on_disk)
        .is_ok_and(|rest| real.is_dir() && rest.as_os_str().as_bytes().starts_with(NAMED_FORK));
    // Only from outside is a folder of forks seen to be a file.
    let may_be_file = view.conventions().join_fork_folders()
        && real.join(OsStr::from_bytes(NAMED_FORK)).is_dir()
        && real.file_name().is_some_and(|name| real.join(name).is_file());
    let top = top_folder(real.parent().filter(|_| wants_fork || may_be_file).unwrap_or(&real));
    let tree = Tree::new(
        Source::open(top, Following::Not, false).at(path)?,
        None,
        view.clone(),
        CACHE_SIZE,
    );
    tree.store().scratch.settle_outside(if real.is_dir() { top } else { &real });
    // Whoever points into a file means it to open.
    let may_imply_all = !view.all && Formats::leave_room_for_all(&view.formats);
    let with_all = || follow(path, View { all: true, ..view.clone() }, goes_inside);

    let mut trail = vec![tree.source_folder().at(path)?];
    let inside =
        |whole, prefix| Path::strip_prefix(whole, prefix).unwrap_or(Path::new("")).components();
    let typed = inside(&plain, on_disk).map(|component| (component, false));
    let mut steps = inside(&real, top).map(|component| (component, true)).chain(typed);
    while let Some((component, is_on_disk)) = steps.next() {
        match (component, trail.last()) {
            (Component::Normal(_), Some(file)) if may_imply_all && !file.is_folder() => {
                return with_all();
            }
            (Component::Normal(name), Some(folder)) => {
                match step(&tree, folder, name, is_on_disk) {
                    // Whoever names a view means it to be there.
                    Err(error) if !view.readable && View::may_be_readable(name.as_bytes()) => {
                        return follow(path, View { readable: true, ..view }, goes_inside)
                            .or_else(|_| Err(error).at(path));
                    }
                    found => trail.push(found.at(path)?),
                }
            }
            (Component::ParentDir, _) if trail.len() == 1 => {
                let rest: PathBuf = steps.map(|(component, _)| component).collect();
                return follow(&top.join("..").join(rest), view, goes_inside);
            }
            (Component::ParentDir, _) => drop(trail.pop()),
            _ => {}
        }
    }
    let node = trail.pop().filter(|_| !path.as_os_str().is_empty()).ok_or(Errno::NOENT).at(path)?;
    let located = Located { tree, node, parent: trail.pop() };
    let is_shut =
        || located.unopened_format().is_ok_and(|it| it.is_some_and(|it| needs_all(&view, it)));
    if goes_inside && may_imply_all && is_shut() { with_all() } else { Ok(located) }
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
