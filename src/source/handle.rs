//! An open file or folder of SOURCE, with its memory map.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use memmap2::{MmapOptions, MmapRaw};
use parking_lot::Mutex;
use rustix::buffer::spare_capacity;
use rustix::io::Errno;

use super::status::Status;
use crate::base::error::{Error, Result};
use crate::base::fingerprint::Fingerprint;
use crate::base::limits::KIB;

/// What a remote file's first read fetches, which is enough to tell what it is.
const FIRST_BLOCK_LEN: u64 = 8 * KIB;
/// What a later one does, so that a run of headers costs one round trip.
const BLOCK_LEN: u64 = 128 * KIB;
/// A local file up to this size is read whole, once it has had a few small reads. That takes in a
/// 5.25-inch disk in any container.
const MAX_READ_WHOLE: u64 = 256 * KIB;
/// Enough to tell what a file is.
const FEW_READS: u64 = 3;

pub struct Handle {
    /// Absent only while it is being dropped.
    file: Option<File>,
    is_local: bool,
    map: OnceLock<Option<MmapRaw>>,
    /// The offset and bytes of what was last fetched, for small reads to be served from.
    block: Mutex<(u64, Vec<u8>)>,
    small_reads: AtomicU64,
}

impl Drop for Handle {
    fn drop(&mut self) {
        // Closing is a request too, and a stalled server must not hold up whoever needed the room.
        if let Some(file) = self.file.take().filter(|_| !self.is_local) {
            let _ = thread::Builder::new().stack_size(64 << 10).spawn(move || drop(file));
        }
    }
}

impl Handle {
    pub(super) fn new(descriptor: OwnedFd, is_local: bool) -> Self {
        Self {
            file: Some(descriptor.into()),
            is_local,
            map: OnceLock::new(),
            block: Mutex::default(),
            small_reads: 0.into(),
        }
    }

    pub(super) fn file(&self) -> &File {
        self.file.as_ref().expect("only dropping takes it")
    }

    /// As it is now that the file is open. No server is asked.
    pub fn serial(&self) -> Fingerprint {
        Status::cached(self.file(), OsStr::new(""))
            .map(|status| status.id.serial)
            .unwrap_or_default()
    }

    pub fn status(&self) -> Result<Status> {
        Status::of(self.file(), OsStr::new("")).map_err(gone_is_changed)
    }

    /// Fills `buffer` from a file that is `len` bytes long.
    pub(super) fn fill(&self, offset: u64, buffer: &mut [u8], len: u64) -> Result<()> {
        let end = offset + buffer.len() as u64;
        if buffer.len() as u64 >= BLOCK_LEN || self.is_local && !self.is_worth_reading_whole(len) {
            return self.read_exact(offset, buffer);
        }
        let (start, block) = &mut *self.block.lock();
        if offset < *start || end > *start + block.len() as u64 {
            // A parser often looks at a header's neighbours on both sides.
            let (from, to) = match end {
                _ if self.is_local => (0, len),
                _ if end <= FIRST_BLOCK_LEN => (0, FIRST_BLOCK_LEN),
                _ if end <= BLOCK_LEN => (0, BLOCK_LEN),
                _ => (offset.min(len.saturating_sub(BLOCK_LEN)), offset + BLOCK_LEN),
            };
            (*start, *block) = (from, self.fetch(from..to.min(len).max(end))?);
        }
        buffer.copy_from_slice(&block[(offset - *start) as usize..][..buffer.len()]);
        Ok(())
    }

    /// Counts one more small read of a local file.
    fn is_worth_reading_whole(&self, len: u64) -> bool {
        len <= MAX_READ_WHOLE && self.small_reads.fetch_add(1, Ordering::Relaxed) >= FEW_READS
    }

    fn fetch(&self, range: Range<u64>) -> Result<Vec<u8>> {
        let len = (range.end - range.start) as usize;
        let mut bytes = Vec::with_capacity(len);
        while bytes.len() < len {
            let offset = range.start + bytes.len() as u64;
            match rustix::io::pread(self.file(), spare_capacity(&mut bytes), offset) {
                Ok(0) => return Err(Error::Changed),
                Ok(_) | Err(Errno::INTR) => {}
                Err(errno) => return Err(errno.into()),
            }
        }
        Ok(bytes)
    }

    fn read_exact(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.file().read_exact_at(buffer, offset).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => Error::Changed,
            _ => error.into(),
        })
    }

    /// Reads until `buffer` is full or the file ends, and gives the length read.
    pub fn fill_to_end(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() {
            match self.file().read_at(&mut buffer[filled..], offset + filled as u64) {
                Ok(0) => break,
                Ok(len) => filled += len,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }

    /// Like [`Self::fill`], but out of the file's map. That of a remote file could be stale, or
    /// stall.
    pub(super) fn fill_from_map(&self, offset: u64, buffer: &mut [u8], len: u64) -> Result<()> {
        if self.is_local && len <= MAX_READ_WHOLE {
            // Mapping it would cost more than reading it.
            return self.read_exact(offset, buffer);
        }
        let map = || MmapOptions::new().map_raw_read_only(self.file()).ok();
        match self.map.get_or_init(|| self.is_local.then(map).flatten()) {
            Some(map) if copy_without_faulting(map, offset, buffer) => Ok(()),
            _ => self.fill(offset, buffer, len),
        }
    }
}

/// For a path that was there a moment ago.
pub(super) fn gone_is_changed(errno: Errno) -> Error {
    match errno {
        Errno::NOENT | Errno::NOTDIR | Errno::LOOP | Errno::STALE => Error::Changed,
        other => other.into(),
    }
}

/// Has the kernel do the copying, since touching a page of a file that has shrunk raises SIGBUS.
fn copy_without_faulting(map: &MmapRaw, offset: u64, buffer: &mut [u8]) -> bool {
    if offset.saturating_add(buffer.len() as u64) > map.len() as u64 {
        return false;
    }
    let from = libc::iovec {
        iov_base: map.as_mut_ptr().wrapping_add(offset as usize).cast(),
        iov_len: buffer.len(),
    };
    let to = libc::iovec { iov_base: buffer.as_mut_ptr().cast(), iov_len: buffer.len() };
    // SAFETY: `to` is exactly `buffer`, which is borrowed mutably. `from` lies within the map and
    // is only read by the kernel, which reports a missing page as an error.
    let copied = unsafe { libc::process_vm_readv(libc::getpid(), &to, 1, &from, 1, 0) };
    usize::try_from(copied) == Ok(buffer.len())
}
