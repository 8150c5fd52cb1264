//! Writes into one folder of DESTINATION: never through a link, and never half a file.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use rustix::fs::{self, AtFlags, Mode, OFlags, RenameFlags, Timespec, Timestamps};
use rustix::io::Errno;

use crate::catalogue::Stat;
use crate::source::Status;

const FOLDER_FLAGS: OFlags = OFlags::RDONLY.union(OFlags::DIRECTORY).union(OFlags::CLOEXEC);

/// Every name is made relative to a descriptor, so nothing can lead out of DESTINATION.
pub struct Destination(OwnedFd);

impl Destination {
    pub fn open(path: &Path) -> io::Result<Self> {
        std::fs::create_dir_all(path)?;
        Ok(Self(fs::open(path, FOLDER_FLAGS, Mode::empty())?))
    }

    /// What has that name now. The empty name is the folder itself.
    pub fn existing(&self, name: &OsStr) -> io::Result<Option<Status>> {
        match Status::of(&self.0, name) {
            Err(Errno::NOENT) => Ok(None),
            status => Ok(Some(status?)),
        }
    }

    pub fn remove_file(&self, name: &OsStr) -> io::Result<()> {
        Ok(fs::unlinkat(&self.0, name, AtFlags::empty())?)
    }

    /// Opens a subfolder, and makes it first if it is missing. It is private until it is finished.
    pub fn subfolder(&self, name: &OsStr) -> io::Result<Self> {
        match fs::mkdirat(&self.0, name, Mode::RWXU) {
            Ok(()) | Err(Errno::EXIST) => {
                Ok(Self(fs::openat(&self.0, name, FOLDER_FLAGS | OFlags::NOFOLLOW, Mode::empty())?))
            }
            Err(errno) => Err(errno.into()),
        }
    }

    pub fn link(&self, name: &OsStr, target: &[u8], stat: &Stat, replace: bool) -> io::Result<()> {
        let temporary = Temporary::new(self);
        fs::symlinkat(target, &self.0, &temporary.name)?;
        fs::utimensat(&self.0, &temporary.name, &times(stat), AtFlags::SYMLINK_NOFOLLOW)?;
        temporary.rename(name, replace)
    }

    /// A file with no name yet, so that not even SIGKILL leaves part of it behind. Where the file
    /// system cannot do that, it has a hidden name.
    pub fn draft(&self) -> io::Result<Draft<'_>> {
        let (flags, mode) = (OFlags::WRONLY | OFlags::CLOEXEC, Mode::RUSR | Mode::WUSR);
        let temporary = Temporary::new(self);
        Ok(match fs::openat(&self.0, ".", flags | OFlags::TMPFILE, mode) {
            Ok(file) if Path::new("/proc/self/fd").exists() => {
                Draft { file: file.into(), temporary, is_named: false }
            }
            _ => {
                let file = fs::openat(
                    &self.0,
                    &temporary.name,
                    flags | OFlags::CREATE | OFlags::EXCL,
                    mode,
                )?;
                Draft { file: file.into(), temporary, is_named: true }
            }
        })
    }
}

impl AsFd for Destination {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

pub struct Draft<'a> {
    pub file: File,
    temporary: Temporary<'a>,
    is_named: bool,
}

impl Draft<'_> {
    pub fn publish(self, name: &OsStr, replace: bool) -> io::Result<()> {
        if !self.is_named {
            let path = format!("/proc/self/fd/{}", self.file.as_raw_fd());
            let first_name = if replace { &self.temporary.name } else { name };
            fs::linkat(fs::CWD, path, self.temporary.folder, first_name, AtFlags::SYMLINK_FOLLOW)?;
            if !replace {
                return Ok(());
            }
        }
        self.temporary.rename(name, replace)
    }
}

/// A hidden name, which is removed unless it has been renamed.
struct Temporary<'a> {
    folder: &'a Destination,
    name: OsString,
}

impl<'a> Temporary<'a> {
    fn new(folder: &'a Destination) -> Self {
        let now = UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        Self { folder, name: format!(".applefs-{}-{now:x}", std::process::id()).into() }
    }

    fn rename(self, name: &OsStr, replace: bool) -> io::Result<()> {
        let flags = if replace { RenameFlags::empty() } else { RenameFlags::NOREPLACE };
        match fs::renameat_with(self.folder, &self.name, self.folder, name, flags) {
            // NFS and many FUSE file systems cannot refuse to replace.
            Err(Errno::INVAL) if self.folder.existing(name)?.is_none() => {
                Ok(fs::renameat(self.folder, &self.name, self.folder, name)?)
            }
            outcome => Ok(outcome?),
        }
    }
}

impl Drop for Temporary<'_> {
    fn drop(&mut self) {
        // Most often it was renamed, or never used.
        let _ = self.folder.remove_file(&self.name);
    }
}

pub fn times(stat: &Stat) -> Timestamps {
    let timespec = |time: SystemTime| {
        let nanoseconds = jiff::Timestamp::try_from(time).map_or(0, jiff::Timestamp::as_nanosecond);
        Timespec {
            tv_sec: nanoseconds.div_euclid(1_000_000_000) as i64,
            tv_nsec: nanoseconds.rem_euclid(1_000_000_000) as _,
        }
    };
    Timestamps { last_access: timespec(stat.accessed), last_modification: timespec(stat.modified) }
}
