//! A fork inside other content, and the rules for when its bytes may be served.

use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::journal::Verdict;
use super::stream::{self, CHUNK_LEN};
use super::{Content, Store, Via};
use crate::base::bytes::ReadAt;
use crate::base::cache::Key;
use crate::base::error::{Error, Problem, Result, problem, split_damage};
use crate::base::fingerprint::Fingerprint;
use crate::base::limits::{GIB, MAX_MEASURED, VERIFIED_FIRST};
use crate::base::text::printable;
use crate::codec::{Expander, Fork};
use crate::format::Identity;

/// File sizes are signed in the kernel.
const MAX_SHOWN_LEN: u64 = 1 << 62;

/// What a fork was found to be, and under which name, since that can decide it.
pub type IdentityMemo = OnceLock<(Fingerprint, Identity)>;

pub struct Part {
    pub parent: Content,
    pub key: Key,
    pub fork: Fork,
    pub identity: IdentityMemo,
    label: Arc<str>,
    verdict: OnceLock<Box<Verdict>>,
    judging: Mutex<()>,
}

impl Part {
    pub fn new(parent: Content, number: u64, label: Arc<str>, fork: Fork) -> Self {
        let key = parent.key().with_number(number);
        Self {
            parent,
            key,
            fork,
            identity: OnceLock::new(),
            label,
            verdict: OnceLock::new(),
            judging: Mutex::new(()),
        }
    }

    pub fn is_encoded(&self) -> bool {
        !self.fork.codec.is_stored()
    }

    pub fn describe(&self) -> String {
        format!("{}/{}", self.parent.describe(), printable(&self.label))
    }

    /// Whether the size to show takes expanding it. For an empty fork that costs nothing, and it
    /// is the only chance, since no read reaches one.
    fn is_measured(&self) -> bool {
        self.fork.len.is_none_or(|len| len == 0 && self.fork.is_verifiable())
    }

    pub fn len(&self, store: &Store) -> Result<u64> {
        let recorded = self.fork.len.unwrap_or(0);
        let may_be_damaged = self.fork.is_verifiable() || self.fork.damage.is_some();
        let (len, is_damaged) = if self.is_measured() || (store.salvage && may_be_damaged) {
            let verdict = self.verdict(store)?;
            (verdict.len, verdict.problem.is_some())
        } else {
            (recorded, self.fork.damage.is_some())
        };
        // The kernel would not pass on a read of an empty file, and so nobody would see it fail.
        Ok(len.clamp(is_damaged.into(), MAX_SHOWN_LEN))
    }

    pub fn may_have_listing_problem(&self) -> bool {
        self.fork.damage.is_some() || self.is_measured()
    }

    pub fn listing_problem(&self, store: &Store) -> Result<Option<Problem>> {
        if self.may_have_listing_problem() { self.problem(store, 0) } else { Ok(None) }
    }

    pub fn problem(&self, store: &Store, effort: u64) -> Result<Option<Problem>> {
        match self.own_problem(store, effort)? {
            None => self.inherited_problem(store, effort),
            own => Ok(own),
        }
    }

    /// A fork with no checksum is only as sound as the nearest around it that can be verified.
    /// That one may be large, and its end never read.
    fn inherited_problem(&self, store: &Store, effort: u64) -> Result<Option<Problem>> {
        let is_due = self.fork.len.map_or(effort > 0, |len| (1..=effort).contains(&len));
        if self.fork.has_checksum() || !is_due {
            return Ok(None);
        }
        let mut around = self.parent.lineage().filter_map(Content::as_part);
        // Damage that its headers show is a cut, which a fork inside it has its own word on.
        let voucher = around.find(|part| part.fork.is_verifiable() && part.fork.damage.is_none());
        let problem = voucher.map_or(Ok(None), |part| part.problem(store, u64::MAX))?;
        Ok(problem.map(|problem| problem!("The archive that holds it is damaged. {problem}")))
    }

    fn own_problem(&self, store: &Store, effort: u64) -> Result<Option<Problem>> {
        if let Some(damage) = &self.fork.damage {
            self.report(store, damage);
            return Ok(Some(damage.clone()));
        }
        let verdict = match self.fork.len {
            _ if !self.fork.is_verifiable() => None,
            Some(len) if len > effort => self.known_verdict(store),
            _ => Some(self.verdict(store)?),
        };
        Ok(verdict.and_then(|verdict| verdict.problem.clone()))
    }

