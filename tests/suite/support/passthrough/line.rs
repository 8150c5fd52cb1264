//! The way to the server, on which requests are counted, delayed and held.

use std::collections::BTreeMap;
use std::time::Duration;
use std::{mem, thread};

use parking_lot::{Condvar, Mutex};

/// A process that waits on FUSE cannot be killed, so even a stall that nobody ends must end.
const LONGEST_STALL: Duration = Duration::from_secs(90);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Lookup,
    FailedLookup,
    Stat,
    Access,
    ReadLink,
    Open,
    Read,
    Close,
    OpenFolder,
    ReadFolder,
    CloseFolder,
    StatFs,
    ListXattrs,
    GetXattr,
}

#[derive(Default)]
pub struct Line {
    state: Mutex<State>,
    released: Condvar,
}

#[derive(Default)]
struct State {
    counts: BTreeMap<Kind, usize>,
    is_stalled: bool,
    /// The one kind of request that a stall holds, if it does not hold all.
    only: Option<Kind>,
    held: usize,
}

impl Line {
    pub fn carry(&self, kind: Kind, delay: Duration) {
        let mut state = self.state.lock();
        *state.counts.entry(kind).or_default() += 1;
        state.held += 1;
        let is_held =
            |state: &mut State| state.is_stalled && state.only.is_none_or(|it| it == kind);
        let wait = self.released.wait_while_for(&mut state, is_held, LONGEST_STALL);
        state.is_stalled &= !wait.timed_out();
        state.held -= 1;
        drop(state);
        thread::sleep(delay);
    }

    pub fn take_counts(&self) -> BTreeMap<Kind, usize> {
        mem::take(&mut self.state.lock().counts)
    }

    pub fn stall(&self, only: Option<Kind>) -> impl Drop {
        let mut state = self.state.lock();
        (state.is_stalled, state.only) = (true, only);
        Stall(self)
    }

    pub fn held(&self) -> usize {
        self.state.lock().held
    }
}

struct Stall<'a>(&'a Line);

impl Drop for Stall<'_> {
    fn drop(&mut self) {
        self.0.state.lock().is_stalled = false;
        self.0.released.notify_all();
    }
}
