//! Whose fork the `..namedfork` at the top of DESTINATION is.
//!
//! A wrapper extracts to `NAME` and `..namedfork/rsrc`, so a folder has room for only one that way.

use std::ffi::OsStr;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;

use rustix::fs::{Dir, XattrFlags};

use super::destination::Destination;
use crate::base::error::Result;
use crate::base::limits::NAME_MAX;
use crate::catalogue::member_names::{self, NAMED_FORK};
use crate::source::FileKind;
use crate::tree::{Node, Tree};

/// On `..namedfork`, where its folder holds more than one file.
const OWNER_XATTR: &str = "user.applefs.fork_of";
const RECORDED_NAME_XATTR: &str = "user.apple.name";

pub enum Placement {
    /// Everything goes straight into DESTINATION. The fork is then to be recorded as this file's.
    Beside(Option<Vec<u8>>),
    /// The fork goes into a folder with this name, along with the file that has it.
    Apart(Vec<u8>),
}

/// Where the resource fork of `node` goes, so that it replaces no other file's.
pub fn place_for(tree: &Tree, node: &Node, destination: &Destination) -> Result<Placement> {
    let has_fork = tree.layout().has_fork_folders && node.forks_of_file()?[1].is_some();
    let file = node.wrapped_file()?;
    let name = match &file {
        Some(file) => tree.listed_name(node, &file.name)?,
        None => node.entry_name().to_vec(),
    };
    let others = first_names(destination)?;
    if forks_folder(destination).is_none() {
        let is_ambiguous = has_fork && file.is_some() && others.iter().any(|other| *other != name);
        return Ok(Placement::Beside(is_ambiguous.then_some(name)));
    }

    let owner = owner(destination, &others);
    // More files are about to join it.
    if let Some(owner) = owner.as_ref().filter(|&owner| *owner != name) {
        record(destination, owner);
    }
    let is_own = owner.as_ref().map_or(file.is_none(), |owner| *owner == name);
    Ok(if !has_fork || is_own || name.is_empty() {
        Placement::Beside(None)
    } else {
        Placement::Apart(name)
    })
}

pub fn record(destination: &Destination, owner: &[u8]) {
    // A file system without xattrs has been named as that already, for each file.
    if let Some(forks) = forks_folder(destination) {
        let _ = rustix::fs::fsetxattr(&forks, OWNER_XATTR, owner, XattrFlags::empty());
    }
}

fn forks_folder(destination: &Destination) -> Option<Destination> {
    let name = OsStr::from_bytes(NAMED_FORK);
    destination.existing(name).ok()?.filter(|status| status.kind == FileKind::Directory)?;
    destination.subfolder(name).ok()
}

fn owner(destination: &Destination, others: &[Vec<u8>]) -> Option<Vec<u8>> {
    let recorded = || {
        let name =
            member_names::shown(&String::from_utf8(xattr(destination, RECORDED_NAME_XATTR)?).ok()?);
        destination.existing(OsStr::from_bytes(&name)).ok()?.map(|_| name)
    };
    let only = || (others.len() == 1).then(|| others[0].clone());
    xattr(&forks_folder(destination)?, OWNER_XATTR).or_else(only).or_else(recorded)
}

fn xattr(folder: impl AsFd, name: &str) -> Option<Vec<u8>> {
    let mut value = [0; 4 * NAME_MAX];
    let len = rustix::fs::fgetxattr(folder, name, &mut value).ok()?;
    Some(value[..len].to_vec())
}

/// Up to two of the names that could be a file's, which tells none from one from several.
fn first_names(destination: &Destination) -> Result<Vec<Vec<u8>>> {
    let names = Dir::read_from(destination)?.map_while(std::result::Result::ok);
    let names = names.map(|entry| entry.file_name().to_bytes().to_vec());
    Ok(names
        .filter(|name| !matches!(&name[..], b"." | b".." | NAMED_FORK | b"applefs-problems.txt"))
        .take(2)
        .collect())
}
