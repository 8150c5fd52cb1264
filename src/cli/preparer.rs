//! The part of `applefs extract` that is done ahead of time, and that leaves no trace if its turn
//! never comes.

use std::ffi::OsStr;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::attributes;
use super::destination::Destination;
use super::drafts::{Claim, Drafts, Pen};
use super::locate::child_path;
use super::output::Meter;
use super::walk::{Child, Visitor};
use crate::base::error::Result;
use crate::base::failure::{At, Failure};
use crate::base::fingerprint::Fingerprint;
use crate::tree::{Node, Tree, describe};

pub struct Preparer<'a> {
    pub tree: &'a Tree,
    pub drafts: &'a Drafts,
    pub meter: Meter,
    pub force: bool,
    /// The one file to extract, with whatever the layout puts beside it.
    pub only: Option<&'a [u8]>,
    /// DESTINATION's, since it may lie inside PATH.
    pub own_identity: Option<Fingerprint>,
}

/// The folder that some children go to, which may not have been made yet.
pub struct Target {
    path: PathBuf,
    /// It, or else the nearest above it. A file inherits the same group and ACL from either.
    nearest: Destination,
    exists: bool,
}

impl Target {
    pub fn existing(folder: &Destination, path: &Path) -> Self {
        Self { path: path.to_owned(), nearest: folder.clone(), exists: true }
    }

    fn subfolder(&self, name: &OsStr) -> Self {
        let own = self.exists.then(|| self.nearest.existing_subfolder(name).ok()).flatten();
        let exists = own.is_some();
        let nearest = own.unwrap_or_else(|| self.nearest.clone());
        Self { path: self.path.join(name), nearest, exists }
    }

    fn has(&self, name: &OsStr) -> bool {
        self.exists && !matches!(self.nearest.existing(name), Ok(None))
    }
}

pub enum Prepared<'a> {
    Unwanted,
    /// What is wrong with the folder itself.
    Folder(Result<Vec<Failure>, Failure>),
    /// A whole file, and what is to be said about it.
    Draft(Claim<'a>, Vec<Failure>),
    /// It is all left to be done in its turn.
    Nothing,
}

impl<'a> Visitor for Preparer<'a> {
    type Setting = Target;
    type Prepared = Prepared<'a>;

    const SORTS_SOURCE: bool = false;
    // Making a file costs far more than a job does, and each that waits is open.
    const BATCH_LEN: usize = 1;

    fn prepare(&self, child: &Child, target: &Target) -> (Prepared<'a>, Option<Target>) {
        let (node, name) = (&child.node, OsStr::from_bytes(&child.name));
        match self.is_wanted(node).at(&child.path) {
            Ok(false) => (Prepared::Unwanted, None),
            Err(failure) => (Prepared::Folder(Err(failure)), None),
            Ok(true) if node.is_folder() => {
                let problems = problems(node, &child.path);
                let inside = problems.is_ok().then(|| target.subfolder(name));
                (Prepared::Folder(problems), inside)
            }
            Ok(true) if node.content().is_some() && (self.force || !target.has(name)) => {
                let write = |pen: &Pen<'_>| self.write(child, target, pen).ok();
                let draft = self.drafts.write(&target.nearest, node.stat().size, write);
                (
                    draft.map_or(Prepared::Nothing, |(claim, said)| Prepared::Draft(claim, said)),
                    None,
                )
            }
            Ok(true) => (Prepared::Nothing, None),
        }
    }
}

impl Preparer<'_> {
    fn is_wanted(&self, node: &Node) -> Result<bool> {
        Ok(match self.only {
            Some(only) if node.holds_sidecars() => self.tree.lookup(node, only)?.is_some(),
            Some(only) => node.entry_name() == only,
            None => {
                node.source_folder().is_none()
                    || Some(node.stat().origin.serial) != self.own_identity
            }
        })
    }

    fn write(
        &self,
        child: &Child,
        target: &Target,
        pen: &Pen<'_>,
    ) -> Result<Vec<Failure>, Failure> {
        let Child { name, node, path } = child;
        self.meter.pour(node, path, |bytes| pen.write(bytes))?;
        let mut complaints = problems(node, path)?;
        let to = child_path(&target.path, name);
        complaints.extend(attributes::apply(node, pen.file.as_fd(), &to).at(path)?);
        Ok(complaints)
    }
}

/// What is wrong with `node`, which is at `path`.
pub fn problems(node: &Node, path: &Path) -> Result<Vec<Failure>, Failure> {
    let problems = describe::own_problems(node).at(path)?;
    Ok(problems.into_iter().map(|problem| Failure::at(path, problem)).collect())
}
