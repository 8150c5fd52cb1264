//! What every kind of content has to offer.

use std::ops::{Deref, Range};
use std::sync::Arc;

use super::note::Note;
use super::store::Store;
use crate::base::bytes::ReadAt;
use crate::base::cache::Key;
use crate::base::error::{Problem, Result, problem};
use crate::base::fingerprint::Fingerprint;
use crate::source::SourceFile;

const POURED_LEN: u64 = 256 << 10;

/// How bytes are fetched from SOURCE.
#[derive(Clone, Copy)]
pub enum Via {
    /// For headers and compressed input.
    Pread,
    /// For stored forks on their way to a reader.
    Map,
}

/// One kind of content. Users of it go through [`Content`].
pub trait Bytes: Send + Sync {
    /// For caching what is worked out from these bytes.
    fn key(&self) -> Key;

    /// The same for as long as a reader of these bytes may go on.
    fn version(&self) -> Fingerprint;

    /// The size to show. A fork that records none is expanded to find it.
    fn len(&self) -> Result<u64>;

    /// Fills `buffer`, which lies within [`Self::len`]. The bytes count only once SOURCE has been
    /// found unchanged after them.
    fn fill(&self, offset: u64, buffer: &mut [u8], via: Via) -> Result<()>;

    /// Where this is, for the log.
    fn describe(&self) -> String;

    /// The content that this is made from.
    fn parent(&self) -> Option<&Content> {
        None
    }

    /// The file in SOURCE, if this is all of one.
    fn as_file(&self) -> Option<&SourceFile> {
        None
    }

    fn note(&self) -> Option<&Note> {
        None
    }

    /// Whether it takes a decoder to get these bytes from their parent's.
    fn is_decoded(&self) -> bool {
        false
    }

    /// Whether [`Self::len`] would have to expand these bytes.
    fn is_unmeasured(&self) -> bool {
        false
    }

    /// Whether finding it sound says that whatever is cut from it is sound too.
    fn can_vouch(&self) -> bool {
        false
    }

    /// What is wrong with these bytes. Finding out may expand up to `effort` of them.
    fn problem(&self, _effort: u64) -> Result<Option<Problem>> {
        Ok(None)
    }

    /// What keeps `range` from being read, where one stretch can fail without the rest.
    fn problem_within(&self, _range: Range<u64>) -> Result<Option<Problem>> {
        Ok(None)
    }

    /// What is wrong with these bytes, of all that listing them reveals.
    fn listing_problem(&self) -> Result<Option<Problem>> {
        Ok(None)
    }

    /// Up to `len` of the first bytes, unverified, at no more cost than expanding those.
    fn peek(&self, len: u64) -> Result<Vec<u8>> {
        let mut head = vec![0; len.min(self.len()?) as usize];
        if !head.is_empty() {
            self.fill(0, &mut head, Via::Pread)?;
        }
        Ok(head)
    }

    /// Does [`Content::pour`] straight from a decoder where that is quicker, and tells whether it did.
    fn pour_expanded(&self, _sink: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<bool> {
        Ok(false)
    }
}

/// Bytes that never change: if their file in SOURCE does, reading them fails.
#[derive(Clone)]
pub struct Content(Arc<dyn Bytes>);

impl Deref for Content {
    type Target = dyn Bytes;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}

impl Content {
    pub(super) fn new(bytes: impl Bytes + 'static) -> Self {
        Self(Arc::new(bytes))
    }

