//! An open file or folder of SOURCE, with its memory map.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;
use std::sync::OnceLock;

use memmap2::{MmapOptions, MmapRaw};

use crate::base::error::{Error, Result};
use crate::base::limits::XATTR_SIZE_MAX;

pub struct Handle {
    pub file: File,
    map: OnceLock<Option<MmapRaw>>,
}

impl Handle {
    pub fn new(descriptor: OwnedFd) -> Self {
        Self { file: descriptor.into(), map: OnceLock::new() }
    }

    pub fn fill(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.file.read_exact_at(buffer, offset).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => Error::Changed,
            _ => error.into(),
        })
    }

    /// Reads until `buffer` is full or the file ends, and gives the length read.
    pub fn fill_to_end(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() {
            match self.file.read_at(&mut buffer[filled..], offset + filled as u64) {
                Ok(0) => break,
                Ok(len) => filled += len,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }

    /// Like [`Self::fill`], but out of the file's map where the system allows that.
    pub fn fill_from_map(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        let map = self.map.get_or_init(|| MmapOptions::new().map_raw_read_only(&self.file).ok());
        match map {
            Some(map) if copy_without_faulting(map, offset, buffer) => Ok(()),
            _ => self.fill(offset, buffer),
        }
    }

    /// The `user.` xattrs. A file system without them has none.
    pub fn user_xattrs(&self) -> Vec<(Vec<u8>, Vec<u8>)> {
        let names = filled(|room| rustix::fs::flistxattr(&self.file, room)).unwrap_or_default();
        names
            .split(|&byte| byte == 0)
            .filter(|name| name.starts_with(b"user."))
            .filter_map(|name| {
                let value = filled(|room| rustix::fs::fgetxattr(&self.file, name, room))?;
                Some((name.to_vec(), value))
            })
            .collect()
    }
}

/// What an xattr call gives, in the usual room or else in the most that Linux allows.
fn filled(call: impl Fn(&mut [u8]) -> rustix::io::Result<usize>) -> Option<Vec<u8>> {
    [512, XATTR_SIZE_MAX as usize].into_iter().find_map(|room| {
        let mut buffer = vec![0; room];
        let len = call(&mut buffer).ok()?;
        Some(buffer[..len].to_vec())
    })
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
