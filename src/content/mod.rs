//! The bytes of a file: one in SOURCE, a fork inside other content, or something generated.

mod journal;
mod part;
mod stream;

use std::sync::Arc;

pub use journal::Journal;

use crate::base::bytes::ReadAt;
use crate::base::cache::{Cache, Key};
use crate::base::error::{Error, Problem, Result};
use crate::base::fingerprint::Fingerprint;
use crate::base::text::printable_path;
use crate::codec::Fork;
use crate::source::SourceFile;
use part::{IdentityMemo, Part};

/// What reading needs besides the content itself.
pub struct Store {
    pub cache: Cache,
    pub journal: Journal,
    /// Whether a damaged fork gives what can be recovered, rather than an error.
    pub salvage: bool,
}

impl Store {
    pub fn new(cache_size: u64, salvage: bool) -> Self {
        Self { cache: Cache::new(cache_size), journal: Journal::default(), salvage }
    }

    /// Drops all that was learnt from one path in SOURCE.
    pub fn forget(&self, origin: Fingerprint) {
        self.cache.forget(origin);
        self.journal.forget(origin);
    }
}

/// Bytes that never change: if their file in SOURCE does, reading them fails.
#[derive(Clone)]
pub struct Content(Arc<Inner>);

enum Inner {
    File(SourceFile),
    Part(Part),
    Generated { key: Key, head: Vec<u8>, tail: Option<Content> },
}

/// How bytes are fetched from SOURCE.
#[derive(Clone, Copy)]
enum Via {
    /// For headers and compressed input.
    Pread,
    /// For stored forks on their way to a reader.
    Map,
}

impl Content {
    /// What the cache should count for one of these.
    pub const WEIGHT: usize = size_of::<Inner>() + 32;

    pub fn file(file: SourceFile) -> Self {
        Self(Arc::new(Inner::File(file)))
    }

    /// `head`, and then all of `tail`.
    pub fn generated(head: Vec<u8>, tail: Option<Self>) -> Self {
        let nowhere = Key { origin: Fingerprint::default(), item: Fingerprint::default() };
        let key = tail.as_ref().map_or(nowhere, Self::key).with(&head);
        Self(Arc::new(Inner::Generated { key, head, tail }))
    }

    /// A fork inside this content. `number` tells it from the others, and `label` names it in the log.
    #[must_use]
    pub fn part(&self, number: u64, label: Arc<str>, fork: Fork) -> Self {
        Self(Arc::new(Inner::Part(Part::new(self.clone(), number, label, fork))))
    }

    /// Names these very bytes.
    pub fn key(&self) -> Key {
        match &*self.0 {
            Inner::File(file) => file.key(),
            Inner::Part(part) => part.key,
            Inner::Generated { key, .. } => *key,
        }
    }

    pub fn as_file(&self) -> Option<&SourceFile> {
        match &*self.0 {
            Inner::File(file) => Some(file),
            _ => None,
        }
    }

    /// Where a fork remembers whether it is an archive. A cache entry each would cost more.
    pub fn identity_memo(&self) -> Option<&IdentityMemo> {
        self.as_part().map(|part| &part.identity)
    }

    fn as_part(&self) -> Option<&Part> {
        match &*self.0 {
            Inner::Part(part) => Some(part),
            _ => None,
        }
    }

