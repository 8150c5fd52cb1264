//! The names that applefs adds to a folder: `..namedfork`, `..original` and the list of problems.

use std::sync::Arc;

use super::entry::{Entry, Pairing};
use super::member_names::{NAMED_FORK, ORIGINAL, Pattern};
use super::node::{Contents, Node, Role};
use super::{Layout, Tree};
use crate::base::error::Result;
use crate::content::Content;

const RESOURCE_FORK: &[u8] = b"rsrc";
const DATA_FORK: &[u8] = b"data";
const PROBLEMS: &[u8] = b"applefs-problems.txt";
const PROBLEMS_STEM: &[u8] = b"applefs-problems";

type Extra = (Vec<u8>, Node);

impl Tree {
    pub(super) fn listed_extras(&self, parent: &Node) -> Result<Vec<Extra>> {
        Ok([self.resource_fork(parent)?, self.named_fork(parent)?, self.problems_file(parent)?]
            .into_iter()
            .flatten()
            .collect())
    }

    pub(super) fn lookup_extra(&self, parent: &Node, name: &[u8]) -> Result<Option<Node>> {
        let extra = match (&parent.role, name) {
            (Role::Archive(opened, _), ORIGINAL) => {
                return Node::bytes(
                    &self.store,
                    &without_attributes(parent),
                    opened.content.clone(),
                )
                .map(Some);
            }
            (Role::NamedFork, DATA_FORK) => {
                let data = parent.entry.data().cloned();
                return data
                    .map(|content| Node::bytes(&self.store, &parent.entry, content))
                    .transpose();
            }
            (Role::NamedFork, _) => self.resource_fork(parent)?,
            _ if name.starts_with(PROBLEMS_STEM) => self.problems_file(parent)?,
            _ if name.starts_with(b".") => self.named_fork(parent)?,
            _ => None,
        };
        Ok(extra.filter(|(own_name, _)| own_name == name).map(|(_, node)| node))
    }

    fn resource_fork(&self, parent: &Node) -> Result<Option<Extra>> {
        let resource = parent.entry.resource.clone().filter(|_| parent.is_named_fork());
        resource
            .map(|content| {
                Ok((RESOURCE_FORK.to_vec(), Node::bytes(&self.store, &parent.entry, content)?))
            })
            .transpose()
    }

    fn named_fork(&self, parent: &Node) -> Result<Option<Extra>> {
        let owner = match &parent.role {
            _ if self.view.layout != Layout::NamedFork => return Ok(None),
            Role::Forks(owner) | Role::Archive(_, Contents::One(owner)) => owner,
            Role::Folder(_) => &parent.entry,
            _ => return Ok(None),
        };
        if owner.resource.is_none() {
            return Ok(None);
        }
        let node = Node::new(owner.clone(), Role::NamedFork, owner.stat.as_folder());
        Ok(Some((self.free_name(parent, NAMED_FORK)?, node.living_at_most(parent.lifetime))))
    }

    /// A file manager shows no xattrs, so an archive's problems are also a file.
    fn problems_file(&self, parent: &Node) -> Result<Option<Extra>> {
        let is_pair = parent.is_forked_file() && parent.entry.pairing == Pairing::Paired;
        if parent.format().is_none() && !is_pair {
            return Ok(None);
        }
        let text: String =
            self.problems(parent, 0)?.iter().flat_map(|problem| [problem.as_str(), "\n"]).collect();
        if text.is_empty() {
            return Ok(None);
        }
        let node = Node::bytes(
            &self.store,
            &without_attributes(parent),
            Content::generated(text.into_bytes(), None),
        )?;
        Ok(Some((self.free_name(parent, PROBLEMS)?, node)))
    }

    fn free_name(&self, parent: &Node, wanted: &[u8]) -> Result<Vec<u8>> {
        match &parent.role {
            Role::Folder(folder) => folder.dir.free_name(self, wanted),
            Role::Archive(_, Contents::Archive(opened)) => opened.top().free_name(self, wanted),
            Role::Forks(only) | Role::Archive(_, Contents::One(only)) => {
                Ok(Pattern::bare(wanted).numbered((only.name == wanted).into()))
            }
            _ => Ok(wanted.to_vec()),
        }
    }
}

fn without_attributes(node: &Node) -> Arc<Entry> {
    Arc::new(Entry { attributes: None, ..Entry::clone(&node.entry) })
}
