//! A folder as it is, in SOURCE or in an archive.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::entry::{Body, Entry, Stat};
use super::index::{FolderNumber, Index, SlotKind, TOP};
use super::member_names;
use super::names::{Names, Order};
use super::{Cookie, Lifetime, Tree};
use crate::base::cache::{Cached, Key};
use crate::base::error::{Result, split_damage};
use crate::base::fingerprint::Fingerprint;
use crate::content::Content;
use crate::format::{Archive, Format};
use crate::source::{FileKind, Found, Source, SourceDir, Watch};

#[derive(Clone)]
pub enum Dir {
    Source(Arc<SourceDir>),
    Archive { archive: Arc<Opened>, number: FolderNumber, path: PathBuf },
}

/// A file that is known to be an archive. Its index lives in the cache, and is made again
/// whenever it is needed and not there.
pub struct Opened {
    pub content: Content,
    pub format: &'static Format,
    name: Vec<u8>,
    stat: Stat,
    level: u8,
    lifetime: Lifetime,
}

impl Opened {
    pub fn new(entry: &Entry, content: &Content, format: &'static Format) -> Arc<Self> {
        Arc::new(Self {
            content: content.clone(),
            format,
            name: entry.name.clone(),
            stat: entry.stat,
            level: entry.level,
            lifetime: entry.lifetime,
        })
    }

    fn key(&self) -> Key {
        self.content.key().with("index").with(&self.name)
    }

    pub fn index(&self, tree: &Tree) -> Result<Arc<Index>> {
        tree.store.cache.get_or_load(self.key(), || {
            let parsed =
                self.format.open(&tree.candidate(&self.content.reader(&tree.store)?, &self.name));
            let archive = split_damage(parsed)?.unwrap_or_else(Archive::unreadable);
            Index::new(&tree.store, &self.content, &self.name, archive)
        })
    }

    pub fn top(self: &Arc<Self>) -> Dir {
        Dir::Archive { archive: self.clone(), number: TOP, path: PathBuf::new() }
    }

    /// The file in a wrapper, and the index that it is from.
    pub fn only_member(self: &Arc<Self>, tree: &Tree) -> Result<(Option<Entry>, Arc<Index>)> {
        let index = self.index(tree)?;
        let member = (!index.folders[TOP].slots.is_empty())
            .then(|| self.member(&index, TOP, Path::new(""), 0));
        Ok((member, index))
    }

    fn member(
        self: &Arc<Self>,
        index: &Index,
        folder: FolderNumber,
        path: &Path,
        place: usize,
    ) -> Entry {
        let (name, slot) =
            (index.folders[folder].names.get(place), &index.folders[folder].slots[place]);
        let stat = self.stat.of_member(slot.attributes.as_deref());
        let (body, stat, resource) = match &slot.kind {
            SlotKind::File { data, resource } => (Body::Data(data.clone()), stat, resource.clone()),
            &SlotKind::Folder(number) => {
                let dir = Dir::Archive {
                    archive: self.clone(),
                    number,
                    path: path.join(OsStr::from_bytes(name)),
                };
                (Body::Folder(dir), stat.as_folder(), None)
            }
            SlotKind::Link(target) => {
                let access = crate::source::Access { mode: 0o777, ..stat.access };
                (
                    Body::Link(target.clone()),
                    Stat { kind: FileKind::Symlink, access, size: target.len() as u64, ..stat },
                    None,
                )
            }
        };
        Entry {
            wanted_name: slot.wanted_name.clone(),
            resource,
            attributes: slot.attributes.clone(),
            problems: slot.caveat.iter().cloned().collect(),
            level: self.level + 1,
            ..Entry::new(name, body, stat, self.lifetime)
        }
    }
}

/// Something worked out from a whole folder, with what it takes to tell whether it still holds.
pub struct Snapshot<T> {
    pub value: Arc<T>,
    stamp: Fingerprint,
    expires: Option<Instant>,
    weight: usize,
}

impl<T: Send + Sync + 'static> Cached for Snapshot<T> {
    fn weight(&self) -> usize {
        self.weight
    }
}

impl<T> Snapshot<T> {
    pub fn new(value: T, weight: usize, stamp: Fingerprint, lifetime: Lifetime) -> Arc<Self> {
        let expires = lifetime.duration().map(|duration| Instant::now() + duration);
        Arc::new(Self { value: Arc::new(value), stamp, expires, weight })
    }

    pub fn is_current(&self, stamp: Fingerprint) -> bool {
        self.stamp == stamp && self.expires.is_none_or(|expires| Instant::now() < expires)
    }

    /// For how long it will do for a listing that goes on from `cookie`. One that is under way
    /// keeps to the snapshot that it began with, or a busy folder would be read once a page.
    pub fn lifetime_for(&self, stamp: Fingerprint, cookie: Cookie) -> Option<Lifetime> {
        if self.is_current(stamp) {
            Some(Lifetime::UntilChanged)
        } else {
            (cookie != Cookie::START).then_some(Lifetime::Brief)
        }
    }
}

/// Not the path's own origin, which is forgotten at any change to the folder as an entry.
pub fn listing_origin(folder: &Path) -> Fingerprint {
    Source::origin(folder).with("folder")
}

impl Dir {
    /// From the top of SOURCE or of its archive.
    pub fn path(&self) -> &Path {
        match self {
            Self::Source(dir) => dir.path(),
            Self::Archive { path, .. } => path,
        }
    }

