//! The thread that acts on changes in SOURCE, and tidies up when the mount falls idle.

use std::collections::VecDeque;
use std::fs::File;
use std::os::fd::AsFd;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::Core;
use super::allocator;
use super::invalidate::Outdated;
use crate::source::mount_table::{self, MountEntry};
use crate::source::{Change, Event, Source};

/// The first change is acted on at once. Those that follow are gathered for this long.
const GATHERING: Duration = Duration::from_millis(15);
/// A reply that was already on its way can put back what an invalidation took out, so each is sent
/// a second time.
const REPEAT_AFTER: Duration = Duration::from_millis(300);
const IDLE_AFTER: Duration = Duration::from_millis(500);

/// Runs for as long as the process does.
pub fn keep(core: &Core) -> ! {
    let mut keeper = Keeper {
        core,
        repeats: VecDeque::new(),
        mount_table: File::open(mount_table::PATH).ok(),
        submounts: submounts(core.tree.source()),
        next_idle_check: Instant::now(),
    };
    loop {
        if catch_unwind(AssertUnwindSafe(|| keeper.take_turn())).is_err() {
            thread::sleep(IDLE_AFTER);
        }
    }
}

/// inotify does not report these coming and going.
fn submounts(source: &Source) -> Vec<MountEntry> {
    let mut mounts = mount_table::read().unwrap_or_default();
    mounts.retain(|mount| mount.point.starts_with(source.path()) && mount.point != source.path());
    mounts
}

struct Keeper<'a> {
    core: &'a Core,
    repeats: VecDeque<(Instant, Outdated)>,
    mount_table: Option<File>,
    submounts: Vec<MountEntry>,
    next_idle_check: Instant,
}

impl Keeper<'_> {
    fn take_turn(&mut self) {
        let core = self.core;
        let source = core.tree.source();
        let mounts_changed = self.wait();
        let mut changes =
            source.watcher().map(|watcher| watcher.take_changes()).unwrap_or_default();
        if mounts_changed {
            let before = std::mem::replace(&mut self.submounts, submounts(source));
            let came = self.submounts.iter().filter(|mount| !before.contains(mount));
            let went = before.iter().filter(|mount| !self.submounts.contains(mount));
            changes.extend(came.chain(went).filter_map(|mount| {
                let path = mount.point.strip_prefix(source.path()).ok()?;
                Some(Change::Entry {
                    folder: path.parent()?.into(),
                    name: path.file_name()?.into(),
                    event: Event::Modified,
                })
            }));
        }
        if !changes.is_empty() {
            self.apply(&changes);
            thread::sleep(GATHERING);
        }

        while self.repeats.front().is_some_and(|(due, _)| *due <= Instant::now()) {
            self.repeats.pop_front().inspect(|(_, outdated)| core.invalidate(outdated));
        }
        while let Some(ino) = core.reminders.take_due() {
            core.drop_pages(ino);
        }
        if !core.reminders.is_asleep() && self.next_idle_check <= Instant::now() {
            self.next_idle_check = Instant::now() + IDLE_AFTER;
            if core.reminders.fall_asleep_if_unused() {
                self.tidy();
            }
        }
    }

    /// Sleeps until there is something to do, and tells whether that is a change of mounts.
    fn wait(&self) -> bool {
        let reminders = &self.core.reminders;
        let deadlines = [
            self.repeats.front().map(|(due, _)| *due),
            reminders.next_due(),
            (!reminders.is_asleep()).then_some(self.next_idle_check),
        ];
        let left = deadlines
            .into_iter()
            .flatten()
            .min()
            .map(|due| due.saturating_duration_since(Instant::now()));
        let timeout = left.and_then(|left| Timespec::try_from(left).ok());

        let sources = [
            self.mount_table.as_ref().map(|table| (table.as_fd(), PollFlags::PRI)),
            self.core.tree.source().watcher().map(|watcher| (watcher.as_fd(), PollFlags::IN)),
            Some((reminders.as_fd(), PollFlags::IN)),
        ];
        let mut sources: Vec<_> = sources
            .into_iter()
            .flatten()
            .map(|(fd, flags)| PollFd::from_borrowed_fd(fd, flags))
            .collect();
        // An interrupted wait is only an early turn.
        let _ = poll(&mut sources, timeout.as_ref());
        reminders.silence();
        sources[0].revents().contains(PollFlags::PRI)
    }

    fn apply(&mut self, changes: &[Change]) {
        let (core, source) = (self.core, self.core.tree.source());
        let mut outdated = Outdated::default();
        for change in changes {
            outdated.add(change);
            if let Change::Entry { folder, name, event } = change {
                // The version in a key would do, but for clocks too coarse to tell two writes apart.
                core.tree.store().forget(Source::origin(&folder.join(name)));
                // The file's other names, wherever they are, were taken to be its only ones.
                if *event == Event::Created && source.is_hard_linked(folder, name) {
                    outdated.add(&Change::Unknown);
                }
            }
        }
        source.close_handles();
        core.recent.clear();
        core.invalidate(&outdated);
        self.repeats.push_back((Instant::now() + REPEAT_AFTER, outdated));
    }

    fn tidy(&self) {
        self.core.recent.clear();
        self.core.tree.source().close_handles();
        self.core.buffers.release();
        allocator::release_unused();
    }
}
