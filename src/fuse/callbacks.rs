//! Each FUSE callback: one call into the core, and one reply.
//!
//! The mount is read-only, so the kernel answers writes with EROFS by itself.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{io, thread};

use fuser::{
    Errno, FileAttr, FileHandle, FileType, Filesystem, FopenFlags, Generation, INodeNo, InitFlags,
    KernelConfig, LockOwner, OpenFlags, ReplyAttr, ReplyData, ReplyDirectoryPlus, ReplyEmpty,
    ReplyEntry, ReplyOpen, ReplyStatfs, ReplyStatx, ReplyXattr, Request, SessionACL, StatxAttr,
    StatxMask,
};

use super::core::{Core, Described};
use super::inode::Ino;
use super::listeners::THREADS;
use super::prefetch::Occasion;
use super::requester::Requester;
use crate::base::error::{Error, Result};
use crate::base::limits::NAME_MAX;
use crate::source::FileKind;

/// With this many reads under way, the kernel reads no further ahead.
const READS_AHEAD: u16 = THREADS as u16 - 2;
/// With this many, it holds back every read. Those that a stalled file system holds count too.
const MAX_READS: u16 = 256;
const BLOCK_SIZE: u32 = 4096;
const GENERATION: Generation = Generation(0);

pub struct Callbacks {
    core: Arc<Core>,
    capabilities: InitFlags,
    /// With `allow_root`, the kernel lets everyone in and the session turns the others away. So it
    /// has to be asked at each `open`, and at the start of each path.
    is_gatekeeper: bool,
    busy_threads: AtomicUsize,
}

impl Callbacks {
    pub fn new(core: Arc<Core>, audience: SessionACL) -> Self {
        let is_gatekeeper = audience == SessionACL::RootAndOwner;
        Self { core, capabilities: InitFlags::empty(), is_gatekeeper, busy_threads: 0.into() }
    }

    /// Runs `work`, which replies. The last free thread hands it to a new one, so that requests
    /// that wait, however many, hold up no others.
    fn serve(&self, request: &Request, work: impl FnOnce(&Core, Requester) + Send + 'static) {
        let asker = Requester::from(request);
        self.core.resolver.reminders.note_use();
        let answer = || {
            if self.busy_threads.fetch_add(1, Ordering::Relaxed) + 1 < THREADS {
                work(&self.core, asker);
            } else {
                let core = self.core.clone();
                // A reply that is dropped unsent is EIO.
                let _ = thread::Builder::new().spawn(move || work(&core, asker));
            }
            self.busy_threads.fetch_sub(1, Ordering::Relaxed);
        };
        self.core.listeners.attend(answer, || self.core.scout.leaves_a_core());
    }

    /// ENOSYS makes the kernel stop asking, and keep its caches from one open to the next.
    fn decline_open(&self, capability: InitFlags, caching: FopenFlags, reply: ReplyOpen) {
        if self.capabilities.contains(capability) && !self.is_gatekeeper {
            reply.error(Errno::ENOSYS);
        } else {
            reply.opened(FileHandle(0), caching);
        }
    }

    fn longest_timeout(&self, ino: INodeNo) -> Duration {
        if self.is_gatekeeper && ino.0 == Ino::ROOT.0 { Duration::ZERO } else { Duration::MAX }
    }
}

/// The one place where errors become errno. A panic fails its own request and no other.
fn attempt<T>(work: impl FnOnce() -> Result<T>) -> Result<T, Errno> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(Error::Io(error))) => Err(error.raw_os_error().map_or(Errno::EIO, Errno::from_i32)),
        // The kernel then looks the path up afresh.
        Ok(Err(Error::Changed)) => Err(Errno::ESTALE),
        Ok(Err(Error::Damaged(_))) | Err(_) => Err(Errno::EIO),
    }
}

/// Replies with `$success`, or with the error of `$work`.
macro_rules! answer {
    ($reply:ident, $work:expr, $value:pat => $success:expr) => {
        match attempt(|| $work) {
            Ok($value) => $success,
            Err(errno) => $reply.error(errno),
        }
    };
}

