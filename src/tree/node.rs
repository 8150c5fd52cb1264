//! One file or folder, as users see it.

use std::sync::Arc;
use std::time::SystemTime;

use super::readable::ResourceFolder;
use crate::base::error::Result;
use crate::base::fingerprint::Fingerprint;
use crate::catalogue::{Body, Entry, OpenArchive, Pairing, Stat, member_names};
use crate::content::Content;
use crate::convention::{Folder, Sidecar, Subject};
use crate::format::Format;
use crate::source::{Access, FileKind, Freshness, SourceDir, SourceFile, Watch};

/// It holds nothing large, and stays valid whatever the cache evicts.
#[derive(Clone)]
pub struct Node {
    pub(super) entry: Arc<Entry>,
    pub(super) role: Role,
    pub(super) naming: Naming,
    is_view: bool,
    stat: Stat,
    freshness: Freshness,
}

/// What a node shows of its entry.
#[derive(Clone)]
pub(super) enum Role {
    /// A data fork, a link or a special file.
    Itself,
    /// Other bytes: a resource fork, or a generated file.
    Bytes(Content),
    /// Both forks and the attributes, in a layout's wrapper.
    Wrapped(Content),
    /// A folder that really is one.
    Folder(Arc<Folder>),
    /// The top of an archive, which is not read until it is entered.
    Archive(Arc<OpenArchive>),
    /// The folder that a file with a resource fork becomes, around its data fork.
    Forks(Arc<Entry>),
    /// `..namedfork`.
    NamedFork,
    /// A folder with one sidecar for each entry of another, such as Basilisk II's `.finf`.
    Sidecars(&'static Sidecar, Arc<Folder>),
    /// `NAME.resources`, or a folder in it.
    Resources(ResourceFolder),
}

/// What a node's name depends on, and so which changes can take it away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// On nothing: it is its entry's.
    Own,
    /// On its entry, whose name can be told from it.
    Derived,
    /// On any entry beside it. It is a folder of sidecars.
    Sidecars,
    /// On every other name in its folder.
    Planned,
}

impl Node {
    pub(super) fn new(entry: Arc<Entry>, role: Role, stat: Stat) -> Self {
        Self { freshness: entry.freshness, entry, role, stat, naming: Naming::Own, is_view: false }
    }

    pub(super) fn simple(entry: Entry) -> Self {
        let stat = entry.stat;
        Self::new(Arc::new(entry), Role::Itself, stat)
    }

    pub(super) fn folder(mut entry: Entry, folder: Arc<Folder>) -> Self {
        entry.rests_on(folder.freshness());
        Self { role: Role::Folder(folder), ..Self::simple(entry) }
    }

    pub(super) fn file(mut entry: Entry) -> Result<Self> {
        let is_passed_on = |content: &&Content| entry.is_in_source() && content.as_file().is_some();
        if let Some(content) = entry.data().filter(|content| !is_passed_on(content)) {
            entry.stat = entry.stat.as_file(content.len()?);
        }
        Ok(Self::simple(entry).locked_if_recorded())
    }

    /// A file that stands beside or inside `entry`.
    pub(super) fn bytes(entry: &Arc<Entry>, content: Content) -> Result<Self> {
        let stat = entry.stat.as_file(content.len()?);
        Ok(Self::new(entry.clone(), Role::Bytes(content), stat).locked_if_recorded())
    }

    pub(super) fn archive(entry: Entry, archive: Arc<OpenArchive>) -> Self {
        let stat = entry.stat.as_folder();
        Self::new(Arc::new(entry), Role::Archive(archive), stat)
    }

    /// `..namedfork`, for the forks of `entry`.
    pub(super) fn named_fork(entry: Arc<Entry>) -> Self {
        let stat = entry.stat.as_folder();
        Self::new(entry, Role::NamedFork, stat)
    }

    pub(super) fn resources(entry: &Arc<Entry>, folder: ResourceFolder) -> Self {
        Self::new(entry.clone(), Role::Resources(folder), entry.stat.as_folder()).into_view()
    }