    pub fn as_source(&self) -> Option<&SourceDir> {
        match self {
            Self::Source(dir) => Some(dir),
            Self::Archive { .. } => None,
        }
    }

    pub fn watch(&self) -> Option<&Arc<Watch>> {
        self.as_source()?.watch()
    }

    pub fn stat(&self) -> Stat {
        match self {
            Self::Source(dir) => dir.status().into(),
            Self::Archive { archive, .. } => archive.stat.as_folder(),
        }
    }

    pub fn lifetime(&self) -> Lifetime {
        match self {
            Self::Source(dir) if dir.is_followed() => Lifetime::UntilChanged,
            Self::Source(_) => Lifetime::Unwatched,
            Self::Archive { archive, .. } => archive.lifetime,
        }
    }

    /// For caching what is worked out from this folder.
    pub fn key(&self) -> Key {
        match self {
            Self::Source(dir) => {
                Key { origin: listing_origin(dir.path()), item: dir.fingerprint() }
            }
            Self::Archive { archive, number, .. } => archive.key().with_number(*number as u64),
        }
    }

    /// Differs once a name has come or gone.
    fn names_stamp(dir: &SourceDir) -> Fingerprint {
        dir.status().version.with_number(dir.watch().map_or(0, |watch| watch.names_stamp()))
    }

    /// The names, if they are at hand and current. Reaching one file never lists its folder.
    pub fn known_names(&self, tree: &Tree) -> Result<Option<Arc<Names>>> {
        Ok(match self {
            Self::Source(dir) => {
                let snapshot = tree.store.cache.get::<Snapshot<Names>>(self.key());
                snapshot
                    .filter(|snapshot| snapshot.is_current(Self::names_stamp(dir)))
                    .map(|snapshot| snapshot.value.clone())
            }
            Self::Archive { .. } => Some(self.names(tree, Cookie::START)?.0),
        })
    }

    /// The names, for a listing that goes on from `cookie`.
    pub fn names(&self, tree: &Tree, cookie: Cookie) -> Result<(Arc<Names>, Lifetime)> {
        let dir = match self {
            Self::Source(dir) => dir,
            Self::Archive { archive, number, .. } => {
                let index = archive.index(tree)?;
                let folder =
                    index.folders.get(*number).ok_or(crate::base::error::Error::Changed)?;
                return Ok((folder.names.clone(), archive.lifetime));
            }
        };
        let stamp = Self::names_stamp(dir);
        if let Some(snapshot) = tree.store.cache.get::<Snapshot<Names>>(self.key())
            && let Some(lifetime) = snapshot.lifetime_for(stamp, cookie)
        {
            return Ok((snapshot.value.clone(), lifetime.min(self.lifetime())));
        }
        let mut names = Names::default();
        dir.for_each_name(|name| names.push(name))?;
        let names = names.sealed(Order::Stable);
        let weight = names.weight();
        let snapshot = Snapshot::new(names, weight, stamp, self.lifetime());
        tree.store.cache.insert(self.key(), snapshot.clone());
        Ok((snapshot.value.clone(), self.lifetime()))
    }

    pub fn find(&self, tree: &Tree, name: &[u8]) -> Result<Option<Entry>> {
        match self {
            Self::Source(dir) => Ok(dir.find(name)?.map(|found| self.source_entry(name, found))),
            Self::Archive { archive, number, path } => {
                let index = archive.index(tree)?;
                let place =
                    index.folders.get(*number).and_then(|folder| folder.names.place_of(name));
                Ok(place.map(|place| archive.member(&index, *number, path, place)))
            }
        }
    }

    /// Like [`Self::find`], for a name that may well be absent, and counts as absent if it cannot
    /// be examined. It is then shown with a problem of its own.
    pub fn probe(&self, tree: &Tree, name: &[u8]) -> Result<Option<Entry>> {
        match self.find(tree, name) {
            Err(crate::base::error::Error::Io(_)) => Ok(None),
            outcome => outcome,
        }
    }

    pub fn subdir(&self, tree: &Tree, name: &[u8]) -> Result<Option<Self>> {
        Ok(match self.probe(tree, name)?.map(|entry| entry.body) {
            Some(Body::Folder(dir)) => Some(dir),
            _ => None,
        })
    }

    /// The first of `wanted`, `wanted (1)` and so on that nothing in the folder has.
    pub fn free_name(&self, tree: &Tree, wanted: &[u8]) -> Result<Vec<u8>> {
        let mut number = 0;
        loop {
            let name = member_names::Pattern::bare(wanted).numbered(number);
            if self.probe(tree, &name)?.is_none() {
                return Ok(name);
            }
            number += 1;
        }
    }

    fn source_entry(&self, name: &[u8], found: Found) -> Entry {
        let entry = |body, stat| Entry::new(name, body, stat, self.lifetime());
        match found {
            Found::File(file, status) => {
                let mut entry = entry(Body::Data(Content::file(file)), (&status).into());
                // A write through another hard link is reported under that name, if at all.
                if status.links > 1 {
                    entry.shorten_life(Lifetime::Brief);
                }
                entry
            }
            Found::Folder(dir) => Entry::source_folder(name, &Self::Source(Arc::new(dir))),
            Found::Link(target, status) => entry(Body::Link(target.into()), (&status).into()),
            Found::Special(status) => entry(Body::Hollow, (&status).into()),
            Found::ApplefsMount => entry(Body::Hollow, self.stat().as_folder()),
        }
    }
}