impl Filesystem for Callbacks {
    fn init(&mut self, _: &Request, config: &mut KernelConfig) -> io::Result<()> {
        self.capabilities = config.capabilities();
        // An NFS server needs handles that outlast an inode's stay in the kernel, and a hash of a
        // path cannot be turned back into one.
        let optional = InitFlags::FUSE_NO_EXPORT_SUPPORT
            | InitFlags::FUSE_PARALLEL_DIROPS
            | InitFlags::FUSE_AUTO_INVAL_DATA
            | InitFlags::FUSE_CACHE_SYMLINKS;
        config
            .add_capabilities(InitFlags::FUSE_DO_READDIRPLUS | (optional & self.capabilities))
            .map_err(|_| io::Error::other("this kernel's FUSE lacks readdirplus"))?;
        // These refuse nothing but zero.
        let _ = config.set_max_background(MAX_READS);
        let _ = config.set_congestion_threshold(READS_AHEAD);
        Ok(())
    }

    fn lookup(&self, request: &Request, parent: INodeNo, name: &OsStr, reply: ReplyEntry) {
        let name = name.as_bytes().to_vec();
        self.serve(request, move |core, asker| {
            answer!(reply, core.lookup(asker, Ino(parent.0), &name), found => {
                reply.entry(&found.timeout, &attr(&found), GENERATION);
            });
        });
    }

    fn forget(&self, _: &Request, ino: INodeNo, lookups: u64) {
        self.core.resolver.reminders.note_use();
        self.core.resolver.forget(Ino(ino.0), lookups);
    }

    fn getattr(&self, request: &Request, ino: INodeNo, _: Option<FileHandle>, reply: ReplyAttr) {
        let longest = self.longest_timeout(ino);
        self.serve(request, move |core, asker| {
            answer!(reply, core.stat(asker, Ino(ino.0), false), found => {
                reply.attr(&found.timeout.min(longest), &attr(&found));
            });
        });
    }

    fn statx(
        &self,
        request: &Request,
        ino: INodeNo,
        _: Option<FileHandle>,
        _: u32,
        _: StatxMask,
        reply: ReplyStatx,
    ) {
        let longest = self.longest_timeout(ino);
        self.serve(request, move |core, asker| {
            answer!(reply, core.stat(asker, Ino(ino.0), true), found => {
                let attributes = StatxAttr { btime: found.stat.created, ..attr(&found).into() };
                reply.statx(&found.timeout.min(longest), &attributes);
            });
        });
    }

    fn readlink(&self, request: &Request, ino: INodeNo, reply: ReplyData) {
        self.serve(request, move |core, asker| {
            answer!(reply, core.link_target(asker, Ino(ino.0)), target => reply.data(&target));
        });
    }

    fn open(&self, _: &Request, _: INodeNo, _: OpenFlags, _: bool, reply: ReplyOpen) {
        self.decline_open(InitFlags::FUSE_NO_OPEN_SUPPORT, FopenFlags::FOPEN_KEEP_CACHE, reply);
    }

    fn opendir(&self, _: &Request, _: INodeNo, _: OpenFlags, reply: ReplyOpen) {
        let caching = FopenFlags::FOPEN_KEEP_CACHE | FopenFlags::FOPEN_CACHE_DIR;
        self.decline_open(InitFlags::FUSE_NO_OPENDIR_SUPPORT, caching, reply);
    }

    fn flush(&self, _: &Request, _: INodeNo, _: FileHandle, _: LockOwner, reply: ReplyEmpty) {
        reply.error(Errno::ENOSYS);
    }

    fn read(
        &self,
        request: &Request,
        ino: INodeNo,
        _: FileHandle,
        offset: u64,
        size: u32,
        _: OpenFlags,
        _: Option<LockOwner>,
        reply: ReplyData,
    ) {
        self.serve(request, move |core, asker| {
            let ino = Ino(ino.0);
            core.prefetching(Some(Occasion::Read(ino)), || {
                core.buffers.with(size as usize, |buffer| {
                    answer!(reply, core.read(asker, ino, offset, buffer), len => reply.data(&buffer[..len]));
                });
            });
        });
    }

