//! The whole tree: SOURCE, seen through a view.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use super::browse::{Browser, Listed, Portion};
use super::node::{Node, Role};
use super::opening::{self, Opening};
use super::readable::Kind;
use super::spelling;
use super::view::View;
use crate::base::error::{Error, Result};
use crate::catalogue::{Cookie, Entry, Opener, SourceFolder, listing_origin};
use crate::content::Store;
use crate::convention::appledouble::pairing;
use crate::convention::{Folder, Layout, Scope};
use crate::source::{Freshness, Source, SourceDir};

pub struct Tree {
    source: Arc<Source>,
    /// The name of the one archive to show, where SOURCE is not a folder.
    only: Option<Vec<u8>>,
    view: View,
    scope: Arc<Scope>,
}

impl Tree {
    pub fn new(source: Arc<Source>, only: Option<Vec<u8>>, view: View, cache_size: u64) -> Self {
        let store = Store::new(cache_size, view.salvage);
        let scope = Arc::new(Scope {
            opener: Arc::new(Opener { store, formats: view.formats(), encoding: view.encoding }),
            source_path: source.path().to_owned(),
            is_one_archive: only.is_some(),
            conventions: view.conventions(),
        });
        Self { source, only, view, scope }
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn store(&self) -> &Arc<Store> {
        &self.scope.opener.store
    }

    pub fn layout(&self) -> &'static Layout {
        self.view.layout
    }

    /// Whether any names are made up for what stands beside a file.
    pub fn derives_names(&self) -> bool {
        self.view.readable || !self.view.layout.has_fork_folders
    }

    /// The entries that a made-up name could be derived from, where that is plain to see.
    pub fn owners(&self, name: &[u8]) -> impl Iterator<Item = Vec<u8>> + use<> {
        let viewed = Kind::split(name).filter(|_| self.view.readable);
        (self.view.layout.owner)(name).into_iter().chain(viewed.map(|(stem, _)| stem.to_vec()))
    }

    pub fn only_archive(&self) -> Option<&[u8]> {
        self.only.as_deref()
    }

    /// Drops what was worked out from the whole of a folder in SOURCE.
    pub fn forget_listing(&self, folder: &Path) {
        self.store().cache.forget(listing_origin(folder));
    }

    /// The folder that is SOURCE, or that holds it.
    pub fn source_folder(&self) -> Result<Node> {
        let entry = SourceFolder::entry(self.store(), b"", SourceDir::root(&self.source)?);
        let folder = Folder::top(&self.scope, entry.inside().ok_or(Error::Changed)?.clone())?;
        Ok(Node::folder(pairing::with_inner_header(&folder, entry)?, folder))
    }

    /// The top of the mount, given [`Self::source_folder`]. It is empty while SOURCE is a file that
    /// does not open.
    pub fn root(&self, source: &Node) -> Result<Node> {
        let root = match &self.only {
            None => source.clone(),
            Some(name) => self.only_folder(source, name)?.unwrap_or_else(|| source.emptied()),
        };
        let own_gate =
            self.only.as_ref().filter(|_| self.source.is_shared()).map(|_| source.stat().access);
        Ok(root.behind(self.source.gates().iter().copied().chain(own_gate)))
    }

    /// An archive's own folder, even if a header beside it would put another around that.
    fn only_folder(&self, source: &Node, name: &[u8]) -> Result<Option<Node>> {
        let folder = self.lookup_even_hidden(source, name)?.filter(Node::is_folder);
        let inner = match (folder.as_ref().map(|folder| &folder.role), &source.role) {
            (Some(Role::Forks(inner)), Role::Folder(home)) => {
                Some(opening::open(&self.view, home, Entry::clone(inner))?)
            }
            _ => None,
        };
        Ok(inner.filter(Node::is_folder).or(folder))
    }

    fn browse<'a>(&'a self, parent: &'a Node) -> Result<Browser<'a>> {
        Ok(Browser {
            parent,
            has_views: self.view.readable,
            opening: Opening::of(&self.view, &self.scope, parent)?,
        })
    }

    pub fn lookup(&self, parent: &Node, name: &[u8]) -> Result<Option<Node>> {
        spelling::lookup(&self.browse(parent)?, &self.view, name)
    }

    /// What `parent` lists for `name`, which differs only under `--mac-names`.
    pub fn listed_name(&self, parent: &Node, name: &[u8]) -> Result<Vec<u8>> {
        let browser = self.browse(parent)?;
        let listed = |node| spelling::listed(&browser, &self.view, name, &node);
        Ok(browser.lookup(name)?.and_then(listed).unwrap_or_else(|| name.to_vec()))
    }

    /// What the entry called `name` becomes, even if the view leaves it out or renames it.
    pub fn lookup_even_hidden(&self, parent: &Node, name: &[u8]) -> Result<Option<Node>> {
        self.browse(parent)?.opening.map_or(Ok(None), |opening| opening.node_even_hidden(name))
    }

    /// Calls `visit` with what is listed after `cookie`, and tells how long all that holds.
    pub fn list(
        &self,
        parent: &Node,
        cookie: Cookie,
        mut visit: impl FnMut(Listed<'_>) -> ControlFlow<()>,
    ) -> Result<Freshness> {
        let browser = self.browse(parent)?;
        browser.list(cookie, |listed| {
            match spelling::listed(&browser, &self.view, listed.name, &listed.node) {
                Some(name) => visit(Listed { name: &name, ..listed }),
                None => visit(listed),
            }
        })
    }

    /// Everything that a folder lists.
    pub fn children(&self, parent: &Node) -> Result<Vec<(Vec<u8>, Node)>> {
        let mut children = Vec::new();
        self.list(parent, Cookie::START, |listed| {
            children.push((listed.name.to_vec(), listed.node));
            ControlFlow::Continue(())
        })?;
        Ok(children)
    }

    /// Divides what a folder lists among several threads, where that can be done.
    pub fn portions(&self, parent: &Node) -> Result<Option<Vec<Portion>>> {
        self.browse(parent)?.portions()
    }

    pub fn portion(&self, parent: &Node, portion: &Portion) -> Result<Vec<(Vec<u8>, Node)>> {
        let browser = self.browse(parent)?;
        let spelt = |(shown, node): (Vec<u8>, Node)| {
            (spelling::listed(&browser, &self.view, &shown, &node).unwrap_or(shown), node)
        };
        Ok(browser.portion(portion)?.into_iter().map(spelt).collect())
    }

    /// The title of the format of a regular file that is an archive or a disk, and stays shut.
    pub fn unopened_format(&self, node: &Node) -> Result<Option<&'static str>> {
        let data = node
            .content()
            .filter(|_| matches!(node.role, Role::Itself) && !node.entry.is_lone_header());
        data.map_or(Ok(None), |data| self.scope.opener.unopened_format(data, &node.entry))
    }
}
