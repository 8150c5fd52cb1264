//! Ends a mount, directly for root and through `fusermount3` for everyone else.

use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{fs, io, thread};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::mount::UnmountFlags;
use rustix::process::{Pid, PidfdFlags, pidfd_open};

use super::find::{find_mount, is_on_top};
use super::probe::{Health, probe};
use crate::base::error::describe;
use crate::base::failure::Failure;
use crate::base::text::printable_bytes;
use crate::source::mount_table::{self, MountEntry};

pub const NO_FUSERMOUNT: &str = "fusermount3 is missing; install the fuse3 package";
/// A program that has just exited can keep a mount busy for a moment.
const BUSY_ATTEMPTS: u32 = 4;
const BUSY_PAUSE: Duration = Duration::from_millis(50);
const EXIT_PATIENCE: Timespec = Timespec { tv_sec: 5, tv_nsec: 0 };

/// Returns once the daemon has gone too, and so has removed any mount point that it made.
pub fn unmount(path: &Path) -> Result<(), Failure> {
    let mount = find_mount(path)?;
    let daemon = match probe(&mount.point) {
        Health::Running(report) => Pid::from_raw(report.pid as i32)
            .and_then(|pid| pidfd_open(pid, PidfdFlags::empty()).ok()),
        Health::Private => None,
        Health::Stale => return detach(&mount),
        Health::NotAnswering => {
            abort(&mount);
            return detach(&mount);
        }
    };
    // This process must not be what keeps it busy.
    let _ = std::env::set_current_dir("/");
    let mut outcome = remove(&mount, UnmountFlags::empty());
    for _ in 1..BUSY_ATTEMPTS {
        if outcome.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::ResourceBusy) {
            thread::sleep(BUSY_PAUSE);
            outcome = remove(&mount, UnmountFlags::empty());
        }
    }
    outcome.map_err(|error| explain(path, &error))?;
    if let Some(daemon) = daemon {
        // It lingers if the mount is still in another namespace, which is no failure.
        let _ = poll(&mut [PollFd::new(&daemon, PollFlags::IN)], Some(&EXIT_PATIENCE));
    }
    Ok(())
}

/// Takes a mount out of the tree, even if it is in use.
pub fn detach(mount: &MountEntry) -> Result<(), Failure> {
    remove(mount, UnmountFlags::DETACH).map_err(|error| explain(&mount.point, &error))
}

/// Fails every request that is waiting on a daemon. Each of the two ways needs its own privilege.
fn abort(mount: &MountEntry) {
    let _ = fs::write(
        format!("/sys/fs/fuse/connections/{}/abort", rustix::fs::minor(mount.device)),
        "1",
    );
    if is_on_top(mount) {
        let _ = rustix::mount::unmount(&mount.point, UnmountFlags::FORCE);
    }
}

/// The kernel unmounts by path, where there may be other mounts above and below this one.
fn remove(mount: &MountEntry, flags: UnmountFlags) -> io::Result<()> {
    if !is_on_top(mount) {
        return match mount_table::read()?.contains(mount) {
            true => Err(io::Error::other("another file system is mounted over it")),
            false => Ok(()),
        };
    }
    let point = &mount.point;
    match rustix::mount::unmount(point, flags | UnmountFlags::NOFOLLOW) {
        Err(Errno::PERM) => {}
        Err(Errno::INVAL) if find_mount(point).is_err() => return Ok(()),
        outcome => return Ok(outcome?),
    }
    let mode = if flags.contains(UnmountFlags::DETACH) { "-uz" } else { "-u" };
    let output =
        Command::new("fusermount3").args([mode, "--"]).arg(point).env("LC_ALL", "C").output();
    let output = output.map_err(|_| io::Error::other(NO_FUSERMOUNT))?;
    match printable_bytes(output.stderr.trim_ascii()) {
        _ if output.status.success() => Ok(()),
        complaint if complaint.ends_with("busy") => Err(Errno::BUSY.into()),
        complaint => Err(io::Error::other(complaint)),
    }
}

fn explain(path: &Path, error: &io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::ResourceBusy => Failure::at(
            path,
            "the mount is busy; leave it and close its files ('fuser -vm' lists who has them)",
        ),
        _ => Failure::at(path, format!("cannot unmount: {}", describe(error))),
    }
}
