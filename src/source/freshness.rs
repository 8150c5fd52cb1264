//! How long an answer may be believed. Every cache, the kernel's included, goes by this file.
//!
//! A deadline is set when SOURCE is looked at, and is passed on unchanged. So caches that stand
//! one behind another add nothing to the time that a change takes to show.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::base::cache::Cached;
use crate::base::fingerprint::Fingerprint;

const BRIEF: Duration = Duration::from_millis(400);
const UNWATCHED: Duration = Duration::from_millis(1100);
/// A large folder takes longer to look through again, and an answer that ran out before `ls -l`
/// got to it would be asked for twice.
const UNWATCHED_PER_NAME: Duration = Duration::from_millis(3);
const LONGEST_UNWATCHED: Duration = Duration::from_millis(3600);

/// In order of length, so that what rests on several things takes the `min`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Freshness {
    Until(Instant),
    /// Any change to it will be reported.
    UntilChanged,
}

impl Freshness {
    /// For what rests on something whose changes are not traced to it, or that is changing now.
    pub fn brief() -> Self {
        Self::Until(Instant::now() + BRIEF)
    }

    pub fn ended() -> Self {
        Self::Until(Instant::now())
    }

    /// For what was `seen` in a folder that has `name_count` names and no watch.
    pub(super) fn unwatched(seen: Instant, name_count: usize) -> Self {
        let extra = UNWATCHED_PER_NAME.saturating_mul(name_count.try_into().unwrap_or(u32::MAX));
        Self::Until(seen + UNWATCHED.saturating_add(extra).min(LONGEST_UNWATCHED))
    }

    pub fn deadline(self) -> Option<Instant> {
        match self {
            Self::Until(deadline) => Some(deadline),
            Self::UntilChanged => None,
        }
    }

    pub fn holds(self) -> bool {
        self.deadline().is_none_or(|deadline| Instant::now() < deadline)
    }

    /// For an answer that took from `begun` until `now`. A change in between has already been
    /// reported, and will not be again.
    #[must_use]
    pub fn across(self, begun: Moment, now: Moment) -> Self {
        if begun == now { self } else { self.min(Self::brief()) }
    }
}

/// A count of the changes in SOURCE that are known of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(pub(super) u64);

/// Something worked out from a whole folder, with what it takes to tell whether it still holds.
pub struct Memo<T> {
    pub value: Arc<T>,
    /// Differs after any reported change that bears on the value.
    stamp: Fingerprint,
    freshness: Freshness,
    weight: usize,
}

impl<T: Send + Sync + 'static> Cached for Memo<T> {
    fn weight(&self) -> usize {
        self.weight
    }
}

impl<T> Memo<T> {
    pub fn new(value: T, weight: usize, stamp: Fingerprint, freshness: Freshness) -> Arc<Self> {
        Arc::new(Self { value: Arc::new(value), stamp, freshness, weight })
    }

    /// The value, unless it is out of date.
    pub fn current(&self, stamp: Fingerprint) -> Option<(Arc<T>, Freshness)> {
        (self.stamp == stamp && self.freshness.holds()).then(|| self.as_made())
    }

    pub fn as_made(&self) -> (Arc<T>, Freshness) {
        (self.value.clone(), self.freshness)
    }

    /// The value for one page of a listing. One that is under way keeps to what it began with, or
    /// a busy folder would be read once a page.
    pub fn for_page(&self, stamp: Fingerprint, is_first: bool) -> Option<(Arc<T>, Freshness)> {
        self.current(stamp).or((!is_first).then(|| (self.value.clone(), Freshness::brief())))
    }
}