    pub(super) fn forks(entry: Entry) -> Self {
        let mut inner = entry.clone();
        match &entry.pairing {
            Pairing::Paired { real_name: Some(name) } => inner.name = member_names::shown(name),
            _ if member_names::is_reserved(&inner.name) => inner.name.insert(0, b'_'),
            _ => {}
        }
        inner.is_alias |= inner.name != entry.name;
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

    pub(super) fn resting_on(mut self, freshness: Freshness) -> Self {
        self.freshness = self.freshness.min(freshness);
        self
    }

    pub(super) fn named(self, naming: Naming) -> Self {
        Self { naming, ..self }
    }

    pub(super) fn into_view(self) -> Self {
        Self { is_view: true, ..self }
    }

    /// An empty folder with this node's owner and times.
    pub(super) fn emptied(&self) -> Self {
        Self::simple(Entry::new(b"", Body::Hollow, self.stat.as_folder(), self.freshness))
    }

    /// What a layout has to carry. A lone header carries its own attributes, and an archive's
    /// folder needs none unless it has a resource fork to go with them.
    pub(super) fn subject(&self) -> Subject<'_> {
        let is_file = self.content().is_some();
        let attributes = self.entry.attributes.as_deref().filter(|attributes| match self.role {
            _ if self.entry.resource.is_some() => true,
            Role::Itself => is_file && !self.entry.is_lone_header(),
            Role::Folder(_) => attributes.finder.is_some(),
            _ => false,
        });
        Subject { entry: &self.entry, is_file, attributes }
    }

    pub(super) fn sidecar(&self, sidecar: &Sidecar) -> Result<Option<Self>> {
        let subject = self.subject();
        let content =
            if (sidecar.is_needed)(&subject) { (sidecar.content)(&subject)? } else { None };
        content.map(|content| self.beside(content)).transpose()
    }

    /// `content` is all of this node's entry, in a wrapper.
    pub(super) fn wrapped(&self, content: Content) -> Result<Self> {
        Ok(Self { role: Role::Wrapped(content.clone()), ..self.beside(content)? })
    }

    fn beside(&self, content: Content) -> Result<Self> {
        // It has its folder's times, and a change to those is not traced to it.
        let untraced = self.source_folder().map_or(Freshness::UntilChanged, SourceDir::untraced);
        Ok(Self::bytes(&self.entry, content)?.resting_on(self.freshness.min(untraced)))
    }

    /// Its birth time may be missing: see [`Self::created`].
    pub fn stat(&self) -> &Stat {
        &self.stat
    }

    /// A wrapper's is that of its file, which takes reading it.
    pub fn created(&self) -> Result<Option<SystemTime>> {
        Ok(self.wrapped_file()?.map_or(self.stat.created, |file| file.stat.created))
    }

    pub fn freshness(&self) -> Freshness {
        self.freshness
    }

    pub fn naming(&self) -> Naming {
        self.naming
    }

    pub fn is_folder(&self) -> bool {
        self.stat.kind == FileKind::Directory
    }

    /// Whether it is a file whose attributes say that it is locked.
    pub fn is_locked(&self) -> bool {
        self.content().is_some()
            && !self.entry.is_lone_header()
            && self.entry.attributes.as_ref().is_some_and(|attributes| attributes.is_locked())
    }

    /// Whether it is a folder only because it has a resource fork.
    pub fn is_forked_file(&self) -> bool {
        matches!(self.role, Role::Forks(_))
    }

    /// Whether only `--readable` shows it.
    pub fn is_view(&self) -> bool {
        self.is_view
    }

    /// Whether a layout has put it in a wrapper.
    pub fn is_wrapped(&self) -> bool {
        matches!(self.role, Role::Wrapped(_))
    }

    pub fn is_named_fork(&self) -> bool {
        matches!(self.role, Role::NamedFork)
    }

    pub fn holds_sidecars(&self) -> bool {
        matches!(self.role, Role::Sidecars(..))
    }

    /// The folder of SOURCE that it is.
    pub fn source_folder(&self) -> Option<&SourceDir> {
        match &self.role {
            Role::Folder(folder) => folder.catalogue.as_source(),
            _ => None,
        }
    }

