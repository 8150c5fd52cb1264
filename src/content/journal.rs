//! What is remembered apart from the cache, so that an eviction does not show.

use std::num::NonZeroUsize;

use lru::LruCache;
use parking_lot::Mutex;

use crate::base::cache::Key;
use crate::base::error::Problem;
use crate::base::fingerprint::Fingerprint;

const REMEMBERED_VERDICTS: NonZeroUsize = NonZeroUsize::new(4096).unwrap();
const REMEMBERED_PROBLEMS: NonZeroUsize = NonZeroUsize::new(32_768).unwrap();

/// What expanding a whole fork showed.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// How many bytes came out.
    pub len: u64,
    pub problem: Option<Problem>,
}

pub struct Journal {
    verdicts: Mutex<LruCache<Key, Verdict>>,
    logged: Mutex<LruCache<Fingerprint, ()>>,
}

impl Default for Journal {
    fn default() -> Self {
        Self {
            verdicts: Mutex::new(LruCache::sparse(REMEMBERED_VERDICTS)),
            logged: Mutex::new(LruCache::sparse(REMEMBERED_PROBLEMS)),
        }
    }
}

impl Journal {
    pub fn verdict(&self, key: Key) -> Option<Verdict> {
        self.verdicts.lock().get(&key).cloned()
    }

    pub fn record(&self, key: Key, verdict: Verdict) {
        self.verdicts.lock().put(key, verdict);
    }

    pub fn forget(&self, origin: Fingerprint) {
        let mut verdicts = self.verdicts.lock();
        let keys: Vec<_> =
            verdicts.iter().map(|(key, _)| *key).filter(|key| key.origin == origin).collect();
        for key in keys {
            verdicts.pop(&key);
        }
    }

    pub fn log_once(&self, key: Key, problem: &Problem, place: impl FnOnce() -> String) {
        if self.logged.lock().put(key.item.with(problem.as_str()), ()).is_none() {
            log::warn!("{}: {problem}", place());
        }
    }
}
