//! What is said about a node: its xattrs and its problems.

use super::node::{Node, Role};
use crate::apple::Blob;
use crate::apple::xattr::{self, Xattrs};
use crate::base::error::{Problem, Result, problem};
use crate::base::limits::{VERIFIED_FIRST, VERIFIED_FOR_LISTING, XATTR_SIZE_MAX};
use crate::catalogue::Body;
use crate::format::Phantom;

/// What is wrong with `node`. Finding out may expand a file of up to `effort` bytes.
pub fn problems(node: &Node, effort: u64) -> Result<Vec<Problem>> {
    let entry = &node.entry;
    let mut problems =
        Vec::from_iter(node.content().map_or(Ok(None), |content| content.problem(effort))?);
    if !matches!(
        node.role,
        Role::Bytes(_) | Role::NamedFork | Role::Sidecars(..) | Role::Resources(_)
    ) {
        problems.extend(entry.problems.iter().cloned());
    }
    match &node.role {
        Role::Archive(archive) => problems.extend(archive.problems()?),
        Role::Forks(_) | Role::Folder(_) => {
            for (name, fork) in
                [("Data fork", entry.data()), ("Resource fork", entry.resource.as_ref())]
            {
                let problem = fork.map_or(Ok(None), |fork| fork.listing_problem())?;
                problems.extend(problem.map(|problem| problem!("{name}: {problem}")));
            }
        }
        _ => {}
    }
    problems.dedup();
    Ok(problems)
}

/// What is wrong with `node` that is not also wrong with something in it, after verifying it.
pub fn own_problems(node: &Node) -> Result<Vec<Problem>> {
    match &node.role {
        Role::Archive(archive) => {
            let mut problems = Vec::from_iter(archive.content.problem(u64::MAX)?);
            problems.extend(archive.hidden_problems()?);
            problems.extend(node.entry.problems.iter().chain(&archive.index()?.problems).cloned());
            Ok(problems)
        }
        Role::Forks(_) => Ok(Vec::new()),
        Role::Folder(_) => Ok(node.entry.problems.clone()),
        _ => problems(node, u64::MAX),
    }
}

pub fn phantoms(node: &Node) -> Result<Vec<Phantom>> {
    match &node.role {
        Role::Archive(archive) => Ok(archive.index()?.phantoms.clone()),
        _ => Ok(Vec::new()),
    }
}

/// All of a node's xattrs, but for its resource fork.
pub fn xattrs(node: &Node) -> Result<Xattrs> {
    let mut xattrs = Xattrs::default();
    if let Some(summary) = summary(node, VERIFIED_FOR_LISTING)? {
        xattrs.add(xattr::PROBLEM.to_vec(), summary);
    }
    add_recorded(node, &mut xattrs)?;
    Ok(xattrs)
}

pub fn xattr(node: &Node, name: &[u8]) -> Result<Option<Blob>> {
    if name == xattr::PROBLEM
        && let Some(summary) = summary(node, VERIFIED_FIRST)?
    {
        return Ok(Some(summary));
    }
    if name == xattr::RESOURCE_FORK
        && let [_, Some(fork)] = node.forks_of_file()?
    {
        let fits = fork.len()? <= XATTR_SIZE_MAX;
        return Ok(Some(if fits { Blob::Bytes(fork.read_all()?) } else { Blob::TooLarge }));
    }
    let mut xattrs = Xattrs::only(name);
    add_recorded(node, &mut xattrs)?;
    Ok(xattrs.get(name).cloned())
}

fn summary(node: &Node, effort: u64) -> Result<Option<Blob>> {
    /// Leaves room for the other xattrs, whatever the length of a member's name.
    const MAX_CHARS: usize = 600;
    let problems = problems(node, effort)?;
    Ok(problems.first().map(|first| {
        let skipped = first.as_str().chars().count().saturating_sub(MAX_CHARS);
        let mut text: String = first.as_str().chars().skip(skipped).collect();
        if problems.len() > 1 {
            text += &format!(" ({} problems in all.)", problems.len());
        }
        Blob::Text(text)
    }))
}

/// Earlier values win, so the order is: the archive's, the Apple file's, SOURCE's own.
fn add_recorded(node: &Node, xattrs: &mut Xattrs) -> Result<()> {
    let Some(entry) = node.described()?.filter(|_| node.link_target().is_none()) else {
        return Ok(());
    };
    if let Role::Archive(archive) = &node.role {
        xattrs.add_text("applefs.format", archive.format.title);
        let index = archive.index()?;
        index.extras.iter().for_each(|extra| xattrs.add_extra(extra));
        if let Some(comment) = &index.comment {
            xattrs.add_text("xdg.comment", comment);
        }
    }
    match (&entry.attributes, &entry.body) {
        (Some(attributes), Body::Folder(_)) => xattrs.add_folder(attributes),
        (Some(attributes), _) => xattrs.add_file(attributes),
        (None, _) => {}
    }
    let own = match &entry.body {
        Body::File(content) if entry.is_in_source() => {
            content.as_file().map(|file| file.user_xattrs())
        }
        Body::Folder(catalogue) => catalogue.as_source().map(|dir| dir.user_xattrs()),
        _ => None,
    };
    let is_outdone = |name: &[u8]| name == xattr::RESOURCE_FORK && entry.resource.is_some();
    for (name, value) in own.into_iter().flatten().filter(|(name, _)| !is_outdone(name)) {
        xattrs.add(name, Blob::Bytes(value));
    }
    if node.is_wrapped() {
        xattrs.remove_acted_on();
    }
    Ok(())
}