    fn readdirplus(
        &self,
        request: &Request,
        ino: INodeNo,
        _: FileHandle,
        offset: u64,
        mut reply: ReplyDirectoryPlus,
    ) {
        self.serve(request, move |core, asker| {
            let add = |name: &[u8], next, entry: &Described| {
                let (own, name) = (INodeNo(entry.ino.0), OsStr::from_bytes(name));
                reply.add(own, next, name, &entry.timeout, &attr(entry), GENERATION)
            };
            answer!(reply, core.list(asker, Ino(ino.0), offset, add), occasion => {
                core.prefetching(occasion, || reply.ok());
            });
            if offset == 0 {
                core.scout.read_in_passing(&core.resolver);
            }
        });
    }

    fn statfs(&self, request: &Request, _: INodeNo, reply: ReplyStatfs) {
        self.serve(request, move |core, _| {
            answer!(reply, core.tree().source().file_system_figures(), disk => {
                let (block_size, fragment_size) = (disk.f_bsize as u32, disk.f_frsize as u32);
                reply.statfs(disk.f_blocks, disk.f_bfree, disk.f_bavail, disk.f_files, disk.f_ffree, block_size, NAME_MAX as u32, fragment_size);
            });
        });
    }

    fn getxattr(
        &self,
        request: &Request,
        ino: INodeNo,
        name: &OsStr,
        size: u32,
        reply: ReplyXattr,
    ) {
        let name = name.as_bytes().to_vec();
        self.serve(request, move |core, asker| {
            answer!(reply, core.xattr(asker, Ino(ino.0), &name), value => reply_sized(reply, &value, size));
        });
    }

    fn listxattr(&self, request: &Request, ino: INodeNo, size: u32, reply: ReplyXattr) {
        self.serve(request, move |core, asker| {
            answer!(reply, core.xattr_names(asker, Ino(ino.0)), names => reply_sized(reply, &names, size));
        });
    }
}

fn reply_sized(reply: ReplyXattr, bytes: &[u8], room: u32) {
    match room as usize {
        0 => reply.size(bytes.len() as u32),
        room if room < bytes.len() => reply.error(Errno::ERANGE),
        _ => reply.data(bytes),
    }
}

fn attr(&Described { ino, ref stat, .. }: &Described) -> FileAttr {
    FileAttr {
        ino: INodeNo(ino.0),
        size: stat.size,
        blocks: stat.blocks,
        atime: stat.accessed,
        mtime: stat.modified,
        ctime: stat.changed,
        crtime: stat.created.unwrap_or(stat.modified),
        kind: match stat.kind {
            FileKind::Directory => FileType::Directory,
            FileKind::Symlink => FileType::Symlink,
            FileKind::Fifo => FileType::NamedPipe,
            FileKind::Socket => FileType::Socket,
            FileKind::CharacterDevice => FileType::CharDevice,
            FileKind::BlockDevice => FileType::BlockDevice,
            FileKind::RegularFile | FileKind::Unknown => FileType::RegularFile,
        },
        perm: stat.access.mode,
        // For a folder this means "not counted", as on Btrfs. Counting would take opening it all.
        nlink: 1,
        uid: stat.access.uid,
        gid: stat.access.gid,
        rdev: stat.special_device as u32,
        blksize: BLOCK_SIZE,
        flags: 0,
    }
}

#[cfg(test)]
mod tests {
    use clap::{Args, FromArgMatches};

    use super::*;
    use crate::fuse::Ownership;
    use crate::source::{Following, Source};
    use crate::tree::{Tree, View};

    #[test]
    fn a_panic_fails_its_own_request_and_no_other() {
        let defaults = View::augment_args(clap::Command::new("")).get_matches_from([""]);
        let source = Source::open(&std::env::temp_dir(), Following::Not, false).unwrap();
        let tree = Tree::new(source, None, View::from_arg_matches(&defaults).unwrap(), 0);
        let core = Core::new(tree, Ownership::default(), None).unwrap();

        let outcome = attempt::<()>(|| {
            let _held = core.resolver.inodes.lock();
            panic!("a fault in one request")
        });
        assert_eq!(outcome, Err(Errno::EIO));
        assert!(attempt(|| core.stat(Requester::ROOT, Ino::ROOT, false)).is_ok());
    }
}
