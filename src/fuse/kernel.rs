//! What the daemon tells the kernel unasked.
//!
//! A notification can wait for a request that is under way, so no lock that a request needs may be
//! held across one.

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use fuser::{INodeNo, Notifier};
use parking_lot::RwLock;

use super::inode::Ino;

/// The lock is held for reading while the kernel is being notified.
#[derive(Default)]
pub struct Kernel(RwLock<Option<Notifier>>);

impl Kernel {
    pub fn connect(&self, notifier: Notifier) {
        *self.0.write() = Some(notifier);
    }

    /// Waits for notifications to end. One can be waiting for a page that only a request can
    /// unlock, and would then keep the process from ever exiting.
    pub fn disconnect(&self, patience: Duration) {
        if let Some(mut notifier) = self.0.try_write_for(patience) {
            *notifier = None;
        }
    }

    /// Tells whether the kernel took it.
    fn notify(&self, what: &str, send: impl FnOnce(&Notifier) -> io::Result<()>) -> bool {
        let outcome = self.0.read().as_ref().map(send);
        outcome.is_some_and(|sent| {
            sent.inspect_err(|error| log::debug!("cannot {what}: {error}")).is_ok()
        })
    }

    /// Has a name looked up again at its next use. Unlike dropping it, this keeps `getcwd` working
    /// inside a folder, and frees no inode. Kernels before 6.2 refuse.
    pub fn expire_name(&self, parent: Ino, name: &[u8]) -> bool {
        self.notify("expire a name", |kernel| {
            kernel.expire_entry(INodeNo(parent.0), OsStr::from_bytes(name))
        })
    }

    pub fn drop_name(&self, parent: Ino, name: &[u8]) {
        self.notify("drop a name", |kernel| {
            kernel.inval_entry(INodeNo(parent.0), OsStr::from_bytes(name))
        });
    }

    /// Drops an inode's stat, and its bytes or its listing.
    pub fn drop_pages(&self, ino: Ino) {
        self.notify("drop an inode's pages", |kernel| kernel.inval_inode(INodeNo(ino.0), 0, 0));
    }

    pub fn store(&self, ino: Ino, bytes: &[u8]) -> bool {
        self.notify("store pages", |kernel| kernel.store(INodeNo(ino.0), 0, bytes))
    }
}