    /// The content that this is cut from, and so on outward, starting with itself.
    fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |content| match &*content.0 {
            Inner::File(_) => None,
            Inner::Part(part) => Some(&part.parent),
            Inner::Generated { tail, .. } => tail.as_ref(),
        })
    }

    /// The memory that holding this keeps alive.
    pub fn lineage_weight(&self) -> usize {
        self.lineage()
            .map(|content| Self::WEIGHT + content.as_file().map_or(0, SourceFile::heap_size))
            .sum()
    }

    /// Whether any of the way from SOURCE to these bytes is through a decoder.
    pub fn is_encoded(&self) -> bool {
        self.lineage().filter_map(Self::as_part).any(Part::is_encoded)
    }

    /// Where this is, for the log.
    fn describe(&self) -> String {
        match &*self.0 {
            Inner::File(file) => printable_path(&file.full_path()),
            Inner::Part(part) => part.describe(),
            Inner::Generated { .. } => "SOURCE".to_owned(),
        }
    }

    /// Logs a problem with this content, unless it has been logged before.
    pub fn report(&self, store: &Store, problem: &Problem) {
        // A file that changed under its parser only looked damaged.
        if self.check_unchanged().is_ok() {
            store.journal.log_once(self.key(), problem, || self.describe());
        }
    }

    /// The size to show. A fork that records none is expanded to find it.
    pub fn len(&self, store: &Store) -> Result<u64> {
        match &*self.0 {
            Inner::File(file) => Ok(file.len()),
            Inner::Part(part) => part.len(store),
            Inner::Generated { head, tail, .. } => {
                Ok(head.len() as u64 + tail.as_ref().map_or(Ok(0), |tail| tail.len(store))?)
            }
        }
    }

    /// What is wrong with these bytes. Finding out may expand up to `effort` of them.
    pub fn problem(&self, store: &Store, effort: u64) -> Result<Option<Problem>> {
        match &*self.0 {
            Inner::Part(part) => part.problem(store, effort),
            Inner::Generated { tail: Some(tail), .. } => tail.problem(store, effort),
            _ => Ok(None),
        }
    }

    /// What is wrong with these bytes, of all that listing them reveals.
    pub fn listing_problem(&self, store: &Store) -> Result<Option<Problem>> {
        self.as_part().map_or(Ok(None), |part| part.listing_problem(store))
    }

    /// Whether [`Self::listing_problem`] can be anything but `None`.
    pub fn may_have_listing_problem(&self) -> bool {
        self.as_part().is_some_and(Part::may_have_listing_problem)
    }

    /// Reads verified bytes into `buffer`, and gives how many. Only the end makes a read short.
    pub fn read(&self, store: &Store, offset: u64, buffer: &mut [u8]) -> Result<usize> {
        let len = self.len(store)?.saturating_sub(offset).min(buffer.len() as u64) as usize;
        if len > 0 {
            let outcome = self.fill(store, offset, &mut buffer[..len], Via::Map);
            self.check_unchanged()?;
            outcome?;
        }
        Ok(len)
    }

    /// All of a small content.
    pub fn read_all(&self, store: &Store) -> Result<Vec<u8>> {
        let bytes = (&self.reader(store)? as &dyn ReadAt).read_up_to(0, u64::MAX);
        self.check_unchanged()?;
        bytes
    }

    /// The first bytes, unverified, at no more cost than expanding those.
    pub fn peek(&self, store: &Store, len: u64) -> Result<Vec<u8>> {
        match self.as_part() {
            Some(part) => part.peek(store, len),
            None => (&self.reader(store)? as &dyn ReadAt).read_up_to(0, len),
        }
    }

    /// For a parser or decoder. Whatever comes of it is filed under [`Self::key`], and so is never
    /// served once the file has changed.
    pub fn reader<'a>(&'a self, store: &'a Store) -> Result<Reader<'a>> {
        Ok(Reader { content: self, store, len: self.len(store)? })
    }

    fn check_unchanged(&self) -> Result<()> {
        self.lineage().find_map(Self::as_file).map_or(Ok(()), SourceFile::check_unchanged)
    }

    fn fill(&self, store: &Store, offset: u64, buffer: &mut [u8], via: Via) -> Result<()> {
        match (&*self.0, via) {
            (Inner::File(file), Via::Pread) => file.fill(offset, buffer),
            (Inner::File(file), Via::Map) => file.fill_from_map(offset, buffer),
            (Inner::Part(part), _) => part.fill(store, offset, buffer, via),
            (Inner::Generated { head, tail, .. }, _) => {
                let own = usize::try_from(offset)
                    .ok()
                    .and_then(|offset| head.get(offset..))
                    .unwrap_or_default();
                let (front, back) = buffer.split_at_mut(own.len().min(buffer.len()));
                front.copy_from_slice(&own[..front.len()]);
                match tail {
                    _ if back.is_empty() => Ok(()),
                    Some(tail) => {
                        tail.fill(store, offset.saturating_sub(head.len() as u64), back, via)
                    }
                    None => Err(Error::Changed),
                }
            }
        }
    }
}

pub struct Reader<'a> {
    content: &'a Content,
    store: &'a Store,
    len: u64,
}

impl ReadAt for Reader<'_> {
    fn len(&self) -> u64 {
        self.len
    }

    fn fill(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.content.fill(self.store, offset, buffer, Via::Pread)
    }
}