    pub fn peek(&self, store: &Store, len: u64) -> Result<Vec<u8>> {
        let parent = self.parent.reader(store)?;
        if !self.is_encoded() {
            return (&parent as &dyn ReadAt)
                .read_up_to(self.fork.stored.start, len.min(self.fork.stored_len()));
        }
        let (head, outcome) = Expander::new(&self.fork).next(&parent, len as usize);
        split_damage(outcome).map(|_| head)
    }

    pub fn fill(&self, store: &Store, offset: u64, buffer: &mut [u8], via: Via) -> Result<()> {
        self.admit(store, offset + buffer.len() as u64)?;
        if self.is_encoded() {
            stream::fill(self, store, offset, buffer)
        } else {
            self.parent.fill(store, self.fork.stored.start + offset, buffer, via)
        }
    }

    /// Fails unless the bytes up to `end` may be served.
    fn admit(&self, store: &Store, end: u64) -> Result<()> {
        // A decoder checks a large fork as it reaches the end. For a stored one, that is done here.
        let effort = if Some(end) == self.fork.len { u64::MAX } else { VERIFIED_FIRST };
        let own =
            self.own_problem(store, if self.is_encoded() { VERIFIED_FIRST } else { effort })?;
        match own.map_or_else(|| self.inherited_problem(store, effort), |own| Ok(Some(own)))? {
            Some(_) if store.salvage && end <= self.verdict(store)?.len => Ok(()),
            Some(problem) => Err(Error::Damaged(problem)),
            None => Ok(()),
        }
    }

    fn known_verdict(&self, store: &Store) -> Option<&Verdict> {
        if self.verdict.get().is_none() {
            let remembered = store.journal.verdict(self.key)?;
            self.verdict.get_or_init(|| Box::new(remembered));
        }
        self.verdict.get().map(AsRef::as_ref)
    }

    fn verdict(&self, store: &Store) -> Result<&Verdict> {
        if let Some(verdict) = self.verdict.get() {
            return Ok(verdict);
        }
        let _turn = self.judging.lock();
        match self.known_verdict(store) {
            Some(verdict) => Ok(verdict),
            None => self.judge(store),
        }
    }

    /// Expands the whole fork, and keeps what it can of it for the reads that will follow.
    fn judge(&self, store: &Store) -> Result<&Verdict> {
        let parent = self.parent.reader(store)?;
        let keep_len =
            if self.is_encoded() { VERIFIED_FIRST.min(store.cache.limit() as u64 / 4) } else { 0 };
        let mut expander = Expander::new(&self.fork);
        let problem = loop {
            let start = expander.position();
            let (chunk, outcome) = expander.next(&parent, CHUNK_LEN);
            let outcome = split_damage(outcome)?;
            if start < keep_len && !chunk.is_empty() {
                stream::keep(self, store, start, chunk);
            }
            match outcome {
                Err(problem) => break Some(problem),
                Ok(()) if expander.is_finished() => break None,
                Ok(()) if self.fork.len.is_none() && expander.position() > MAX_MEASURED => {
                    break Some(problem!(
                        "It expands past the limit of {} GiB.",
                        MAX_MEASURED / GIB
                    ));
                }
                Ok(()) => {}
            }
        };
        self.settle(store, expander.position(), problem)
    }

    /// Records what an expansion that went to the end showed.
    pub fn settle(&self, store: &Store, len: u64, problem: Option<Problem>) -> Result<&Verdict> {
        let problem = self.fork.damage.clone().or(problem);
        if let Some(problem) = &problem {
            self.parent.check_unchanged()?;
            self.report(store, problem);
        }
        let verdict = Verdict { len, problem };
        if verdict.problem.is_some() || len > CHUNK_LEN as u64 {
            store.journal.record(self.key, verdict.clone());
        }
        Ok(self.verdict.get_or_init(|| Box::new(verdict)))
    }

    fn report(&self, store: &Store, problem: &Problem) {
        store.journal.log_once(self.key, problem, || self.describe());
    }
}
