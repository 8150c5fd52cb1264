//! The names that applefs adds to a folder: `..namedfork`, `..original`, the list of problems,
//! and what an archive holds without listing it.

use std::sync::Arc;

use super::describe;
use super::node::{Node, Role};
use super::opening::Opening;
use crate::base::error::Result;
use crate::catalogue::Entry;
use crate::catalogue::member_names::{MEDIUM, NAMED_FORK, ORIGINAL, Pattern};
use crate::content;

const RESOURCE_FORK: &[u8] = b"rsrc";
const DATA_FORK: &[u8] = b"data";
const PROBLEMS: &[u8] = b"applefs-problems.txt";
const PROBLEMS_STEM: &[u8] = b"applefs-problems";

type Extra = (Vec<u8>, Node);

pub fn listed(parent: &Node, opening: Option<&Opening<'_>>) -> Result<Vec<Extra>> {
    let extras = match opening {
        Some(opening) => [named_fork(parent, opening)?, problems_file(parent, opening)?],
        None => [resource_fork(parent)?, None],
    };
    Ok(extras.into_iter().flatten().collect())
}

pub fn lookup(parent: &Node, opening: Option<&Opening<'_>>, name: &[u8]) -> Result<Option<Node>> {
    let extra = match (&parent.role, name, opening) {
        (Role::Archive(archive), ORIGINAL, _) => {
            return Node::bytes(&without_attributes(parent), archive.content.clone()).map(Some);
        }
        (Role::Archive(archive), ..) if name == MEDIUM.as_bytes() => {
            let medium = archive.medium()?;
            return medium
                .map(|medium| Node::bytes(&without_attributes(parent), medium))
                .transpose();
        }
        (Role::NamedFork, DATA_FORK, _) => {
            return parent
                .entry
                .data()
                .map(|data| Node::bytes(&parent.entry, data.clone()))
                .transpose();
        }
        (_, _, None) => resource_fork(parent)?,
        (_, _, Some(opening)) if name.starts_with(PROBLEMS_STEM) => problems_file(parent, opening)?,
        (Role::Archive(_) | Role::Folder(_), [b'.', b'.', ..], Some(opening))
            if !name.starts_with(NAMED_FORK) =>
        {
            return opening.unlisted(name);
        }
        (_, [b'.', ..], Some(opening)) => named_fork(parent, opening)?,
        _ => None,
    };
    Ok(extra.filter(|(own_name, _)| own_name == name).map(|(_, node)| node))
}

fn resource_fork(parent: &Node) -> Result<Option<Extra>> {
    let resource = parent.entry.resource.clone().filter(|_| parent.is_named_fork());
    resource
        .map(|content| Ok((RESOURCE_FORK.to_vec(), Node::bytes(&parent.entry, content)?)))
        .transpose()
}

fn named_fork(parent: &Node, opening: &Opening<'_>) -> Result<Option<Extra>> {
    let owner = match &parent.role {
        _ if !opening.view.layout.has_fork_folders => None,
        Role::Folder(_) => Some(parent.entry.clone()).filter(|own| !own.is_beside_its_fork()),
        _ => parent.wrapped_file()?,
    };
    let Some(owner) = owner.filter(|owner| owner.resource.is_some()) else {
        return Ok(None);
    };
    let node = Node::named_fork(owner);
    Ok(Some((free_name(opening, NAMED_FORK)?, node.resting_on(parent.freshness()))))
}

/// A file manager shows no xattrs, so an archive's problems are also a file.
fn problems_file(parent: &Node, opening: &Opening<'_>) -> Result<Option<Extra>> {
    let is_pair = parent.is_forked_file() && parent.entry.is_paired();
    if parent.format().is_none() && !is_pair {
        return Ok(None);
    }
    let problems = describe::problems(parent, 0)?;
    let text: String = problems.iter().flat_map(|problem| [problem.as_str(), "\n"]).collect();
    if text.is_empty() {
        return Ok(None);
    }
    let node =
        Node::bytes(&without_attributes(parent), content::generated(text.into_bytes(), None))?;
    Ok(Some((free_name(opening, PROBLEMS)?, node)))
}

/// The first of `wanted`, `wanted (1)` and so on that nothing in the folder has.
fn free_name(opening: &Opening<'_>, wanted: &[u8]) -> Result<Vec<u8>> {
    let mut number = 0;
    loop {
        let name = Pattern::bare(wanted).numbered(number);
        if !opening.has_entry(&name)? {
            return Ok(name);
        }
        number += 1;
    }
}

pub fn without_attributes(node: &Node) -> Arc<Entry> {
    Arc::new(Entry { attributes: None, ..Entry::clone(&node.entry) })
}
