//! Writes into one folder of DESTINATION: never through a link, and never half a file.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::path::Path;
use std::sync::{Arc, LazyLock};
use std::time::{SystemTime, UNIX_EPOCH};

use rustix::fs::{self, AtFlags, Mode, OFlags, RenameFlags, Timespec, Timestamps};
use rustix::io::Errno;

use crate::catalogue::Stat;
use crate::source::Status;

const FOLDER_FLAGS: OFlags = OFlags::RDONLY.union(OFlags::DIRECTORY).union(OFlags::CLOEXEC);

const FILE_FLAGS: OFlags = OFlags::WRONLY.union(OFlags::CLOEXEC);
const DRAFT_MODE: Mode = Mode::RUSR.union(Mode::WUSR);

/// An unnamed file gets its name by way of this.
static HAS_PROC: LazyLock<bool> = LazyLock::new(|| Path::new("/proc/self/fd").exists());

/// Every name is made relative to a descriptor, so nothing can lead out of DESTINATION.
#[derive(Clone)]
pub struct Destination(Arc<OwnedFd>);

impl Destination {
    pub fn open(path: &Path) -> io::Result<Self> {
        std::fs::create_dir_all(path)?;
        Ok(Self(fs::open(path, FOLDER_FLAGS, Mode::empty())?.into()))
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
            Ok(()) | Err(Errno::EXIST) => self.existing_subfolder(name),
            Err(errno) => Err(errno.into()),
        }
    }

    pub fn existing_subfolder(&self, name: &OsStr) -> io::Result<Self> {
        Ok(Self(fs::openat(&self.0, name, FOLDER_FLAGS | OFlags::NOFOLLOW, Mode::empty())?.into()))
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
        if let Some(file) = self.unnamed_file() {
            return Ok(Draft { file, folder: self, temporary: None });
        }
        let (temporary, flags) = (Temporary::new(self), OFlags::CREATE | OFlags::EXCL);
        let file = fs::openat(&self.0, &temporary.name, FILE_FLAGS | flags, DRAFT_MODE)?.into();
        Ok(Draft { file, folder: self, temporary: Some(temporary) })
    }

    pub fn unnamed_file(&self) -> Option<File> {
        let open = || fs::openat(&self.0, ".", FILE_FLAGS | OFlags::TMPFILE, DRAFT_MODE).ok();
        HAS_PROC.then(open)?.map(File::from)
    }

    /// Gives a name to what [`Self::unnamed_file`] made, here or in a folder above.
    pub fn adopt(&self, file: &File, name: &OsStr, replace: bool) -> io::Result<()> {
        let path = format!("/proc/self/fd/{}", file.as_raw_fd());
        let link = |name: &OsStr| fs::linkat(fs::CWD, &path, self, name, AtFlags::SYMLINK_FOLLOW);
        match link(name) {
            Err(Errno::EXIST) if replace => {
                let temporary = Temporary::new(self);
                link(&temporary.name)?;
                temporary.rename(name, replace)
            }
            outcome => Ok(outcome?),
        }
    }
}

impl AsFd for Destination {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

pub struct Draft<'a> {
    pub file: File,
    folder: &'a Destination,
    temporary: Option<Temporary<'a>>,
}

impl Draft<'_> {
    pub fn publish(self, name: &OsStr, replace: bool) -> io::Result<()> {
        match self.temporary {
            Some(temporary) => temporary.rename(name, replace),
            None => self.folder.adopt(&self.file, name, replace),
        }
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
