//! A fork inside other content, and the rules for when its bytes may be served.

use std::sync::{Arc, OnceLock};

use super::bytes::{Bytes, Content, Via};
use super::gathered::Gathered;
use super::journal::Verdict;
use super::note::Note;
use super::store::Store;
use super::stream::{CHUNK_LEN, Expansion};
use crate::base::bytes::ReadAt;
use crate::base::cache::Key;
use crate::base::error::{Error, Problem, Result, problem, split_damage};
use crate::base::fingerprint::Fingerprint;
use crate::base::limits::{GIB, MAX_COMPRESSED_ARCHIVE, MAX_MEASURED, MIB, VERIFIED_FIRST};
use crate::base::text::printable;
use crate::codec::{Codec, Expander, Fork};

/// File sizes are signed in the kernel.
const MAX_SHOWN_LEN: u64 = 1 << 62;

/// A smaller fork is expanded again in next to no time.
const MIN_SPILLED_LEN: u64 = MIB;
/// How much a fork that records no length is taken to expand by.
const USUAL_RATIO: u64 = 2;

/// A fork inside `parent`. Its `note` tells it from the others, and `label` names it in the log.
pub fn part(
    store: &Arc<Store>,
    parent: &Content,
    fork: Fork,
    note: Note,
    label: Arc<str>,
) -> Content {
    let key = Key { item: note.mark(parent.key().item), ..parent.key() };
    let (store, parent) = (store.clone(), parent.clone());
    if matches!(fork.codec, Codec::Extents(_) | Codec::Pieces(_)) {
        return Content::new(Gathered { store, parent, key, fork, note, label });
    }
    Content::new(Part { store, parent, key, fork, note, label, damage: OnceLock::new() })
}

/// Whether the size to show takes expanding it. For an empty fork that costs nothing, and it is
/// the only chance, since no read reaches one.
fn is_measured(fork: &Fork) -> bool {
    fork.len.is_none_or(|len| len == 0 && fork.is_verifiable())
}

/// Whether [`Bytes::listing_problem`] can be anything but `None` for it.
pub fn may_have_listing_problem(fork: &Fork) -> bool {
    fork.damage.is_some() || is_measured(fork)
}

struct Part {
    store: Arc<Store>,
    parent: Content,
    key: Key,
    fork: Fork,
    note: Note,
    label: Arc<str>,
    /// What expanding it showed, if that was a problem.
    damage: OnceLock<Verdict>,
}

impl Bytes for Part {
    fn key(&self) -> Key {
        self.key
    }

    fn version(&self) -> Fingerprint {
        self.note.mark(self.parent.version())
    }

    fn len(&self) -> Result<u64> {
        let may_be_damaged = self.fork.is_verifiable() || self.fork.damage.is_some();
        let (len, is_damaged) = if is_measured(&self.fork) || (self.store.salvage && may_be_damaged)
        {
            let verdict = self.verdict()?;
            (verdict.len, verdict.problem.is_some())
        } else {
            (self.fork.len.unwrap_or(0), self.fork.damage.is_some())
        };
        // The kernel would not pass on a read of an empty file, and so nobody would see it fail.
        Ok(len.clamp(is_damaged.into(), MAX_SHOWN_LEN))
    }

    fn fill(&self, offset: u64, buffer: &mut [u8], via: Via) -> Result<()> {
        self.admit(offset + buffer.len() as u64)?;
        if self.fork.codec.is_stored() {
            return self.parent.fill(self.fork.stored.start + offset, buffer, via);
        }
        let settle = |len, problem| self.settle(len, problem).map(drop);
        let len = self.len()?;
        self.expansion(len).fill(offset, buffer, len, &settle)
    }

    fn describe(&self) -> String {
        format!("{}/{}", self.parent.describe(), printable(&self.label))
    }

    fn parent(&self) -> Option<&Content> {
        Some(&self.parent)
    }

