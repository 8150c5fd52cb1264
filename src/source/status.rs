//! What `statx` says of a file in SOURCE.

use std::ffi::OsStr;
use std::os::fd::AsFd;
use std::time::{Duration, SystemTime};

use rustix::fs::{AtFlags, Statx, StatxFlags, StatxTimestamp};
use rustix::io::Errno;

pub use rustix::fs::FileType as FileKind;

use super::access::Access;
use super::file_system::FileSystem;
use crate::base::fingerprint::Fingerprint;

/// Tells a file from one that takes its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileId {
    pub device: u64,
    pub inode_number: u64,
    /// Of its inode number and birth time. It is sure to last only while the file is open.
    pub serial: Fingerprint,
    /// The same for as long as the file exists. Where inode numbers are not, it says little.
    pub lasting: Fingerprint,
}

#[derive(Clone, Copy, Debug)]
pub struct Status {
    pub kind: FileKind,
    pub access: Access,
    pub size: u64,
    pub blocks: u64,
    pub links: u32,
    /// The device that a device node stands for.
    pub special_device: u64,
    pub accessed: SystemTime,
    pub modified: SystemTime,
    pub changed: SystemTime,
    pub created: Option<SystemTime>,
    pub id: FileId,
    /// Of its link count, owner and mode as they are stored.
    pub(super) trappings: Fingerprint,
}

impl Status {
    /// Of `name` in `folder`, or of `folder` itself if that is empty. A server is always asked.
    pub fn of(folder: impl AsFd, name: &OsStr) -> Result<Self, Errno> {
        Self::query(folder, name, AtFlags::STATX_FORCE_SYNC)
    }

    /// The same, but no server or FUSE daemon is asked.
    pub fn cached(folder: impl AsFd, name: &OsStr) -> Result<Self, Errno> {
        Self::query(folder, name, AtFlags::STATX_DONT_SYNC)
    }

    /// Like [`Self::cached`], and also tells whether finding the name took a request. The status
    /// then came with the answer, and to ask for it would double the cost of a listing.
    pub(super) fn cached_or_fetched(
        folder: impl AsFd,
        name: &OsStr,
    ) -> Result<(Self, bool), Errno> {
        let before = times_switched_out();
        Ok((Self::cached(folder, name)?, times_switched_out() != before))
    }

    /// This status, less what `file_system` does not keep.
    #[must_use]
    pub(super) fn on(mut self, file_system: FileSystem) -> Self {
        if !file_system.keeps_inode_numbers {
            self.id.lasting = Fingerprint(self.kind.as_raw_mode().into());
        }
        self
    }

    fn query(folder: impl AsFd, name: &OsStr, sync: AtFlags) -> Result<Self, Errno> {
        let flags = sync | AtFlags::EMPTY_PATH | AtFlags::SYMLINK_NOFOLLOW | AtFlags::NO_AUTOMOUNT;
        let wanted = StatxFlags::BASIC_STATS | StatxFlags::BTIME;
        rustix::fs::statx(folder, name, flags, wanted).map(|raw| Self::from(&raw))
    }
}

impl From<&Statx> for Status {
    fn from(raw: &Statx) -> Self {
        let born = (raw.stx_mask & StatxFlags::BTIME.bits() != 0).then_some(raw.stx_btime);
        let nanoseconds = |time: StatxTimestamp| {
            (time.tv_sec as u64).wrapping_mul(1_000_000_000).wrapping_add(time.tv_nsec.into())
        };
        // The device is left out, because its number can change at a reboot.
        let serial = Fingerprint(raw.stx_ino).with_number(born.map_or(0, nanoseconds));
        let trappings = [raw.stx_nlink, raw.stx_uid, raw.stx_gid, raw.stx_mode.into()];
        Self {
            kind: FileKind::from_raw_mode(raw.stx_mode.into()),
            access: Access { uid: raw.stx_uid, gid: raw.stx_gid, mode: raw.stx_mode & 0o7777 },
            size: raw.stx_size,
            blocks: raw.stx_blocks,
            links: raw.stx_nlink,
            special_device: rustix::fs::makedev(raw.stx_rdev_major, raw.stx_rdev_minor),
            accessed: instant(raw.stx_atime),
            modified: instant(raw.stx_mtime),
            changed: instant(raw.stx_ctime),
            created: born.map(instant),
            trappings: Fingerprint::of(trappings.map(u32::to_le_bytes).as_flattened()),
            id: FileId {
                device: rustix::fs::makedev(raw.stx_dev_major, raw.stx_dev_minor),
                inode_number: raw.stx_ino,
                serial,
                lasting: serial,
            },
        }
    }
}

/// How often this thread has given up the processor, as it does to wait for a server.
fn times_switched_out() -> libc::c_long {
    // SAFETY: `rusage` is all integers, so zeros are a valid one, and the call writes only to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_THREAD, &mut usage);
        usage
    };
    usage.ru_nvcsw + usage.ru_nivcsw
}

fn instant(time: StatxTimestamp) -> SystemTime {
    let seconds = Duration::from_secs(time.tv_sec.unsigned_abs());
    let whole = match time.tv_sec {
        ..0 => SystemTime::UNIX_EPOCH.checked_sub(seconds),
        0.. => SystemTime::UNIX_EPOCH.checked_add(seconds),
    };
    whole
        .and_then(|whole| whole.checked_add(Duration::from_nanos(time.tv_nsec.into())))
        .unwrap_or(SystemTime::UNIX_EPOCH)
}
