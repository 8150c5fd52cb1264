//! Finds what is mounted at a path.

use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::{fs, io};

use rustix::fs::{Mode, OFlags};

use crate::base::failure::{At, Failure};
use crate::source::mount_table::{self, MountEntry};

/// Like `canonicalize`, but it asks nothing of the last component, which may be a dead mount.
pub fn locate(path: &Path) -> io::Result<PathBuf> {
    let plain: PathBuf = path.components().collect();
    let handle = rustix::fs::open(plain, OFlags::PATH | OFlags::CLOEXEC, Mode::empty())?;
    fs::read_link(format!("/proc/self/fd/{}", handle.as_raw_fd()))
}

pub fn mount_at(point: &Path) -> Result<Option<MountEntry>, Failure> {
    Ok(mount_table::read()
        .at(Path::new(mount_table::PATH))?
        .into_iter()
        .rfind(|mount| mount.point == point))
}

/// The applefs mount at `path`.
pub fn find_mount(path: &Path) -> Result<MountEntry, Failure> {
    let mount = mount_at(&locate(path).at(path)?)?.filter(MountEntry::is_applefs);
    mount.ok_or_else(|| Failure::at(path, "not an applefs mount; 'applefs status' lists them"))
}

/// Whether unmounting its path would take away `mount`, and not one above or below it.
pub fn is_on_top(mount: &MountEntry) -> bool {
    matches!(mount_at(&mount.point), Ok(Some(top)) if top.device == mount.device)
}
