//! What `statx` says of a file in SOURCE.

use std::ffi::OsStr;
use std::os::fd::AsFd;
use std::time::{Duration, SystemTime};

use rustix::fs::{AtFlags, Statx, StatxFlags, StatxTimestamp};
use rustix::io::Errno;

pub use rustix::fs::FileType as FileKind;

use super::Access;
use crate::base::fingerprint::Fingerprint;

#[derive(Clone, Copy, Debug)]
pub struct Status {
    pub kind: FileKind,
    pub access: Access,
    pub size: u64,
    pub blocks: u64,
    pub links: u32,
    pub device: u64,
    /// The device that a device node stands for.
    pub special_device: u64,
    pub accessed: SystemTime,
    pub modified: SystemTime,
    pub changed: SystemTime,
    pub created: Option<SystemTime>,
    /// Tells this file from one that takes its place.
    pub identity: Fingerprint,
    /// Tells this state of the file from every other.
    pub version: Fingerprint,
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
        let identity = Fingerprint(raw.stx_ino).with_number(born.map_or(0, nanoseconds));
        let state = [raw.stx_size, nanoseconds(raw.stx_mtime), nanoseconds(raw.stx_ctime)];
        Self {
            kind: FileKind::from_raw_mode(raw.stx_mode.into()),
            access: Access { uid: raw.stx_uid, gid: raw.stx_gid, mode: raw.stx_mode & 0o7777 },
            size: raw.stx_size,
            blocks: raw.stx_blocks,
            links: raw.stx_nlink,
            device: rustix::fs::makedev(raw.stx_dev_major, raw.stx_dev_minor),
            special_device: rustix::fs::makedev(raw.stx_rdev_major, raw.stx_rdev_minor),
            accessed: instant(raw.stx_atime),
            modified: instant(raw.stx_mtime),
            changed: instant(raw.stx_ctime),
            created: born.map(instant),
            identity,
            version: identity.with(state.map(u64::to_le_bytes).as_flattened()),
        }
    }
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
