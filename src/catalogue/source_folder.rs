//! A folder in SOURCE.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use super::entry::{Body, Catalogue, Entry};
use super::names::{Cookie, NameList, Names, Order};
use super::stat::Stat;
use crate::base::cache::{Cached, Key};
use crate::base::error::{Error, Result};
use crate::base::fingerprint::Fingerprint;
use crate::content::{self, Store};
use crate::source::{Access, Found, Freshness, Memo, Purpose, SourceDir};

/// How many names of a remote folder are read unasked, to spare lookups that would fail.
const FIRST_BUDGET: usize = 512;
/// About how many names one round trip lists.
const NAMES_PER_REQUEST: usize = 16;
/// A folder that has been listed, and is no longer than this, is listed again whole.
const MAX_RELISTED: usize = 4096;

pub struct SourceFolder {
    dir: SourceDir,
    store: Arc<Store>,
}

/// Left by a listing that was given up. Once probes have cost as much as it did, one twice as long
/// is tried, so that neither way can cost much more than the other would have.
struct Abandoned {
    budget: usize,
    probes: AtomicUsize,
}

impl Cached for Abandoned {
    fn weight(&self) -> usize {
        size_of::<Self>()
    }
}

/// Not the path's own origin, which is forgotten at any change to the folder as an entry.
pub fn listing_origin(folder: &Path) -> Fingerprint {
    Fingerprint::of_path(folder).with("folder")
}

impl SourceFolder {
    pub fn shared(store: &Arc<Store>, dir: SourceDir) -> Arc<dyn Catalogue> {
        Arc::new(Self { dir, store: store.clone() })
    }

    /// The entry for `dir`, which is called `name`.
    pub fn entry(store: &Arc<Store>, name: &[u8], dir: SourceDir) -> Entry {
        let (stat, freshness) = (dir.status().into(), dir.freshness(Instant::now(), 0));
        Entry::new(name, Body::Folder(Self::shared(store, dir)), stat, freshness)
    }

    fn memo(&self) -> Option<Arc<Memo<Names>>> {
        self.store.cache.get(self.key())
    }

    fn current_names(&self) -> Option<(Names, Freshness)> {
        self.memo()?.current(self.dir.names_stamp()).map(unshared)
    }

    /// Reads the names, unless there are more than `budget`.
    fn read_names(&self, budget: usize) -> Result<Option<(Names, Freshness)>> {
        let (stamp, mut names) = (self.dir.names_stamp(), NameList::default());
        let outcome = self.dir.for_each_name(|name| {
            names.push(name);
            if names.len() > budget { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        Ok(outcome.is_continue().then(|| {
            let freshness = self.dir.freshness(Instant::now(), names.len());
            let names = names.seal(Order::Stable);
            self.store
                .cache
                .insert(self.key(), Memo::new(names.clone(), names.weight(), stamp, freshness));
            (names, freshness)
        }))
    }

    fn read_names_if_cheaper(&self) -> Option<(Names, Freshness)> {
        let (cache, key) = (&self.store.cache, self.key().with("abandoned"));
        let former_len = self.memo().map(|memo| memo.as_made().0.len());
        let budget = match (former_len, cache.get::<Abandoned>(key)) {
            (_, Some(last)) => {
                let spent = last.probes.fetch_add(1, Ordering::Relaxed) * NAMES_PER_REQUEST;
                (spent >= last.budget).then_some(last.budget.saturating_mul(2))?
            }
            (Some(..=MAX_RELISTED), None) => 2 * MAX_RELISTED,
            _ => FIRST_BUDGET,
        };
        // A folder that cannot be listed may still be searched.
        let names = self.read_names(budget).unwrap_or(None);
        match names {
            Some(_) => cache.remove(key),
            None => cache.refresh(key, Arc::new(Abandoned { budget, probes: 0.into() })),
        }
        names
    }

    fn entry_for(&self, name: &[u8], found: Found, freshness: Freshness) -> Entry {
        let entry = |body, stat| Entry::new(name, body, stat, freshness);
        match found {
            Found::File(file, status) => {
                entry(Body::File(content::of_file(file)), (&status).into())
            }
            Found::Folder(dir) => {
                let mut entry = Self::entry(&self.store, name, dir);
                // Below a folder that is not watched, it is as fresh as anything else there.
                entry.freshness = freshness.deadline().map_or(entry.freshness, Freshness::Until);
                entry
            }
            Found::Link(target, status) => entry(Body::Link(target.into()), (&status).into()),
            Found::Special(status) => entry(Body::Hollow, (&status).into()),
            Found::ApplefsMount => entry(Body::Hollow, Stat::from(self.dir.status()).as_folder()),
        }
    }
}

fn unshared((names, freshness): (Arc<Names>, Freshness)) -> (Names, Freshness) {
    (Names::clone(&names), freshness)
}

impl Catalogue for SourceFolder {
    fn path(&self) -> &Path {
        self.dir.path()
    }

    fn key(&self) -> Key {
        Key { origin: listing_origin(self.dir.path()), item: self.dir.fingerprint() }
    }

    fn access(&self) -> Access {
        self.dir.status().access
    }

    fn names(&self, cookie: Cookie) -> Result<(Names, Freshness)> {
        let is_first = cookie == Cookie::START;
        match self.memo().and_then(|memo| memo.for_page(self.dir.names_stamp(), is_first)) {
            Some(known) => Ok(unshared(known)),
            None => self.read_names(usize::MAX)?.ok_or(Error::Changed),
        }
    }

    /// On a local disk, reaching one file never lists its folder.
    fn known_names(&self) -> Result<Option<(Names, Freshness)>> {
        let is_worth_reading = self.dir.is_remote() && !self.dir.is_stalled();
        let read = || self.current_names().or_else(|| self.read_names_if_cheaper());
        Ok(self.current_names().or_else(|| {
            is_worth_reading.then(|| self.store.cache.in_turn(self.key().with("reading"), read))?
        }))
    }

    fn find(&self, name: &[u8], purpose: Purpose) -> Result<(Option<Entry>, Freshness)> {
        let is_probe = purpose == Purpose::Probe;
        if is_probe && self.dir.is_stalled() {
            return Ok((None, self.dir.untraced()));
        }
        let known = if is_probe || self.dir.is_remote() { self.known_names()? } else { None };
        match known {
            Some((names, freshness)) if is_probe && names.place_of(name).is_none() => {
                Ok((None, freshness))
            }
            _ => {
                let name_count =
                    known.filter(|_| self.dir.is_remote()).map_or(0, |(names, _)| names.len());
                let (found, freshness) = self.dir.find(name, purpose, name_count)?;
                Ok((found.map(|found| self.entry_for(name, found, freshness)), freshness))
            }
        }
    }

    fn as_source(&self) -> Option<&SourceDir> {
        Some(&self.dir)
    }
}
