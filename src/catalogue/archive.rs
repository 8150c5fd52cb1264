//! An archive, and the folders in it.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::entry::{Body, Catalogue, Entry, Pairing, Recorded};
use super::index::{FolderNumber, ForkNumber, Index, TOP};
use super::indexer;
use super::member_names::MEDIUM;
use super::names::{Cookie, Names};
use super::opener::Opener;
use super::stat::Stat;
use super::words::Words;
use crate::base::cache::Key;
use crate::base::error::{Error, Problem, Result, problem, split_damage};
use crate::base::fingerprint::Fingerprint;
use crate::content::Content;
use crate::format::{Archive, Candidate, Format};
use crate::source::{Access, FileKind, Freshness, Purpose};

/// A file that is known to be an archive. Its index lives in the cache, and is made again
/// whenever it is needed and not there.
pub struct OpenArchive {
    pub content: Content,
    pub format: &'static Format,
    opener: Arc<Opener>,
    resource: Option<Content>,
    key: Key,
    name: Vec<u8>,
    stat: Stat,
    level: u8,
    freshness: Freshness,
    /// The file that a lone header's Data Pathname names, which is its first member's data fork.
    lent_data: Option<Arc<Entry>>,
}

impl OpenArchive {
    /// `content` is the data fork of `entry`.
    pub fn new(
        opener: &Arc<Opener>,
        entry: &Entry,
        content: &Content,
        format: &'static Format,
    ) -> Arc<Self> {
        Arc::new(Self {
            content: content.clone(),
            format,
            opener: opener.clone(),
            key: entry.key_as(content, "index"),
            resource: entry.resource.clone(),
            name: entry.name.clone(),
            stat: entry.stat,
            level: entry.level,
            freshness: entry.freshness,
            lent_data: match &entry.pairing {
                Pairing::LoneHeader { data } => data.clone(),
                _ => None,
            },
        })
    }

    pub fn index(&self) -> Result<Arc<Index>> {
        let store = &self.opener.store;
        store.cache.get_or_load(self.key, || {
            let parsed = self.with_candidate(|file| self.format.open(file));
            let archive = split_damage(parsed)?.unwrap_or_else(Archive::unreadable);
            // A resource fork can say where a medium's blocks are.
            let resource = self.resource.as_ref().filter(|_| archive.medium.is_some());
            let reading = Fingerprint::of(self.format.title)
                .with_number(resource.map_or(0, |fork| fork.version().0));
            indexer::index(store, &self.content, (&self.name, reading), archive)
        })
    }

