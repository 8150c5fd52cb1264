//! One file or folder, as users see it.

use std::sync::Arc;

use super::dir::Opened;
use super::entry::{Body, Entry, Pairing, Stat};
use super::folder::Folder;
use super::layout::Sidecar;
use super::{Lifetime, member_names};
use crate::apple::Attributes;
use crate::base::error::Result;
use crate::base::fingerprint::Fingerprint;
use crate::content::{Content, Store};
use crate::format::Format;
use crate::source::{Access, FileKind, Watch};

/// It holds nothing large, and stays valid whatever the cache evicts.
#[derive(Clone)]
pub struct Node {
    pub(super) entry: Arc<Entry>,
    pub(super) role: Role,
    stat: Stat,
    pub(super) lifetime: Lifetime,
}

/// What a node shows of its entry.
#[derive(Clone)]
pub(super) enum Role {
    /// A data fork, a link or a special file.
    Itself,
    /// Other bytes: a resource fork, or a generated file.
    Bytes(Content),
    /// A folder that really is one.
    Folder(Arc<Folder>),
    Archive(Arc<Opened>, Contents),
    /// The folder that a file with a resource fork becomes, around its data fork.
    Forks(Arc<Entry>),
    /// `..namedfork`.
    NamedFork,
    /// Basilisk II's `.finf` or `.rsrc`.
    Sidecars(Sidecar, Contents),
}

/// Where the entries of a folder node come from.
#[derive(Clone)]
pub(super) enum Contents {
    Folder(Arc<Folder>),
    /// The top of an archive, which is not read until it is entered.
    Archive(Arc<Opened>),
    One(Arc<Entry>),
}

impl Node {
    pub(super) fn new(entry: Arc<Entry>, role: Role, stat: Stat) -> Self {
        Self { lifetime: entry.lifetime, entry, role, stat }
    }

    pub(super) fn simple(entry: Entry) -> Self {
        let stat = entry.stat;
        Self::new(Arc::new(entry), Role::Itself, stat)
    }

    pub(super) fn folder(mut entry: Entry, folder: Arc<Folder>) -> Self {
        entry.shorten_life(folder.lifetime());
        Self { role: Role::Folder(folder), ..Self::simple(entry) }
    }

    pub(super) fn file(store: &Store, mut entry: Entry) -> Result<Self> {
        if let Some(content) =
            entry.data().filter(|content| !entry.is_in_source() || content.as_file().is_none())
        {
            entry.stat = entry.stat.as_file(content.len(store)?);
        }
        Ok(Self::simple(entry).locked_if_recorded())
    }

    /// A file that stands beside or inside `entry`.
    pub(super) fn bytes(store: &Store, entry: &Arc<Entry>, content: Content) -> Result<Self> {
        let stat = entry.stat.as_file(content.len(store)?);
        Ok(Self::new(entry.clone(), Role::Bytes(content), stat).locked_if_recorded())
    }

    pub(super) fn archive(entry: Entry, opened: Arc<Opened>, contents: Contents) -> Self {
        let mut stat = entry.stat.as_folder();
        if let Contents::One(inner) = &contents {
            stat.created = inner.stat.created;
        }
        Self::new(Arc::new(entry), Role::Archive(opened, contents), stat)
    }

    pub(super) fn forks(entry: Entry) -> Self {
        let mut inner = entry.clone();
        match &entry.real_name {
            Some(real_name) => inner.name = member_names::shown(real_name),
            None if member_names::is_reserved(&inner.name) => inner.name.insert(0, b'_'),
            None => {}
        }
        let stat = entry.stat.as_folder();
        Self::new(Arc::new(entry), Role::Forks(Arc::new(inner)), stat)
    }

    fn locked_if_recorded(mut self) -> Self {
        if self.is_locked() {
            self.stat.access = self.stat.access.locked();
        }
        self
    }

    /// This node, for those alone who may pass all of `gates`.
    pub(super) fn behind(mut self, gates: impl Iterator<Item = Access>) -> Self {
        self.stat.access = gates.fold(self.stat.access, Access::behind);
        self
    }

    pub(super) fn living_at_most(mut self, lifetime: Lifetime) -> Self {
        self.lifetime = self.lifetime.min(lifetime);
        self
    }

    /// An empty folder with this node's owner and times.
    pub(super) fn emptied(&self) -> Self {
        Self::simple(Entry::new(b"", Body::Hollow, self.stat.as_folder(), self.lifetime))
    }

    pub fn stat(&self) -> &Stat {
        &self.stat
    }

    pub fn lifetime(&self) -> Lifetime {
        self.lifetime
    }

    pub fn is_folder(&self) -> bool {
        self.stat.kind == FileKind::Directory
    }

