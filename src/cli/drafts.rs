//! Files that are written ahead of their turn, and have no name until it comes.
//!
//! They must never take the room that an earlier file needs, so they are all given up as soon as
//! the disk is nearly full.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsFd;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use parking_lot::{Mutex, RwLock};

use super::destination::Destination;
use crate::base::limits::MIB;

/// Each is an open file.
const MAX_WAITING: usize = 256;
/// What is left for the folders, links and xattrs that are made in their turn.
const SPARE_BYTES: u64 = 64 * MIB;
const SPARE_FILES: u64 = 4096;

#[derive(Default)]
pub struct Drafts {
    waiting: Mutex<HashMap<u64, File>>,
    next_number: AtomicU64,
    /// The sizes of those that are being written.
    promised: AtomicU64,
    /// Each writer holds a share of it.
    writers: RwLock<()>,
    is_given_up: AtomicBool,
}

/// The right to a file that waits, which is dropped with it.
pub struct Claim<'a> {
    drafts: &'a Drafts,
    number: u64,
}

/// A draft that is being written.
pub struct Pen<'a> {
    drafts: &'a Drafts,
    pub file: File,
}

impl Drafts {
    /// Has `write` fill a file of `size` bytes, for `folder` or a new folder below it. Whatever
    /// goes wrong is left to be met again in the file's turn.
    pub fn write<T>(
        &self,
        folder: &Destination,
        size: u64,
        write: impl FnOnce(&Pen<'_>) -> Option<T>,
    ) -> Option<(Claim<'_>, T)> {
        let _share = self.writers.read();
        if self.is_given_up() || self.waiting.lock().len() >= MAX_WAITING {
            return None;
        }
        let others = self.promised.fetch_add(size, Ordering::Relaxed);
        let written = self.has_room(folder, size.saturating_add(others)).then(|| {
            let pen = Pen { drafts: self, file: folder.unnamed_file()? };
            write(&pen).map(|outcome| (pen.file, outcome))
        });
        self.promised.fetch_sub(size, Ordering::Relaxed);
        let (file, outcome) = written??;
        let number = self.next_number.fetch_add(1, Ordering::Relaxed);
        self.waiting.lock().insert(number, file);
        Some((Claim { drafts: self, number }, outcome))
    }

    /// Sees to it that no draft stands in the way of `size` bytes in `folder`.
    pub fn make_room(&self, folder: &Destination, size: u64) {
        let needed = size.saturating_add(self.promised.load(Ordering::Relaxed));
        if self.is_given_up() || !self.has_room(folder, needed) {
            let _alone = self.writers.write();
            self.waiting.lock().clear();
        }
    }

    fn is_given_up(&self) -> bool {
        self.is_given_up.load(Ordering::Relaxed)
    }

    /// Gives up if not.
    fn has_room(&self, folder: impl AsFd, size: u64) -> bool {
        let has_room = rustix::fs::fstatvfs(folder).is_ok_and(|disk| {
            disk.f_bavail.saturating_mul(disk.f_frsize) >= size.saturating_add(SPARE_BYTES)
                && (disk.f_files == 0 || disk.f_favail >= SPARE_FILES)
        });
        if !has_room {
            self.is_given_up.store(true, Ordering::Relaxed);
        }
        has_room
    }
}

impl Pen<'_> {
    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        if self.drafts.is_given_up() {
            return Err(ErrorKind::StorageFull.into());
        }
        // A quota shows only in this way.
        (&self.file).write_all(bytes).inspect_err(|error| {
            if let ErrorKind::StorageFull | ErrorKind::QuotaExceeded = error.kind() {
                self.drafts.is_given_up.store(true, Ordering::Relaxed);
            }
        })
    }
}

impl Claim<'_> {
    pub fn redeem(self) -> Option<File> {
        self.drafts.waiting.lock().remove(&self.number)
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        // Bound to a name, so that it is closed after the lock is released.
        let _unclaimed = self.drafts.waiting.lock().remove(&self.number);
    }
}