    fn with_candidate<T>(&self, work: impl FnOnce(&Candidate<'_>) -> Result<T>) -> Result<T> {
        self.opener.with_candidate((&self.content, self.resource.as_ref()), &self.name, work)
    }

    pub fn is_indexed(&self) -> bool {
        self.opener.store.cache.get::<Index>(self.key).is_some()
    }

    pub fn top(self: &Arc<Self>) -> Arc<dyn Catalogue> {
        Arc::new(self.folder(TOP, PathBuf::new()))
    }

    fn folder(self: &Arc<Self>, number: FolderNumber, path: PathBuf) -> ArchiveFolder {
        ArchiveFolder { archive: self.clone(), number, path }
    }

    /// The file that it stands for, if it is a wrapper.
    pub fn wrapped_file(self: &Arc<Self>) -> Result<Option<Entry>> {
        if !self.format.is_wrapper {
            return Ok(None);
        }
        let index = self.index()?;
        let has_file = matches!(index.slots.first().map(|slot| &slot.body), Some(Body::File(_)));
        Ok(has_file.then(|| self.folder(TOP, PathBuf::new()).entry(&index, 0)))
    }

    /// Every problem that listing it reveals.
    pub fn problems(&self) -> Result<Vec<Problem>> {
        let index = self.index()?;
        let mut problems = Vec::new();
        for (label, fork) in &index.suspects {
            let problem = self.fork(&index, *fork, label.clone()).listing_problem()?;
            problems.extend(problem.map(|problem| problem!("{label}: {problem}")));
        }
        problems.extend(index.caveats.iter().chain(&index.problems).cloned());
        Ok(problems)
    }

    /// What only a reading of the whole archive reveals, and no file in it shows.
    pub fn hidden_problems(&self) -> Result<Vec<Problem>> {
        let index = self.index()?;
        let mut problems = Vec::new();
        for (label, fork) in &index.unshown {
            let whose = if index.slots.len() > 1 { &format!("{label}: ") } else { "" };
            let problem = self.fork(&index, *fork, label.clone()).problem(0)?;
            problems
                .extend(problem.map(|problem| problem!("{whose}Empty resource fork: {problem}")));
        }
        if let Some(audit) = index.audit {
            problems.extend(
                split_damage(self.with_candidate(audit))?.unwrap_or_else(|problem| vec![problem]),
            );
        }
        Ok(problems)
    }

    /// The disk as a plain image, if it is one.
    pub fn medium(&self) -> Result<Option<Content>> {
        let index = self.index()?;
        Ok(index.medium.map(|fork| self.fork(&index, fork, MEDIUM.into())))
    }

    fn fork(&self, index: &Index, number: ForkNumber, label: Arc<str>) -> Content {
        index.content(&self.opener.store, &self.content, number, label)
    }
}

struct ArchiveFolder {
    archive: Arc<OpenArchive>,
    number: FolderNumber,
    path: PathBuf,
}

impl ArchiveFolder {
    fn entry(&self, index: &Index, place: usize) -> Entry {
        let (archive, slot, name) = (&self.archive, &index.slots[place], index.names.get(place));
        let attributes = index.attributes_of(place);
        let mut stat = archive.stat.of_member(attributes.as_ref());
        let path = || self.path.join(OsStr::from_bytes(name));
        let label = || -> Arc<str> {
            match attributes.as_ref().and_then(|attributes| attributes.name.as_ref()) {
                Some(own) if slot.lends_name && self.number == TOP => own.clone(),
                _ => path().to_string_lossy().into(),
            }
        };
        let lent = archive.lent_data.as_ref().filter(|_| place == 0);
        let body = match (&slot.body, lent) {
            (_, Some(lent)) => {
                stat.access = stat.access.and(lent.stat.access);
                lent.body.clone()
            }
            (&Body::File(data), _) => Body::File(archive.fork(index, data, label())),
            (&Body::Folder(number), _) => {
                stat = stat.as_folder();
                Body::Folder(Arc::new(archive.folder(number, path())) as Arc<dyn Catalogue>)
            }
            (Body::Link(target), _) => {
                let access = Access { mode: 0o777, ..stat.access };
                stat = Stat { kind: FileKind::Symlink, access, size: target.len() as u64, ..stat };
                Body::Link(target.clone())
            }
            (Body::Hollow, _) => Body::Hollow,
        };
        let resource =
            |fork| archive.fork(index, fork, format!("{} (resource fork)", label()).into());
        Entry {
            renaming: slot.renaming().cloned(),
            resource: slot.resource.map(resource),
            problems: slot.rarities.iter().filter_map(|rare| rare.caveat.clone()).collect(),
            attributes: attributes.map(Arc::new),
            is_alias: lent.is_some(),
            level: archive.level + 1,
            ..Entry::new(name, body, stat, archive.freshness)
        }
    }

    fn entry_at(
        &self,
        place: impl FnOnce(&Index) -> Option<usize>,
    ) -> Result<(Option<Entry>, Freshness)> {
        let index = self.archive.index()?;
        Ok((place(&index).map(|place| self.entry(&index, place)), self.archive.freshness))
    }
}

impl Catalogue for ArchiveFolder {
    fn path(&self) -> &Path {
        &self.path
    }

    fn key(&self) -> Key {
        let lent = self.archive.lent_data.as_ref().and_then(|lent| lent.data());
        self.archive
            .key
            .with_number(self.number.into())
            .with_number(lent.map_or(0, |data| data.key().item.0))
    }

    fn access(&self) -> Access {
        self.archive.stat.access.for_folder()
    }

    fn names(&self, _: Cookie) -> Result<(Names, Freshness)> {
        let names = self.archive.index()?.names_in(self.number).ok_or(Error::Changed)?;
        Ok((names, self.archive.freshness))
    }

    fn known_names(&self) -> Result<Option<(Names, Freshness)>> {
        let index = self.archive.index()?;
        let names =
            index.names_in(self.number).filter(|_| !index.renamed.contains_key(&self.number));
        Ok(names.map(|names| (names, self.archive.freshness)))
    }

    fn find(&self, name: &[u8], _: Purpose) -> Result<(Option<Entry>, Freshness)> {
        self.entry_at(|index| index.place_of(self.number, name))
    }

    fn unlisted(&self) -> Result<Option<Arc<dyn Catalogue>>> {
        let number = self.archive.index()?.unlisted.get(&self.number).copied();
        Ok(number.map(|number| Arc::new(self.archive.folder(number, self.path.clone())) as _))
    }

    fn words(&self) -> Result<Option<Words>> {
        let OpenArchive { opener, format, content, .. } = &*self.archive;
        Words::find(&opener.store, (format, content), opener.encoding, &self.path)
    }

    fn probe(&self, recorded: &Recorded<'_>) -> Result<(Option<Entry>, Freshness)> {
        self.entry_at(|index| index.place_of_recorded(self.number, recorded))
    }
}
