//! Unnamed files that keep what a large compressed archive has been expanded to, so that its
//! members can be read in any order for the price of one expansion.

use std::fs::File;
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use std::{env, thread};

use parking_lot::Mutex;
use rustix::fs::{Mode, OFlags};
use rustix::process::{Resource, getrlimit};

use crate::base::cache::Key;
use crate::base::fingerprint::Fingerprint;
use crate::base::limits::{GIB, MAX_COMPRESSED_ARCHIVE};

const MAX_FILES: usize = 8;
/// What is left free for others.
const DISK_RESERVE: u64 = GIB;
const DROPPED_AFTER: Duration = Duration::from_secs(120);
/// One that was used more lately than this does not give way, or readers would take turns at it.
const IN_USE_FOR: Duration = Duration::from_secs(2);
/// Files on tmpfs and ramfs are memory, and a FUSE mount may be applefs's own.
const UNFIT_FILE_SYSTEMS: [u32; 3] = [0x0102_1994, 0x8584_58F6, 0x6573_5546];

#[derive(Default)]
pub struct Scratch {
    folder: OnceLock<OwnedFd>,
    shelf: Arc<Mutex<Shelf>>,
}

#[derive(Default)]
struct Shelf {
    /// Each with when it was last used.
    spills: Vec<(Key, Arc<Spill>, Instant)>,
    is_swept: bool,
}

/// The start of one fork, expanded.
pub struct Spill {
    file: File,
    len: AtomicU64,
    max_len: u64,
    is_full: AtomicBool,
}

impl Scratch {
    /// Chooses a folder outside `source`. Until then, and without one, nothing is kept.
    pub fn settle_outside(&self, source: &Path) {
        let open = |folder: PathBuf| {
            let folder = folder.canonicalize().ok().filter(|real| !real.starts_with(source))?;
            let flags = OFlags::PATH | OFlags::DIRECTORY | OFlags::CLOEXEC;
            let opened = rustix::fs::open(&folder, flags, Mode::empty()).ok()?;
            let kind = rustix::fs::fstatfs(&opened).ok()?.f_type as u32;
            let is_writable = || rustix::fs::access(&folder, rustix::fs::Access::WRITE_OK).is_ok();
            (!UNFIT_FILE_SYSTEMS.contains(&kind) && is_writable()).then_some(opened)
        };
        let usual = ["/var/tmp", "/tmp"].map(PathBuf::from);
        let mut folders = env::var_os("TMPDIR").map(PathBuf::from).into_iter().chain(usual);
        if let Some(folder) = folders.find_map(open) {
            self.folder.get_or_init(|| folder);
        }
    }

    /// The file for a fork of about `len` bytes, which is made if there is room.
    pub(super) fn spill(&self, key: Key, len: u64) -> Option<Arc<Spill>> {
        let folder = self.folder.get()?;
        let mut shelf = self.shelf.lock();
        if let Some((_, spill, used)) = shelf.spills.iter_mut().find(|(own, ..)| *own == key) {
            *used = Instant::now();
            return Some(spill.clone());
        }
        if shelf.spills.len() == MAX_FILES || !has_room(folder, len) {
            shelf.spills.sort_by_key(|&(.., used)| std::cmp::Reverse(used));
            shelf.spills.pop_if(|(.., used)| used.elapsed() > IN_USE_FOR)?;
        }
        let spill = Arc::new(has_room(folder, len).then(|| Spill::new(folder))??);
        if !shelf.is_swept {
            let shared = self.shelf.clone();
            thread::Builder::new().name("scratch".into()).spawn(move || sweep(&shared)).ok()?;
            shelf.is_swept = true;
        }
        shelf.spills.push((key, spill.clone(), Instant::now()));
        Some(spill)
    }

    pub(super) fn forget(&self, origin: Fingerprint) {
        self.shelf.lock().spills.retain(|(key, ..)| key.origin != origin);
    }
}

/// Drops the files that fall out of use, until none is left.
fn sweep(shelf: &Mutex<Shelf>) {
    loop {
        thread::sleep(DROPPED_AFTER / 4);
        let mut shelf = shelf.lock();
        shelf.spills.retain(|(.., used)| used.elapsed() < DROPPED_AFTER);
        if shelf.spills.is_empty() {
            shelf.is_swept = false;
            return;
        }
    }
}

fn has_room(on: impl std::os::fd::AsFd, len: u64) -> bool {
    rustix::fs::fstatvfs(on).is_ok_and(|disk| {
        disk.f_bavail.saturating_mul(disk.f_frsize) >= len.saturating_add(DISK_RESERVE)
    })
}

impl Spill {
    fn new(folder: &OwnedFd) -> Option<Self> {
        let flags = OFlags::TMPFILE | OFlags::EXCL | OFlags::RDWR | OFlags::CLOEXEC;
        let file = rustix::fs::openat(folder, ".", flags, Mode::RUSR | Mode::WUSR).ok()?.into();
        // A write past `ulimit -f` would end the process.
        let max_len = getrlimit(Resource::Fsize).current.unwrap_or(u64::MAX);
        let max_len = max_len.min(MAX_COMPRESSED_ARCHIVE);
        Some(Self { file, len: 0.into(), max_len, is_full: false.into() })
    }

    /// Where it goes on from, unless it can take no more.
    pub fn growing_end(&self) -> Option<u64> {
        (!self.is_full.load(Ordering::Relaxed)).then(|| self.len.load(Ordering::Acquire))
    }

    /// Keeps the fork's `bytes` from `offset` on, if they come next. Tells whether it has them.
    pub fn offer(&self, offset: u64, bytes: &[u8]) -> bool {
        let end = offset + bytes.len() as u64;
        // Two who offer at once write the same bytes to the same place.
        if self.growing_end() == Some(offset) {
            if end <= self.max_len
                && has_room(&self.file, 0)
                && self.file.write_all_at(bytes, offset).is_ok()
            {
                self.len.fetch_max(end, Ordering::Release);
            } else {
                self.is_full.store(true, Ordering::Relaxed);
            }
        }
        end <= self.len.load(Ordering::Acquire)
    }

    /// Tells whether it could fill `buffer`.
    pub fn fill(&self, offset: u64, buffer: &mut [u8]) -> bool {
        offset + buffer.len() as u64 <= self.len.load(Ordering::Acquire)
            && self.file.read_exact_at(buffer, offset).is_ok()
    }
}
