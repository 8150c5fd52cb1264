//! The LRU cache of decoded headers and data, bounded in bytes.
//!
//! A key includes the version of the file that its value came from, so a value is never wrong,
//! only unwanted.

use std::any::Any;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lru::LruCache;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use crate::base::error::Result;
use crate::base::fingerprint::Fingerprint;

/// What the cache's own tables spend on one entry.
const ENTRY_OVERHEAD: usize = 200;
const SMALL: usize = 1 << 20;
const SMALL_RESERVE: usize = 4 << 20;
const LARGE_RESERVE_ENTRIES: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    /// The path in SOURCE that the value came from.
    pub origin: Fingerprint,
    pub item: Fingerprint,
}

impl Key {
    #[must_use]
    pub fn with(self, part: impl AsRef<[u8]>) -> Self {
        Self { item: self.item.with(part), ..self }
    }

    #[must_use]
    pub fn with_number(self, number: u64) -> Self {
        Self { item: self.item.with_number(number), ..self }
    }
}

pub trait Cached: Any + Send + Sync {
    /// The memory that the value holds, in bytes.
    fn weight(&self) -> usize;
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Figures {
    pub hits: u64,
    pub misses: u64,
    pub evictions: u64,
    pub bytes: u64,
    pub limit: u64,
}

type Value = Arc<dyn Any + Send + Sync>;

struct Shelf {
    entries: LruCache<Key, (Value, usize)>,
    bytes: usize,
    max_bytes: usize,
    max_entries: usize,
}

impl Shelf {
    fn new(max_bytes: usize, max_entries: usize) -> Self {
        Self { entries: LruCache::unbounded(), bytes: 0, max_bytes, max_entries }
    }

    fn remove(&mut self, key: &Key) {
        if let Some((_, weight)) = self.entries.pop(key) {
            self.bytes -= weight;
        }
    }

    fn evict_if_full(&mut self) -> Option<(Key, Value)> {
        if self.bytes <= self.max_bytes && self.entries.len() <= self.max_entries {
            return None;
        }
        let (key, (value, weight)) = self.entries.pop_lru()?;
        self.bytes -= weight;
        Some((key, value))
    }
}

/// A value that some thread is making, and that others should wait for.
#[derive(Default)]
struct Loading {
    turn: Mutex<()>,
    /// Its file changed meanwhile.
    is_void: AtomicBool,
}

struct State {
    main: Shelf,
    /// Values that are too big a share of a small cache. Without somewhere to keep the few in
    /// use, each request would decode them again, and work would grow with its square.
    small_reserve: Shelf,
    large_reserve: Shelf,
    /// Every key, in order of origin.
    keys: BTreeSet<Key>,
    loading: HashMap<Key, Arc<Loading>>,
    figures: Figures,
}

impl State {
    fn shelves(&mut self) -> [&mut Shelf; 3] {
        [&mut self.main, &mut self.small_reserve, &mut self.large_reserve]
    }

    fn remove(&mut self, key: &Key) {
        if self.keys.remove(key) {
            self.shelves().into_iter().for_each(|shelf| shelf.remove(key));
        }
    }

