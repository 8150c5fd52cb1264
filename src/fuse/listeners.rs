//! Decides which request threads listen to the kernel, and how.
//!
//! Waking a thread can cost more than the request that it is woken for. So during a run of quick
//! requests one thread polls for the next, and the others rest where the kernel cannot wake them.
//! When the run ends, or one request takes long, they all go back to a blocking read.

use std::os::fd::OwnedFd;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

pub const THREADS: usize = 8;
/// A request that takes longer is worth waking a thread for.
const QUICK: Duration = Duration::from_micros(200);
/// How long a thread polls for the next request.
const PATIENCE: Duration = Duration::from_micros(150);
/// How often the first of the resting threads looks whether the run has ended.
const TICK: Duration = Duration::from_millis(1);
/// After this many polls in vain, only one request in [`RETRY_EVERY`] is followed by one.
const MAX_MISSES: u32 = 4;
const RETRY_EVERY: u64 = 32;

pub struct Listeners {
    channel: OnceLock<OwnedFd>,
    /// Threads that are neither at work nor at rest.
    listening: AtomicUsize,
    quick_replies: AtomicU64,
    misses: AtomicU32,
    /// Resting threads queue for this. It holds the count of quick replies at the last tick.
    watch: Mutex<u64>,
    summons: (Mutex<()>, Condvar),
}

impl Listeners {
    pub fn new() -> Self {
        Self {
            channel: OnceLock::new(),
            listening: THREADS.into(),
            quick_replies: 0.into(),
            misses: 0.into(),
            watch: Mutex::new(0),
            summons: Default::default(),
        }
    }

    /// Until this is called, every thread listens and none polls.
    pub fn connect(&self, channel: OwnedFd) {
        let _ = self.channel.set(channel);
    }

    /// Runs `answer`, and returns when its thread should read the channel again. That thread polls
    /// only if `has_spare_core`, since it would otherwise be in the way of whoever it waits for.
    pub fn attend(&self, answer: impl FnOnce(), has_spare_core: impl FnOnce() -> bool) {
        self.listening.fetch_sub(1, Relaxed);
        self.call_for_relief();
        let start = Instant::now();
        answer();
        let is_in_run = start.elapsed() < QUICK && self.channel.get().is_some();
        let number = self.quick_replies.fetch_add(is_in_run.into(), Relaxed);
        let is_alone = self.listening.fetch_add(1, Relaxed) == 0;
        match (is_in_run, is_alone) {
            (true, false) => self.rest(),
            (true, true) if has_spare_core() => self.linger(number),
            _ => {}
        }
    }

    /// For a thread at work: wakes another if a request is waiting and none is listening.
    pub fn call_for_relief(&self) {
        if self.listening.load(Relaxed) == 0 && self.has_request() {
            self.summons.1.notify_one();
        }
    }

    fn has_request(&self) -> bool {
        self.channel.get().is_some_and(|channel| {
            poll(&mut [PollFd::new(channel, PollFlags::IN)], Some(&Timespec::default())) != Ok(0)
        })
    }

    fn linger(&self, reply_number: u64) {
        if self.misses.load(Relaxed) >= MAX_MISSES && !reply_number.is_multiple_of(RETRY_EVERY) {
            return;
        }
        let deadline = Instant::now() + PATIENCE;
        while !self.has_request() {
            if Instant::now() > deadline {
                self.misses.store(MAX_MISSES.min(self.misses.load(Relaxed) + 1), Relaxed);
                return;
            }
        }
        self.misses.store(0, Relaxed);
    }

    fn rest(&self) {
        self.listening.fetch_sub(1, Relaxed);
        let mut seen = self.watch.lock();
        while std::mem::replace(&mut *seen, self.quick_replies.load(Relaxed)) != *seen {
            let (lock, summons) = &self.summons;
            if !summons.wait_for(&mut lock.lock(), TICK).timed_out() {
                break;
            }
        }
        self.listening.fetch_add(1, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;
    use std::thread;

    use super::*;

    #[test]
    fn resting_threads_listen_again_while_the_only_listener_is_held_up() {
        let (channel, _writer) = rustix::pipe::pipe().unwrap();
        let (listeners, (done, all_done)) = (&Listeners::new(), mpsc::channel());
        listeners.connect(channel);
        thread::scope(|scope| {
            let wait_for_the_others = || {
                for _ in 1..THREADS {
                    scope.spawn(|| {
                        listeners.attend(|| (), || true);
                        done.send(()).unwrap();
                    });
                }
                (1..THREADS).for_each(|_| all_done.recv_timeout(Duration::from_secs(20)).unwrap());
            };
            listeners.attend(wait_for_the_others, || true);
        });
        assert_eq!(listeners.listening.load(Relaxed), THREADS);
    }
}
