//! Gives an extracted file or folder all that it has besides its bytes.

use std::os::fd::BorrowedFd;
use std::path::Path;

use rustix::fs::{Mode, XattrFlags};
use rustix::io::Errno;

use super::destination::times;
use crate::base::error;
use crate::base::failure::Failure;
use crate::base::text::printable_bytes;
use crate::tree::{Node, describe};

/// Sets the xattrs, mode and dates of `target`, which is at `path`, and names those that it will
/// not take.
pub fn apply(node: &Node, target: BorrowedFd<'_>, path: &Path) -> error::Result<Vec<Failure>> {
    let xattrs = describe::xattrs(node)?;
    let listed = xattrs.listed();
    // The largest go last, so that they do not crowd out the rest.
    let unlisted = xattrs.iter().filter(|(name, _)| !listed.iter().any(|(other, _)| other == name));
    let mut refused = Vec::new();
    for (name, value) in listed
        .iter()
        .map(|&(name, value)| (name, Some(value)))
        .chain(unlisted.map(|(name, value)| (name, value.bytes())))
    {
        let outcome = value.map_or(Err(Errno::TOOBIG), |value| {
            rustix::fs::fsetxattr(target, name, value, XattrFlags::empty())
        });
        refused.extend(outcome.err().map(|errno| (printable_bytes(name), errno)));
    }
    refused.extend(
        rustix::fs::fchmod(target, mode(node)).err().map(|errno| ("the mode".to_owned(), errno)),
    );
    refused.extend(
        rustix::fs::futimens(target, &times(node.stat()))
            .err()
            .map(|errno| ("the date".to_owned(), errno)),
    );

    let complaints = refused.chunk_by(|(_, first), (_, second)| first == second).map(|group| {
        let names: Vec<_> = group.iter().map(|(name, _)| &**name).collect();
        let cause = error::describe(&group[0].1.into());
        Failure::at(path, format!("could not keep {}: {cause}", names.join(", ")))
    });
    Ok(complaints.collect())
}

pub fn mode(node: &Node) -> Mode {
    Mode::from_raw_mode((node.stat().access.mode & 0o777).into())
}
