//! Tells whether a data fork is an archive.

use std::io::ErrorKind;
use std::sync::Arc;

use super::entry::Entry;
use crate::base::bytes::ReadAt;
use crate::base::cache::Cached;
use crate::base::encoding::Encoding;
use crate::base::error::{Error, Result, problem, split_damage};
use crate::base::limits::{GIB, MAX_COMPRESSED_ARCHIVE};
use crate::content::{Content, Store};
use crate::format::{Candidate, Formats, HEAD_LEN, Identity};
use crate::source::Freshness;

/// What opens, and how its names are read.
pub struct Opener {
    pub store: Arc<Store>,
    pub formats: Formats,
    pub encoding: Option<Encoding>,
}

impl Cached for Identity {
    fn weight(&self) -> usize {
        48 + if let Self::Unopenable(problem) = self { problem.as_str().len() } else { 0 }
    }
}

impl Opener {
    /// Has `work` look at a file with these forks.
    pub(super) fn with_candidate<T>(
        &self,
        (data, resource): (&Content, Option<&Content>),
        name: &[u8],
        work: impl FnOnce(&Candidate<'_>) -> Result<T>,
    ) -> Result<T> {
        let (data, resource) = (data.reader()?, resource.map(Content::reader).transpose()?);
        let resource = resource.as_ref().map(|fork| fork as &dyn ReadAt);
        work(&Candidate {
            bytes: &data,
            name,
            encoding: self.encoding,
            resource,
            chosen: self.formats.names(),
        })
    }

    /// What the data fork of `entry` is, and how long that answer holds.
    pub fn identify(&self, entry: &Entry) -> Result<(Identity, Freshness)> {
        // A note is about a fork alone, and under its own name.
        let is_noted = !entry.is_alias && entry.resource.is_none();
        let note = entry.data().and_then(|data| data.note()).filter(|_| is_noted);
        let Some(content) = entry.data().filter(|_| !note.is_some_and(|note| note.is_plain()))
        else {
            return Ok((Identity::Plain, entry.freshness));
        };
        let (cache, key) = (&self.store.cache, entry.key_as(content, "identity"));
        let examine = || self.examine(content, entry);
        let identity = match (note, cache.get::<Identity>(key)) {
            (_, Some(known)) => Ok(Arc::unwrap_or_clone(known)),
            (Some(note), None) => examine().inspect(|found| match found {
                Identity::Plain => note.set_plain(),
                other => cache.insert(key, Arc::new(other.clone())),
            }),
            (None, None) => cache.get_or_load(key, examine).map(Arc::unwrap_or_clone),
        };
        match identity {
            Ok(identity) => {
                if let Identity::Archive(_) = identity {
                    content.expect_any_order();
                }
                Ok((identity, entry.freshness))
            }
            Err(Error::Io(error)) if error.kind() == ErrorKind::PermissionDenied => {
                Ok((Identity::Plain, entry.freshness))
            }
            Err(error @ Error::Io(_)) => Ok((
                Identity::Unopenable(problem!("It cannot be read: {error}.")),
                Freshness::brief(),
            )),
            Err(error) => Err(error),
        }
    }

    fn examine(&self, content: &Content, entry: &Entry) -> Result<Identity> {
        let is_strict = !self.store.salvage;
        if content.is_unmeasured() && self.starts_as_archive(content, entry)? {
            content.expect_any_order();
        }
        // A damaged fork stays a file, which says so for itself.
        if is_strict && content.listing_problem()?.is_some() {
            return Ok(Identity::Plain);
        }
        let Ok(head) = split_damage(content.peek(HEAD_LEN))? else {
            return Ok(Identity::Plain);
        };
        let is_too_large = content.len()? > MAX_COMPRESSED_ARCHIVE && content.is_encoded();
        let identity =
            self.with_candidate((content, entry.resource.as_ref()), &entry.name, |file| {
                let limit = MAX_COMPRESSED_ARCHIVE / GIB;
                let is_suspect = content.is_encoded() && self.formats.suspect(&head, file);
                if is_suspect {
                    content.expect_any_order();
                }
                match is_too_large.then_some(is_suspect) {
                    None => self.formats.identify(&head, file),
                    Some(true) => Ok(Identity::Unopenable(problem!(
                        "It is not opened, being compressed and over the limit of {limit} GiB."
                    ))),
                    Some(false) => Ok(Identity::Plain),
                }
            })?;
        if is_strict && identity != Identity::Plain && content.problem(0)?.is_some() {
            return Ok(Identity::Plain);
        }
        Ok(identity)
    }

    /// Judges by the head alone, so that the expansion which finds the length can be the only one.
    fn starts_as_archive(&self, content: &Content, entry: &Entry) -> Result<bool> {
        let head = split_damage(content.peek(HEAD_LEN))?.unwrap_or_default();
        let file = Candidate {
            bytes: &head,
            name: &entry.name,
            encoding: self.encoding,
            resource: None,
            chosen: self.formats.names(),
        };
        Ok(self.formats.suspect(&head, &file))
    }

    /// The title of the format of a file that stays one, if it is an archive or a disk.
    pub fn unopened_format(
        &self,
        content: &Content,
        entry: &Entry,
    ) -> Result<Option<&'static str>> {
        let recognise = || {
            let (head, forks) = (content.peek(HEAD_LEN)?, (content, entry.resource.as_ref()));
            self.with_candidate(forks, &entry.name, |file| self.formats.unopened(&head, file))
        };
        Ok(split_damage(recognise())?.unwrap_or(None))
    }
}
