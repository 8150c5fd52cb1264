//! Works through a tree of jobs on several threads, for one that takes the results in order.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::thread;

use parking_lot::{Condvar, Mutex, MutexGuard};

/// How many results may wait to be taken.
const MAX_UNTAKEN: usize = 64;
/// How many more may come before those. Otherwise the jobs that a slow one leads to would find
/// all the room gone to later ones.
const MAX_OVERTAKING: usize = 16;

/// A job's place in the tree, as the way down to it. A job thus sorts before those it leads to.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket(Arc<[usize]>);

/// The jobs that one job leads to.
pub struct Followers<J> {
    leader: Ticket,
    jobs: Vec<(Ticket, J)>,
}

impl<J> Followers<J> {
    pub fn add(&mut self, job: J) -> Ticket {
        let ticket = Ticket(self.leader.0.iter().copied().chain([self.jobs.len()]).collect());
        self.jobs.push((ticket.clone(), job));
        ticket
    }
}

/// Lets `start` add the first jobs, and gives `take` what it made and a way to get each result.
///
/// Tickets have to be taken in order, and one that is passed over is dropped with all that follows
/// from it. With a `width` of 1, each job is done only when its ticket is taken.
pub fn run<J: Send, R: Send, S, T>(
    width: usize,
    start: impl FnOnce(&mut Followers<J>) -> S,
    work: impl Fn(J, &mut Followers<J>) -> R + Sync,
    take: impl FnOnce(S, &mut dyn FnMut(Ticket) -> R) -> T,
) -> T {
    let mut first = Followers { leader: Ticket::default(), jobs: Vec::new() };
    let started = start(&mut first);
    let waiting = BTreeMap::from_iter(first.jobs);
    let state = State { waiting, done: BTreeMap::new(), wanted: Some(first.leader) };
    let (has_jobs, has_result) = (Condvar::new(), Condvar::new());
    let crew = Crew { work: &work, state: Mutex::new(state), has_jobs, has_result };
    thread::scope(|scope| {
        let (_dismissal, mut size) = (Dismissal(&crew), 1);
        let mut result_of = |ticket| {
            while size < width && size < crew.state.lock().waiting.len() {
                // Where no more threads can be had, those that there are do it all.
                let _ = thread::Builder::new().spawn_scoped(scope, || crew.help());
                size += 1;
            }
            crew.take(&ticket).unwrap_or_else(|fault| panic::resume_unwind(fault))
        };
        take(started, &mut result_of)
    })
}

struct Crew<'a, J, R> {
    work: &'a (dyn Fn(J, &mut Followers<J>) -> R + Sync),
    state: Mutex<State<J, R>>,
    has_jobs: Condvar,
    has_result: Condvar,
}

struct State<J, R> {
    waiting: BTreeMap<Ticket, J>,
    done: BTreeMap<Ticket, thread::Result<R>>,
    /// The last ticket that was asked for, until no more will be.
    wanted: Option<Ticket>,
}

impl<J, R> State<J, R> {
    /// The first job that waits, if there is room for its result.
    fn next_job(&mut self) -> Option<(Ticket, J)> {
        let first = self.waiting.first_entry()?;
        let has_room = self.done.len() < MAX_UNTAKEN
            || self.done.range(..first.key()).nth(MAX_OVERTAKING).is_none();
        has_room.then(|| first.remove_entry())
    }
}