    /// The file of SOURCE that it is, which can change while it is open.
    pub fn source_file(&self) -> Option<&SourceFile> {
        let is_passed_on = matches!(self.role, Role::Itself) && self.entry.is_in_source();
        self.content().filter(|_| is_passed_on)?.as_file()
    }

    /// The file of SOURCE that this folder was opened from.
    pub fn archive_file(&self) -> Option<&SourceFile> {
        match &self.role {
            Role::Archive(archive) => archive.content.as_file(),
            _ => None,
        }
    }

    /// The name of what it shows all or part of, before any layout changed that.
    pub fn entry_name(&self) -> &[u8] {
        &self.entry.name
    }

    /// The format that this folder was opened from.
    pub fn format(&self) -> Option<&'static Format> {
        match &self.role {
            Role::Archive(archive) => Some(archive.format),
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
            Role::Bytes(content) | Role::Wrapped(content) => Some(content),
            _ => None,
        }
    }

    /// Whether it is a regular file inside an archive.
    pub fn is_member(&self) -> bool {
        !self.entry.is_in_source() && !self.is_view && self.content().is_some()
    }

    /// The file that it stands for, if it is the folder of a wrapper or of a file's two forks.
    pub fn wrapped_file(&self) -> Result<Option<Arc<Entry>>> {
        match &self.role {
            Role::Archive(archive) => Ok(archive.wrapped_file()?.map(Arc::new)),
            Role::Forks(inner) => Ok(Some(inner.clone())),
            _ => Ok(None),
        }
    }

    /// The Apple file whose forks and attributes stand on this node.
    pub fn described(&self) -> Result<Option<Arc<Entry>>> {
        Ok(match &self.role {
            Role::Archive(_) => self.wrapped_file()?.or_else(|| Some(self.entry.clone())),
            Role::Itself | Role::Wrapped(_) | Role::Folder(_) | Role::Forks(_) => {
                Some(self.entry.clone())
            }
            Role::Bytes(_) | Role::NamedFork | Role::Sidecars(..) | Role::Resources(_) => None,
        })
    }

    /// Its data fork and its resource fork.
    pub fn forks_of_file(&self) -> Result<[Option<Content>; 2]> {
        let described = self.described()?.filter(|_| !self.is_wrapped());
        let data = self.content().or_else(|| described.as_ref()?.data()).cloned();
        Ok([data, described.and_then(|entry| entry.resource.clone())])
    }

    /// A regular file with the data fork's bytes, also for the folder that a wrapper or a file with
    /// a resource fork becomes.
    pub fn data_file(&self) -> Result<Option<Self>> {
        if self.content().is_some() {
            return Ok(Some(self.clone()));
        }
        let data = self.wrapped_file()?.and_then(|file| file.data().cloned());
        data.map(|data| Self::bytes(&self.entry, data)).transpose()
    }

    /// The watches that keep it, or what is in it, current, for as long as they are held.
    pub fn watches(&self) -> Vec<Arc<Watch>> {
        match &self.role {
            Role::Folder(folder) => folder.watches().cloned().collect(),
            _ => self.entry.watches.clone(),
        }
    }

    /// Tells this from whatever else has had, or will have, its name.
    ///
    /// A read names only an inode, so each version of a member needs an inode of its own. A folder
    /// keeps its inode through any change, so that a shell inside it is not stranded.
    pub fn identity(&self) -> Fingerprint {
        match (self.content(), self.link_target()) {
            _ if self.is_folder() => Fingerprint::default(),
            (Some(content), _) if self.source_file().is_none() => content.version(),
            (_, Some(target)) => Fingerprint::of(target),
            _ => self.stat.origin.lasting,
        }
    }

    /// Reads into `buffer`, and gives how much. Only the end of the file makes a read short.
    pub fn read(&self, offset: u64, buffer: &mut [u8]) -> Result<usize> {
        match self.source_file() {
            Some(file) => Ok(file.handle()?.fill_to_end(offset, buffer)?),
            None => self.content().ok_or(rustix::io::Errno::ISDIR)?.read(offset, buffer),
        }
    }
}
