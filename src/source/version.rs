//! Whether a file still has the bytes that it had.
//!
//! Its size and mtime nearly always tell. But a writer can put the mtime back, and then only the
//! ctime moves, just as it does for a new link or a `chmod`.

use std::num::NonZeroUsize;
use std::time::SystemTime;

use lru::LruCache;
use parking_lot::Mutex;

use super::freshness::Moment;
use super::status::Status;
use super::watcher::Watcher;
use crate::base::fingerprint::Fingerprint;

const REMEMBERED_FILES: NonZeroUsize = NonZeroUsize::new(4096).unwrap();

/// One look at a file.
#[derive(Clone, Copy)]
pub struct Sighting {
    /// Of which file it is, its size and its mtime.
    state: Fingerprint,
    changed: Fingerprint,
    trappings: Fingerprint,
    moment: Moment,
}

impl Sighting {
    pub fn new(status: &Status, moment: Moment) -> Self {
        Self {
            state: status.id.lasting.with_number(status.size).with_number(ticks(status.modified)),
            changed: Fingerprint(ticks(status.changed)),
            trappings: status.trappings,
            moment,
        }
    }

    /// Differs after anything at all has been done to the file.
    pub fn strict(&self) -> Fingerprint {
        self.state.with_number(self.changed.0)
    }

    /// Whether the file at `origin` has the same bytes `later`. A `watcher` of it knows of every
    /// write. Without one, the ctime is excused only where something else explains it.
    pub fn has_bytes_of(
        &self,
        later: &Self,
        origin: Fingerprint,
        watcher: Option<&Watcher>,
    ) -> bool {
        self.state == later.state
            && (self.changed == later.changed
                || watcher.map_or(self.trappings != later.trappings, |watcher| {
                    !watcher.was_written_since(origin, self.moment)
                }))
    }
}

fn ticks(time: SystemTime) -> u64 {
    match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(after) => after.as_nanos() as u64,
        Err(before) => (before.duration().as_nanos() as u64).wrapping_neg(),
    }
}

/// The files whose bytes someone has lately been given, and so must not get a mixture of.
pub struct Witnesses(Mutex<LruCache<Fingerprint, Witness>>);

#[derive(Clone, Copy)]
struct Witness {
    sighting: Sighting,
    version: Fingerprint,
}

impl Witnesses {
    pub fn new() -> Self {
        Self(Mutex::new(LruCache::sparse(REMEMBERED_FILES)))
    }

    /// Names the bytes of the file at `origin`, in a way that a new link or a `chmod` leaves alone.
    pub fn version(
        &self,
        origin: Fingerprint,
        now: &Sighting,
        watcher: Option<&Watcher>,
    ) -> Fingerprint {
        let known = self.0.lock().peek(&origin).copied();
        let Some(known) = known.filter(|known| known.sighting.state == now.state) else {
            return now.state;
        };
        if known.sighting.changed == now.changed {
            return known.version;
        }
        let is_same = known.sighting.has_bytes_of(now, origin, watcher);
        let version = if is_same { known.version } else { now.strict() };
        self.put(origin, now, version, watcher);
        version
    }

    pub fn note_read(
        &self,
        origin: Fingerprint,
        now: &Sighting,
        version: Fingerprint,
        watcher: Option<&Watcher>,
    ) {
        if self.0.lock().get(&origin).is_none_or(|known| known.sighting.state != now.state) {
            self.put(origin, now, version, watcher);
        }
    }

    fn put(
        &self,
        origin: Fingerprint,
        now: &Sighting,
        version: Fingerprint,
        watcher: Option<&Watcher>,
    ) {
        // The report of the write that made these very bytes may still be on its way.
        let moment = watcher.map_or(now.moment, Watcher::catch_up);
        self.0.lock().put(origin, Witness { sighting: Sighting { moment, ..*now }, version });
    }
}
