//! The thread that tells the kernel of changes in SOURCE, and tidies up when the mount falls idle.
//!
//! It must never wait for a remote file system, or changes would stop showing everywhere.

use std::collections::VecDeque;
use std::fs::File;
use std::os::fd::AsFd;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::allocator;
use super::core::Core;
use super::inode::Inode;
use super::lanes::Lanes;
use super::outdated::Outdated;
use crate::source::mount_table::{self, MountEntry};
use crate::source::{Change, Event, Source, search};

/// The first change is acted on at once. Those that follow are gathered for this long.
const GATHERING: Duration = Duration::from_millis(15);
/// A reply that was already on its way can put back what an invalidation took out, so each is sent
/// a second time.
const REPEAT_AFTER: Duration = Duration::from_millis(300);
const IDLE_AFTER: Duration = Duration::from_millis(500);
/// How many renamed folders of one batch are looked up under their new names.
const MAX_REINTRODUCED: usize = 64;

/// Runs for as long as the process does.
pub fn keep(core: &Arc<Core>) -> ! {
    let mut keeper = Keeper {
        core,
        repeats: VecDeque::new(),
        lanes: Lanes::default(),
        mount_table: File::open(mount_table::PATH).ok(),
        submounts: submounts(core.tree().source()),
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
    core: &'a Arc<Core>,
    repeats: VecDeque<(Instant, Outdated)>,
    lanes: Lanes,
    mount_table: Option<File>,
    submounts: Vec<MountEntry>,
    next_idle_check: Instant,
}

impl Keeper<'_> {
    fn take_turn(&mut self) {
        let (core, reminders) = (self.core, &self.core.resolver.reminders);
        if self.wait() {
            self.report_mounts();
        }
        core.resolver.absorb_changes();
        let outdated = core.resolver.intake.take();
        if !outdated.is_empty() {
            self.apply(outdated);
            thread::sleep(GATHERING);
        }

        while self.repeats.front().is_some_and(|(due, _)| *due <= Instant::now()) {
            self.repeats.pop_front().inspect(|(_, outdated)| core.invalidator().apply(outdated));
        }
        while let Some((ino, device)) = reminders.take_due() {
            let core = core.clone();
            self.lanes.run(device, move || core.kernel.drop_pages(ino));
        }
        if !reminders.is_asleep() && self.next_idle_check <= Instant::now() {
            self.next_idle_check = Instant::now() + IDLE_AFTER;
            if reminders.fall_asleep_if_unused() {
                self.tidy();
            }
        }
    }

    /// Sleeps until there is something to do, and tells whether that is a change of mounts.
    fn wait(&self) -> bool {
        let reminders = &self.core.resolver.reminders;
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

        let table = self.mount_table.iter().map(|table| (table.as_fd(), PollFlags::PRI));
        let events =
            self.core.tree().source().watcher().into_iter().flat_map(|watcher| watcher.signals());
        let sources =
            table.chain(events.chain([reminders.bell().as_fd()]).map(|fd| (fd, PollFlags::IN)));
        let mut sources: Vec<_> =
            sources.map(|(fd, flags)| PollFd::from_borrowed_fd(fd, flags)).collect();
        // An interrupted wait is only an early turn.
        let _ = poll(&mut sources, timeout.as_ref());
        reminders.bell().silence();
        sources[0].revents().contains(PollFlags::PRI)
    }

    fn report_mounts(&mut self) {
        let source = self.core.tree().source();
        let before = std::mem::replace(&mut self.submounts, submounts(source));
        let came = self.submounts.iter().filter(|mount| !before.contains(mount));
        let went = before.iter().filter(|mount| !self.submounts.contains(mount));
        let paths =
            came.chain(went).filter_map(|mount| mount.point.strip_prefix(source.path()).ok());
        report_changed(source, paths.map(Path::to_owned));
    }

    fn apply(&mut self, outdated: Outdated) {
        let source = self.core.tree().source();
        self.core.invalidator().apply(&outdated);
        if !outdated.renamed.is_empty() {
            self.announce(outdated.renamed.clone());
        }
        // A file's other names were taken to be its only ones.
        let arrivals: Vec<_> = outdated.arrivals.iter().map(PathBuf::as_path).collect();
        report_changed(source, search::other_links(source, &arrivals).into_iter());
        self.repeats.push_back((Instant::now() + REPEAT_AFTER, outdated));
    }

    /// Takes the former names of renamed inodes from the kernel, and has it look up the folders'
    /// new ones. Only that changes what `getcwd` says inside them.
    fn announce(&mut self, renamed: Vec<(Inode, PathBuf)>) {
        let core = self.core.clone();
        self.lanes.run(core.tree().source().device(), move || {
            renamed.iter().for_each(|(former, _)| core.invalidator().drop_former_name(former));
            let folders = renamed.iter().filter(|(former, _)| former.traits.kind.is_folder());
            let paths: Vec<_> =
                folders.rev().take(MAX_REINTRODUCED).map(|(_, path)| path).collect();
            if let Some(point) =
                (!paths.is_empty()).then(|| core.tree().source().own_mount_point()).flatten()
            {
                // Another process asks, since one that waits for its own answer cannot be killed.
                let mut stat = Command::new("stat");
                stat.args(paths.iter().map(|path| point.join(path)))
                    .stdout(Stdio::null())
                    .stderr(Stdio::null());
                let _ = thread::Builder::new().spawn(move || stat.status());
            }
        });
    }

    fn tidy(&mut self) {
        let resolver = &self.core.resolver;
        resolver.recent.clear();
        resolver.tree.source().handles().release_for_idling();
        // Without its name, the kernel forgets a file as soon as nobody has it open.
        for (ino, device) in resolver.pins.unfit_for_idling() {
            let (core, inode) = (self.core.clone(), resolver.inodes.lock().get(ino));
            self.lanes.run(device, move || {
                inode.into_iter().for_each(|inode| core.kernel.drop_name(inode.parent, &inode.name))
            });
        }
        self.core.buffers.release();
        allocator::release_unused();
    }
}

fn report_changed(source: &Source, paths: impl Iterator<Item = PathBuf>) {
    if let Some(watcher) = source.watcher() {
        paths.for_each(|path| watcher.report(Change::Entry(path, Event::Modified)));
    }
}
