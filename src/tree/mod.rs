//! The tree that users see, for the mount and the other commands alike.
//!
//! A name goes through four steps, which are the same in SOURCE and inside an archive:
//!
//! 1. [`dir`] finds it, as an [`Entry`].
//! 2. [`pairing`] joins it to its AppleDouble header, or hides it if it is one.
//! 3. [`opening`] makes it a folder if it is an archive.
//! 4. [`layout`] decides where its resource fork and type go, which gives a [`Node`].

mod browse;
mod describe;
mod dir;
mod entry;
mod extras;
mod folder;
mod header_names;
mod index;
mod layout;
mod lifetime;
mod member_names;
mod names;
mod node;
mod opening;
mod pairing;
mod pathname;
mod view;

use std::path::Path;
use std::sync::Arc;

pub use browse::Cookie;
pub use entry::Stat;
pub use header_names::{Reach, reach_of_change};
pub use lifetime::Lifetime;
pub use node::Node;
pub use view::{Layout, View};

use crate::base::error::Result;
use crate::content::Store;
use crate::source::{Source, SourceDir};
use dir::Dir;
use entry::Entry;
use folder::Folder;
use node::Role;

pub struct Tree {
    source: Arc<Source>,
    /// The name of the one archive to show, where SOURCE is not a folder.
    only: Option<Vec<u8>>,
    view: View,
    store: Store,
}

impl Tree {
    pub fn new(source: Arc<Source>, only: Option<Vec<u8>>, view: View, cache_size: u64) -> Self {
        Self { source, only, store: Store::new(cache_size, view.salvage), view }
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    pub fn layout(&self) -> Layout {
        self.view.layout
    }

    pub fn only_archive(&self) -> Option<&[u8]> {
        self.only.as_deref()
    }

    /// Drops what was worked out from the whole of a folder in SOURCE.
    pub fn forget_listing(&self, folder: &Path) {
        self.store.cache.forget(dir::listing_origin(folder));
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
        let inner = match folder.as_ref().map(|folder| &folder.role) {
            Some(Role::Forks(inner)) => Some(self.open(Entry::clone(inner))?),
            _ => None,
        };
        Ok(inner.filter(Node::is_folder).or(folder))
    }

    /// The folder that is SOURCE, or that holds it.
    pub fn source_folder(&self) -> Result<Node> {
        let dir = Dir::Source(Arc::new(SourceDir::root(&self.source)?));
        let entry = pairing::with_inner_header(self, Entry::source_folder(b"", &dir), &dir)?;
        Ok(Node::folder(entry, Folder::top(self, dir)?))
    }
}