    /// Whether it is a file whose attributes say that it is locked.
    pub fn is_locked(&self) -> bool {
        self.content().is_some()
            && self.entry.pairing != Pairing::LoneHeader
            && self.entry.attributes.as_ref().is_some_and(|attributes| attributes.is_locked())
    }

    /// Whether it is a folder only because it has a resource fork.
    pub fn is_forked_file(&self) -> bool {
        matches!(self.role, Role::Forks(_))
    }

    pub fn is_named_fork(&self) -> bool {
        matches!(self.role, Role::NamedFork)
    }

    /// Whether it is a folder of Basilisk II's sidecars.
    pub fn holds_sidecars(&self) -> bool {
        matches!(self.role, Role::Sidecars(..))
    }

    /// Whether it is a folder of SOURCE.
    pub fn is_source_folder(&self) -> bool {
        matches!(&self.role, Role::Folder(folder) if folder.dir.as_source().is_some())
    }

    /// The name of what it shows all or part of, before any layout changed that.
    pub fn entry_name(&self) -> &[u8] {
        &self.entry.name
    }

    /// The format that this folder was opened from.
    pub fn format(&self) -> Option<&'static Format> {
        match &self.role {
            Role::Archive(opened, _) => Some(opened.format),
            _ => None,
        }
    }

    pub fn link_target(&self) -> Option<&[u8]> {
        match (&self.role, &self.entry.body) {
            (Role::Itself, Body::Link(target)) => Some(target),
            _ => None,
        }
    }

    /// The bytes of a regular file.
    pub fn content(&self) -> Option<&Content> {
        match &self.role {
            Role::Itself => self.entry.data(),
            Role::Bytes(content) => Some(content),
            _ => None,
        }
    }

    /// Whether it is a file of SOURCE under its own name, which can change while it is open.
    pub fn is_live(&self) -> bool {
        matches!(self.role, Role::Itself)
            && self.entry.is_in_source()
            && self.content().is_some_and(|content| content.as_file().is_some())
    }

    /// Whether it is a regular file inside an archive.
    pub fn is_member(&self) -> bool {
        !self.entry.is_in_source() && self.content().is_some()
    }

    /// The Apple file whose attributes stand on this node.
    pub(super) fn described(&self) -> Option<&Arc<Entry>> {
        match &self.role {
            Role::Archive(_, Contents::One(inner)) => Some(inner),
            Role::Itself | Role::Folder(_) | Role::Archive(..) | Role::Forks(_) => {
                Some(&self.entry)
            }
            Role::Bytes(_) | Role::NamedFork | Role::Sidecars(..) => None,
        }
    }

    pub fn attributes(&self) -> Option<&Attributes> {
        self.described()?.attributes.as_deref()
    }

    pub fn data_fork(&self) -> Option<&Content> {
        self.content().or_else(|| self.described()?.data())
    }

    /// A regular file with the data fork's bytes, also for the folder that a wrapper or a file with
    /// a resource fork becomes.
    pub fn data_file(&self, store: &Store) -> Result<Option<Self>> {
        match (&self.role, self.data_fork()) {
            (Role::Itself | Role::Bytes(_), Some(_)) => Ok(Some(self.clone())),
            (Role::Forks(_) | Role::Archive(_, Contents::One(_)), Some(data)) => {
                Self::bytes(store, &self.entry, data.clone()).map(Some)
            }
            _ => Ok(None),
        }
    }

    pub fn resource_fork(&self) -> Option<&Content> {
        self.described()?.resource.as_ref()
    }

    /// The watches that keep this folder's contents current, for as long as they are held.
    pub fn watches(&self) -> Vec<Arc<Watch>> {
        match &self.role {
            Role::Folder(folder) => folder.watches().cloned().collect(),
            _ => Vec::new(),
        }
    }

    /// Tells this from whatever else has had, or will have, its path.
    ///
    /// A read names only an inode, so each version of a member needs an inode of its own. A folder
    /// keeps its inode through any change, so that a shell inside it is not stranded.
    pub fn identity(&self) -> Fingerprint {
        match (self.content(), self.link_target()) {
            _ if self.is_folder() => Fingerprint::default(),
            (Some(content), _) if !self.is_live() => content.key().item,
            (_, Some(target)) => Fingerprint::of(target),
            _ => self.stat.source_identity,
        }
    }

    /// Reads into `buffer`, and gives how much. Only the end of the file makes a read short.
    pub fn read(&self, store: &Store, offset: u64, buffer: &mut [u8]) -> Result<usize> {
        let content = self.content().ok_or(rustix::io::Errno::ISDIR)?;
        match content.as_file().filter(|_| self.is_live()) {
            Some(file) => file.read_current(offset, buffer),
            None => content.read(store, offset, buffer),
        }
    }
}