impl<J, R> Crew<'_, J, R> {
    /// Works, rather than waits, until the result is there.
    fn take(&self, ticket: &Ticket) -> thread::Result<R> {
        let mut state = self.state.lock();
        debug_assert!(state.wanted.as_ref().is_some_and(|last| last <= ticket));
        state.wanted = Some(ticket.clone());
        drop_before(&mut state.waiting, ticket);
        drop_before(&mut state.done, ticket);
        loop {
            if let Some(result) = state.done.remove(ticket) {
                // A wake-up costs as much as a small job, so it is kept until there is room for many.
                if state.done.len().is_multiple_of(MAX_UNTAKEN / 2) && !state.waiting.is_empty() {
                    self.has_jobs.notify_all();
                }
                return result;
            }
            match state.next_job() {
                Some(job) => self.perform(&mut state, job),
                None => self.has_result.wait(&mut state),
            }
        }
    }

    fn help(&self) {
        let mut state = self.state.lock();
        while state.wanted.is_some() {
            match state.next_job() {
                Some(job) => self.perform(&mut state, job),
                None => self.has_jobs.wait(&mut state),
            }
        }
    }

    fn perform(&self, state: &mut MutexGuard<'_, State<J, R>>, (ticket, job): (Ticket, J)) {
        if !state.waiting.is_empty() {
            self.has_jobs.notify_one();
        }
        let mut followers = Followers { leader: ticket, jobs: Vec::new() };
        let work = AssertUnwindSafe(|| (self.work)(job, &mut followers));
        let result = MutexGuard::unlocked(state, || panic::catch_unwind(work));
        if state.wanted.as_ref().is_some_and(|wanted| *wanted <= followers.leader) {
            state.waiting.extend(followers.jobs);
            state.done.insert(followers.leader, result);
            self.has_result.notify_one();
        }
    }
}

fn drop_before<T>(items: &mut BTreeMap<Ticket, T>, ticket: &Ticket) {
    while let Some(passed) = items.first_entry().filter(|first| first.key() < ticket) {
        passed.remove();
    }
}

/// Ends the helping threads, however the taking ends.
struct Dismissal<'a, J, R>(&'a Crew<'a, J, R>);

impl<J, R> Drop for Dismissal<'_, J, R> {
    fn drop(&mut self) {
        self.0.state.lock().wanted = None;
        self.0.has_jobs.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    type Branch = (String, Vec<Ticket>);

    /// Each name of fewer than four digits leads to five longer ones.
    fn branch(name: String, followers: &mut Followers<String>) -> Branch {
        let digits = (0..5).filter(|_| name.len() < 4);
        let tickets = digits.map(|digit| followers.add(format!("{name}{digit}"))).collect();
        (name, tickets)
    }

    /// Passes over what follows from a name that ends in 2.
    fn gather((name, tickets): Branch, take: &mut dyn FnMut(Ticket) -> Branch) -> Vec<String> {
        let tickets = tickets.into_iter().filter(|_| !name.ends_with('2'));
        let below: Vec<_> = tickets.flat_map(|ticket| gather(take(ticket), take)).collect();
        [vec![name], below].concat()
    }

    #[test]
    fn results_come_in_order_at_any_width() {
        for width in [1, 2, 8] {
            let names = run(width, |first| branch(String::new(), first), branch, gather);
            assert!(names.is_sorted());
            assert_eq!(names.len(), 1 + 5 + 20 + 80 + 320);
        }
    }

    #[test]
    fn jobs_overlap_but_do_not_run_far_ahead() {
        let (both, started) = (Barrier::new(2), AtomicUsize::new(0));
        let work = |number: usize, _: &mut Followers<usize>| {
            started.fetch_add(1, Ordering::Relaxed);
            if number < 2 {
                both.wait();
            }
        };
        let start = |first: &mut Followers<usize>| Vec::from_iter((0..1000).map(|n| first.add(n)));
        run(2, start, work, |tickets, take| {
            for (taken, ticket) in (1..).zip(tickets) {
                take(ticket);
                assert!(started.load(Ordering::Relaxed) <= taken + MAX_UNTAKEN + 2);
            }
        });
    }

    #[test]
    #[should_panic(expected = "in a job")]
    fn a_panic_reaches_the_taker() {
        let work = |name: String, followers: &mut Followers<String>| {
            assert!(name != "34", "in a job");
            branch(name, followers)
        };
        run(4, |first| branch(String::new(), first), work, gather);
    }
}