    /// Gives back what was evicted, to be freed once the lock is released.
    fn insert(&mut self, key: Key, value: Value, weight: usize) -> Vec<Value> {
        self.remove(&key);
        self.keys.insert(key);
        let shelf = match weight {
            ..=SMALL if weight > self.main.max_bytes / 16 => &mut self.small_reserve,
            _ if weight > self.main.max_bytes / 2 => &mut self.large_reserve,
            _ => &mut self.main,
        };
        shelf.bytes += weight;
        shelf.entries.put(key, (value, weight));
        let mut evicted = Vec::new();
        while let Some((key, value)) = shelf.evict_if_full() {
            self.keys.remove(&key);
            self.figures.evictions += 1;
            evicted.push(value);
        }
        evicted
    }
}

pub struct Cache {
    limit: usize,
    state: Mutex<State>,
}

impl Cache {
    pub fn new(limit: u64) -> Self {
        let limit = usize::try_from(limit).unwrap_or(usize::MAX);
        let state = State {
            main: Shelf::new(limit, usize::MAX),
            small_reserve: Shelf::new(SMALL_RESERVE, usize::MAX),
            large_reserve: Shelf::new(usize::MAX, LARGE_RESERVE_ENTRIES),
            keys: BTreeSet::new(),
            loading: HashMap::new(),
            figures: Figures::default(),
        };
        Self { limit, state: Mutex::new(state) }
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    pub fn figures(&self) -> Figures {
        let state = self.state.lock();
        Figures { bytes: state.main.bytes as u64, limit: self.limit as u64, ..state.figures }
    }

    pub fn get<T: Cached>(&self, key: Key) -> Option<Arc<T>> {
        let mut state = self.state.lock();
        let value = state
            .shelves()
            .into_iter()
            .find_map(|shelf| Some(shelf.entries.get(&key)?.0.clone()))?;
        state.figures.hits += 1;
        value.downcast().ok()
    }

    /// Keeps a value that was asked for in vain, and so counts a miss.
    pub fn insert<T: Cached>(&self, key: Key, value: Arc<T>) {
        self.put(key, value, 1);
    }

    /// Makes a value the most recently used, even if it has been evicted meanwhile.
    pub fn refresh<T: Cached>(&self, key: Key, value: Arc<T>) {
        self.put(key, value, 0);
    }

    fn put<T: Cached>(&self, key: Key, value: Arc<T>, misses: u64) {
        let weight = value.weight() + ENTRY_OVERHEAD;
        let mut state = self.state.lock();
        state.figures.misses += misses;
        let _evicted = state.insert(key, value, weight);
        drop(state);
    }

    /// The cached value, or the one that `load` makes. Only one thread loads a key at a time.
    pub fn get_or_load<T: Cached>(
        &self,
        key: Key,
        load: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        if let Some(value) = self.get(key) {
            return Ok(value);
        }
        self.in_turn(key, || {
            self.get(key).map_or_else(
                || load().map(Arc::new).inspect(|value| self.insert(key, value.clone())),
                Ok,
            )
        })
    }

    /// Runs `work` once no other thread is at work on `key`.
    pub fn in_turn<T>(&self, key: Key, work: impl FnOnce() -> T) -> T {
        let loading = self.state.lock().loading.entry(key).or_default().clone();
        let _turn = loading.turn.lock();
        let outcome = work();
        let mut state = self.state.lock();
        state.loading.remove(&key);
        if loading.is_void.load(Ordering::Relaxed) {
            state.remove(&key);
        }
        outcome
    }

    pub fn remove(&self, key: Key) {
        self.state.lock().remove(&key);
    }

    /// Drops all that came from one path in SOURCE.
    pub fn forget(&self, origin: Fingerprint) {
        let [first, last] = [0, u64::MAX].map(|item| Key { origin, item: Fingerprint(item) });
        let mut state = self.state.lock();
        for key in state.keys.range(first..=last).copied().collect::<Vec<_>>() {
            state.remove(&key);
        }
        for (_, loading) in state.loading.iter().filter(|(key, _)| key.origin == origin) {
            loading.is_void.store(true, Ordering::Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Weighing(usize);

    impl Cached for Weighing {
        fn weight(&self) -> usize {
            self.0 - ENTRY_OVERHEAD
        }
    }

    fn key(origin: u64, item: u64) -> Key {
        Key { origin: Fingerprint(origin), item: Fingerprint(item) }
    }

    fn has(cache: &Cache, key: Key) -> bool {
        cache.get::<Weighing>(key).is_some()
    }

    #[test]
    fn the_least_recently_used_goes_first() {
        let cache = Cache::new(16_000);
        (0..16).for_each(|item| cache.insert(key(0, item), Arc::new(Weighing(1000))));
        assert!(has(&cache, key(0, 0)));
        cache.insert(key(0, 16), Arc::new(Weighing(1000)));
        assert!(has(&cache, key(0, 0)) && !has(&cache, key(0, 1)));
        assert_eq!((cache.figures().bytes, cache.figures().evictions), (16_000, 1));
    }

    #[test]
    fn a_value_larger_than_the_cache_stays_while_in_use() {
        let cache = Cache::new(1000);
        cache.insert(key(0, 0), Arc::new(Weighing(50 * SMALL)));
        (1..100).for_each(|item| cache.insert(key(0, item), Arc::new(Weighing(SMALL))));
        assert!(has(&cache, key(0, 0)) && has(&cache, key(0, 99)) && !has(&cache, key(0, 1)));
    }

    #[test]
    fn forgetting_spares_other_origins_and_voids_a_load_under_way() {
        let cache = Cache::new(1 << 20);
        cache.insert(key(1, 0), Arc::new(Weighing(1000)));
        cache.insert(key(2, 0), Arc::new(Weighing(1000)));
        let load = || {
            cache.forget(Fingerprint(1));
            Ok(Weighing(1000))
        };
        assert!(cache.get_or_load(key(1, 1), load).is_ok());
        assert_eq!(
            [key(1, 0), key(1, 1), key(2, 0)].map(|key| has(&cache, key)),
            [false, false, true]
        );
    }
}