    /// This, the content that it is made from, and so on outward.
    pub(super) fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |content| content.parent())
    }

    /// The file in SOURCE that it comes from.
    pub fn origin(&self) -> Option<&SourceFile> {
        self.lineage().find_map(|content| content.as_file())
    }

    /// Whether any of the way from SOURCE to these bytes is through a decoder.
    pub fn is_encoded(&self) -> bool {
        self.lineage().any(|content| content.is_decoded())
    }

    /// Says that these bytes will be read in any order, as an archive's are.
    pub fn expect_any_order(&self) {
        let decoded = self.lineage().find(|content| content.is_decoded());
        decoded.and_then(|content| content.note()).into_iter().for_each(Note::set_container);
    }

    /// What is wrong with the nearest content that can be verified, from this one outward. A fork
    /// with no checksum is only as sound as that, which may be large, and its end never read.
    pub(super) fn vouchers_problem(&self) -> Result<Option<Problem>> {
        let voucher = self.lineage().find(|around| around.can_vouch());
        let problem = voucher.map_or(Ok(None), |voucher| voucher.problem(u64::MAX))?;
        Ok(problem.map(|problem| problem!("The archive that holds it is damaged. {problem}")))
    }

    /// Logs a problem with this content, unless it has been logged before.
    pub fn report(&self, store: &Store, problem: &Problem) {
        // A file that changed under its parser only looked damaged.
        if self.check_unchanged().is_ok() {
            store.journal.log_once(self.key(), problem, || self.describe());
        }
    }

    /// Reads verified bytes into `buffer`, and gives how many. Only the end makes a read short.
    pub fn read(&self, offset: u64, buffer: &mut [u8]) -> Result<usize> {
        let len = self.len()?.saturating_sub(offset).min(buffer.len() as u64) as usize;
        if len > 0 {
            let outcome = self.fill(offset, &mut buffer[..len], Via::Map);
            self.check_unchanged()?;
            outcome?;
        }
        Ok(len)
    }

    /// Passes all the bytes to `sink`, for one who wants them once. Unlike those that are read, they
    /// are verified only when this has succeeded.
    pub fn pour(&self, sink: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut pour = || {
            let len = if self.pour_expanded(sink)? { 0 } else { self.len()? };
            let mut buffer = vec![0; len.min(POURED_LEN) as usize];
            (0..len).step_by(POURED_LEN as usize).try_for_each(|offset| {
                let bytes = &mut buffer[..(len - offset).min(POURED_LEN) as usize];
                // To drop a map, all of the command's threads would be interrupted.
                self.fill(offset, bytes, Via::Pread)?;
                sink(bytes)
            })
        };
        let outcome = pour();
        self.check_unchanged()?;
        outcome
    }

    /// All of each of several small contents, with one look at the file that they come from.
    pub fn read_together(contents: &[&Self]) -> Vec<Result<Vec<u8>>> {
        let read = |content: &&Self| {
            let mut bytes = vec![0; content.len()? as usize];
            content.fill(0, &mut bytes, Via::Map).map(|()| bytes)
        };
        let (all, mut unchanged): (Vec<_>, _) = (contents.iter().map(read).collect(), None);
        let check = |(bytes, content): (Result<Vec<u8>>, &&Self)| {
            let origin = content.origin().map(SourceFile::key);
            if origin != unchanged {
                content.check_unchanged()?;
                unchanged = origin;
            }
            bytes
        };
        all.into_iter().zip(contents).map(check).collect()
    }

    /// All of a small content.
    pub fn read_all(&self) -> Result<Vec<u8>> {
        let bytes = (&self.reader()? as &dyn ReadAt).read_up_to(0, u64::MAX);
        self.check_unchanged()?;
        bytes
    }

    /// For a parser or decoder. Whatever comes of it is filed under [`Bytes::key`], and so is
    /// never served once the file has changed.
    pub fn reader(&self) -> Result<Reader<'_>> {
        Ok(Reader { content: self, len: self.len()? })
    }

    pub fn check_unchanged(&self) -> Result<()> {
        self.origin().map_or(Ok(()), SourceFile::check_unchanged)
    }
}

pub struct Reader<'a> {
    content: &'a Content,
    len: u64,
}

impl ReadAt for Reader<'_> {
    fn len(&self) -> u64 {
        self.len
    }

    fn fill(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.content.fill(offset, buffer, Via::Pread)
    }
}
