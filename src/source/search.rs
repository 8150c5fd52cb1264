//! Finds a file in SOURCE by its inode, where no event says what it is called.

use std::collections::{HashSet, VecDeque};
use std::ffi::OsStr;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustix::fs::{Dir, DirEntry};

use super::root::{Source, open_for_reading};
use super::status::{FileId, FileKind, Status};

/// How many names are read in search of something that has moved.
const MAX_NAMES_SEARCHED: usize = 200_000;
/// How many are asked about, on a file system whose listings give no inode numbers.
const MAX_NAMES_ASKED: usize = 500;
/// What libfuse puts in a listing for a number that it does not know.
const UNKNOWN_INODE: u64 = 0xFFFF_FFFF;

/// Enough of a [`FileId`] to find its file by, in a size that every inode can afford.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clue {
    inode_number: u32,
    serial: u32,
}

impl From<FileId> for Clue {
    fn from(id: FileId) -> Self {
        Self { inode_number: id.inode_number as u32, serial: id.serial.0 as u32 }
    }
}

pub(super) fn entries(folder: &OwnedFd) -> impl Iterator<Item = DirEntry> + use<> {
    let listing = open_for_reading(folder).ok().and_then(|folder| Dir::new(folder).ok());
    let entries = listing.into_iter().flatten().map_while(Result::ok);
    entries.filter(|entry| !matches!(entry.file_name().to_bytes(), b"." | b".."))
}

pub(super) fn name(entry: &DirEntry) -> &OsStr {
    OsStr::from_bytes(entry.file_name().to_bytes())
}

/// The other names that the files at `paths` have in the watched folders.
pub fn other_links(source: &Source, paths: &[&Path]) -> Vec<PathBuf> {
    let status = |path: &&Path| {
        Status::cached(source.open_folder(path.parent()?).ok()?, path.file_name()?).ok()
    };
    let is_linked = |status: &Status| status.kind == FileKind::RegularFile && status.links > 1;
    let numbers: HashSet<_> = paths
        .iter()
        .filter_map(status)
        .filter(is_linked)
        .map(|file| file.id.inode_number)
        .collect();
    let mut links = Vec::new();
    let watcher = source.watcher().filter(|_| !numbers.is_empty());
    for path in watcher.map(|watcher| watcher.watches.folders()).unwrap_or_default() {
        let entries = source.open_folder(&path).into_iter().flat_map(|folder| entries(&folder));
        let same = entries.filter(|entry| numbers.contains(&entry.ino()));
        links.extend(same.map(|entry| path.join(name(&entry))));
    }
    links
}

/// Where the file that was in `folder` is now: still there under another name, or else, if it
/// `may_be_far`, anywhere that is not on another file system.
pub fn whereabouts(
    source: &Source,
    clue: Clue,
    folder: &Path,
    may_be_far: bool,
) -> Option<PathBuf> {
    let mut pending = VecDeque::from([(folder.to_owned(), source.open_folder(folder).ok())]);
    if may_be_far && !folder.as_os_str().is_empty() {
        pending.push_back((PathBuf::new(), None));
    }
    let (mut searched, mut asked) = (0, 0);
    while let Some((path, opened)) = pending.pop_front() {
        let Some(opened) = opened.or_else(|| source.open_near_folder(&path).ok()) else {
            continue;
        };
        for entry in entries(&opened) {
            let is_unknown = entry.ino() == UNKNOWN_INODE && asked < MAX_NAMES_ASKED;
            (searched, asked) = (searched + 1, asked + usize::from(is_unknown));
            if (entry.ino() as u32 == clue.inode_number || is_unknown)
                && Status::cached(&opened, name(&entry)).is_ok_and(|found| clue == found.id.into())
            {
                return Some(path.join(name(&entry)));
            }
            if searched > MAX_NAMES_SEARCHED {
                return None;
            }
            let below = (may_be_far && entry.file_type() == FileKind::Directory)
                .then(|| path.join(name(&entry)));
            pending.extend(below.filter(|below| below != folder).map(|below| (below, None)));
        }
    }
    None
}