    fn note(&self) -> Option<&Note> {
        Some(&self.note)
    }

    fn is_decoded(&self) -> bool {
        !self.fork.codec.is_stored()
    }

    fn is_unmeasured(&self) -> bool {
        self.fork.len.is_none() && self.known_verdict().is_none()
    }

    /// Damage that its headers show is a cut, which a fork inside it has its own word on.
    fn can_vouch(&self) -> bool {
        self.fork.is_verifiable() && self.fork.damage.is_none()
    }

    fn problem(&self, effort: u64) -> Result<Option<Problem>> {
        match self.own_problem(effort)? {
            None => self.inherited_problem(effort),
            own => Ok(own),
        }
    }

    fn listing_problem(&self) -> Result<Option<Problem>> {
        if may_have_listing_problem(&self.fork) { self.problem(0) } else { Ok(None) }
    }

    fn peek(&self, len: u64) -> Result<Vec<u8>> {
        let parent = self.parent.reader()?;
        if self.fork.codec.is_stored() {
            return (&parent as &dyn ReadAt)
                .read_up_to(self.fork.stored.start, len.min(self.fork.stored_len()));
        }
        let mut expander = self.expander();
        let (head, outcome) = expander.next(&parent, len as usize);
        // What salvage recovers must not depend on the steps in which it was expanded.
        if split_damage(outcome)?.is_ok() && !self.store.salvage {
            self.store.begun.keep(&self.store.cache, (self.key, &self.fork), expander, &head);
        }
        Ok(head)
    }

    fn pour_expanded(&self, sink: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<bool> {
        let is_untried = self.fork.damage.is_none() && self.known_verdict().is_none();
        if !is_untried || !self.fork.is_verifiable() || self.store.salvage {
            return Ok(false);
        }
        let verdict = self.run_through(|_, chunk, is_sound| match is_sound {
            true => sink(&chunk),
            false => Ok(()),
        })?;
        self.admit(verdict.len).map(|()| true)
    }
}

impl Part {
    fn expander(&self) -> Expander {
        self.store.begun.take(&self.store.cache, (self.key, &self.fork))
    }

    /// `len` is what it expands to, as far as that is known.
    fn expansion(&self, len: u64) -> Expansion<'_> {
        let spilled_lens = self.cached_len().max(MIN_SPILLED_LEN) + 1..=MAX_COMPRESSED_ARCHIVE;
        let is_worth_it = self.note.is_container() && spilled_lens.contains(&len);
        let spill = is_worth_it.then(|| self.store.scratch.spill(self.key, len)).flatten();
        Expansion {
            store: &self.store,
            key: self.key,
            fork: &self.fork,
            parent: &self.parent,
            spill,
        }
    }

    /// How much of it the cache may be asked to hold.
    fn cached_len(&self) -> u64 {
        if self.is_decoded() { VERIFIED_FIRST.min(self.store.cache.limit() as u64 / 4) } else { 0 }
    }

    fn inherited_problem(&self, effort: u64) -> Result<Option<Problem>> {
        let is_due = self.fork.len.map_or(effort > 0, |len| (1..=effort).contains(&len));
        if self.fork.has_checksum() || !is_due {
            return Ok(None);
        }
        self.parent.vouchers_problem()
    }

    fn own_problem(&self, effort: u64) -> Result<Option<Problem>> {
        if let Some(damage) = &self.fork.damage {
            self.report(damage);
            return Ok(Some(damage.clone()));
        }
        let verdict = match self.fork.len {
            _ if !self.fork.is_verifiable() => None,
            Some(len) if len > effort => self.known_verdict(),
            _ => Some(self.verdict()?),
        };
        Ok(verdict.and_then(|verdict| verdict.problem))
    }

    /// Fails unless the bytes up to `end` may be served.
    fn admit(&self, end: u64) -> Result<()> {
        // A decoder checks a large fork as it reaches the end. For a stored one, that is done here.
        let effort = if Some(end) == self.fork.len { u64::MAX } else { VERIFIED_FIRST };
        let own = self.own_problem(if self.is_decoded() { VERIFIED_FIRST } else { effort })?;
        match own.map_or_else(|| self.inherited_problem(effort), |own| Ok(Some(own)))? {
            Some(_) if self.store.salvage && end <= self.verdict()?.len => Ok(()),
            Some(problem) => Err(Error::Damaged(problem)),
            None => Ok(()),
        }
    }

    fn known_verdict(&self) -> Option<Verdict> {
        let sound = self.note.sound_len().map(|len| Verdict { len, problem: None });
        sound
            .or_else(|| self.damage.get().cloned())
            .or_else(|| self.store.journal.verdict(self.key).inspect(|verdict| self.keep(verdict)))
    }

    fn keep(&self, verdict: &Verdict) {
        match verdict.problem {
            Some(_) => drop(self.damage.set(verdict.clone())),
            None => self.note.set_sound(verdict.len),
        }
    }

    fn verdict(&self) -> Result<Verdict> {
        self.known_verdict().map_or_else(
            || {
                self.store
                    .cache
                    .in_turn(self.key, || self.known_verdict().map_or_else(|| self.judge(), Ok))
            },
            Ok,
        )
    }

    /// Expands the whole fork, and keeps what it can of it for the reads that will follow.
    fn judge(&self) -> Result<Verdict> {
        let guess = self.fork.stored_len().saturating_mul(USUAL_RATIO).min(MAX_COMPRESSED_ARCHIVE);
        let expansion = self.expansion(self.fork.len.unwrap_or(guess));
        if let Some(verdict) = self.judge_the_rest(&expansion)? {
            return Ok(verdict);
        }
        self.run_through(|start, chunk, is_sound| {
            let is_spilled = is_sound && expansion.spills(start, &chunk);
            if start < self.cached_len() && !chunk.is_empty() && !is_spilled {
                expansion.keep(start, chunk);
            }
            Ok(())
        })
    }

    /// Gives `take` each chunk, with where it starts and whether all has been well so far.
    fn run_through(
        &self,
        mut take: impl FnMut(u64, Vec<u8>, bool) -> Result<()>,
    ) -> Result<Verdict> {
        let parent = self.parent.reader()?;
        let mut expander = self.expander();
        let problem = loop {
            let start = expander.position();
            let (chunk, outcome) = expander.next(&parent, CHUNK_LEN);
            let outcome = split_damage(outcome)?;
            take(start, chunk, outcome.is_ok())?;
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
        self.settle(expander.position(), problem)
    }

    /// Goes on from where a scratch file ends, by reading the last byte.
    fn judge_the_rest(&self, expansion: &Expansion<'_>) -> Result<Option<Verdict>> {
        let Some(len) = self.fork.len.filter(|_| expansion.spill.is_some()) else {
            return Ok(None);
        };
        let settle = |len, problem| self.settle(len, problem).map(drop);
        let outcome = expansion.fill(len - 1, &mut [0], len, &settle);
        self.known_verdict().map_or(outcome.map(|()| None), |verdict| Ok(Some(verdict)))
    }

    /// Records what an expansion that went to the end showed.
    fn settle(&self, len: u64, problem: Option<Problem>) -> Result<Verdict> {
        let problem = self.fork.damage.clone().or(problem);
        if let Some(problem) = &problem {
            self.parent.check_unchanged()?;
            self.report(problem);
        }
        let verdict = Verdict { len, problem };
        if verdict.problem.is_some() || len > CHUNK_LEN as u64 {
            self.store.journal.record(self.key, verdict.clone());
        }
        self.keep(&verdict);
        Ok(verdict)
    }

    fn report(&self, problem: &Problem) {
        self.store.journal.log_once(self.key, problem, || self.describe());
    }
}
