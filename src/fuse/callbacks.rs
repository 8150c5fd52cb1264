//! Each FUSE callback: one call into the core, and one reply.
//!
//! The mount is read-only, so the kernel answers writes with EROFS by itself.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::{fs, io};

use fuser::{
    Errno, FileAttr, FileHandle, FileType, Filesystem, FopenFlags, Generation, INodeNo, InitFlags,
    KernelConfig, LockOwner, OpenFlags, ReplyAttr, ReplyData, ReplyDirectoryPlus, ReplyEmpty,
    ReplyEntry, ReplyOpen, ReplyStatfs, ReplyStatx, ReplyXattr, Request, StatxAttr, StatxMask,
};

use super::Core;
use super::core::Described;
use super::inode::Ino;
use crate::base::error::{Error, Result};
use crate::base::limits::NAME_MAX;
use crate::source::FileKind;

pub const THREADS: usize = 8;
/// Fewer than the threads, so that reading ahead in large members never holds up a listing.
const MAX_READS_AHEAD: u16 = THREADS as u16 - 2;
const BLOCK_SIZE: u32 = 4096;
const GENERATION: Generation = Generation(0);

pub struct Callbacks {
    core: Arc<Core>,
    capabilities: InitFlags,
}

impl Callbacks {
    pub fn new(core: Arc<Core>) -> Self {
        Self { core, capabilities: InitFlags::empty() }
    }

    /// The one place where errors become errno. A panic fails its own request and no other.
    fn call<T>(&self, work: impl FnOnce(&Core) -> Result<T>) -> Result<T, Errno> {
        self.core.reminders.note_use();
        match catch_unwind(AssertUnwindSafe(|| work(&self.core))) {
            Ok(Ok(value)) => Ok(value),
            Ok(Err(Error::Io(error))) => {
                Err(error.raw_os_error().map_or(Errno::EIO, Errno::from_i32))
            }
            // The kernel then looks the path up afresh.
            Ok(Err(Error::Changed)) => Err(Errno::ESTALE),
            Ok(Err(Error::Damaged(_))) | Err(_) => Err(Errno::EIO),
        }
    }

    /// ENOSYS makes the kernel stop asking, and keep its caches from one open to the next.
    fn decline_open(&self, capability: InitFlags, caching: FopenFlags, reply: ReplyOpen) {
        if self.capabilities.contains(capability) {
            reply.error(Errno::ENOSYS);
        } else {
            reply.opened(FileHandle(0), caching);
        }
    }
}

/// Replies with `$success`, or with the error.
macro_rules! answer {
    ($reply:ident, $outcome:expr, $value:pat => $success:expr) => {
        match $outcome {
            Ok($value) => $success,
            Err(errno) => $reply.error(errno),
        }
    };
}

impl Filesystem for Callbacks {
    fn init(&mut self, _: &Request, config: &mut KernelConfig) -> io::Result<()> {
        self.capabilities = config.capabilities();
        let optional = InitFlags::FUSE_PARALLEL_DIROPS
            | InitFlags::FUSE_AUTO_INVAL_DATA
            | InitFlags::FUSE_CACHE_SYMLINKS;
        config
            .add_capabilities(InitFlags::FUSE_DO_READDIRPLUS | (optional & self.capabilities))
            .map_err(|_| io::Error::other("this kernel's FUSE lacks readdirplus"))?;
        // These refuse nothing but zero.
        let _ = config.set_max_background(MAX_READS_AHEAD);
        let _ = config.set_congestion_threshold(MAX_READS_AHEAD);
        Ok(())
    }

    fn lookup(&self, _: &Request, parent: INodeNo, name: &OsStr, reply: ReplyEntry) {
        let outcome = self.call(|core| core.lookup(Ino(parent.0), name.as_bytes()));
        answer!(reply, outcome, found => reply.entry(&found.timeout, &attr(&found), GENERATION));
    }

    fn forget(&self, _: &Request, ino: INodeNo, lookups: u64) {
        self.core.reminders.note_use();
        self.core.forget(Ino(ino.0), lookups);
    }

    fn getattr(&self, _: &Request, ino: INodeNo, _: Option<FileHandle>, reply: ReplyAttr) {
        answer!(reply, self.call(|core| core.stat(Ino(ino.0))), found => reply.attr(&found.timeout, &attr(&found)));
    }

    fn statx(
        &self,
        _: &Request,
        ino: INodeNo,
        _: Option<FileHandle>,
        _: u32,
        _: StatxMask,
        reply: ReplyStatx,
    ) {
        answer!(reply, self.call(|core| core.stat(Ino(ino.0))), found => {
            reply.statx(&found.timeout, &StatxAttr { btime: found.stat.created, ..attr(&found).into() });
        });
    }

    fn readlink(&self, _: &Request, ino: INodeNo, reply: ReplyData) {
        answer!(reply, self.call(|core| core.link_target(Ino(ino.0))), target => reply.data(&target));
    }

    fn open(&self, _: &Request, _: INodeNo, _: OpenFlags, _: bool, reply: ReplyOpen) {
        self.decline_open(InitFlags::FUSE_NO_OPEN_SUPPORT, FopenFlags::FOPEN_KEEP_CACHE, reply);
    }

    fn opendir(&self, _: &Request, _: INodeNo, _: OpenFlags, reply: ReplyOpen) {
        self.decline_open(InitFlags::FUSE_NO_OPENDIR_SUPPORT, FopenFlags::empty(), reply);
    }

    fn flush(&self, _: &Request, _: INodeNo, _: FileHandle, _: LockOwner, reply: ReplyEmpty) {
        reply.error(Errno::ENOSYS);
    }

    fn read(
        &self,
        _: &Request,
        ino: INodeNo,
        _: FileHandle,
        offset: u64,
        size: u32,
        _: OpenFlags,
        _: Option<LockOwner>,
        reply: ReplyData,
    ) {
        self.core.buffers.with(size as usize, |buffer| {
            let outcome = self.call(|core| {
                core.prefetch_beside(Ino(ino.0));
                core.read(Ino(ino.0), offset, buffer)
            });
            answer!(reply, outcome, len => reply.data(&buffer[..len]));
        });
    }

    fn readdirplus(
        &self,
        _: &Request,
        ino: INodeNo,
        _: FileHandle,
        offset: u64,
        mut reply: ReplyDirectoryPlus,
    ) {
        let outcome = self.call(|core| {
            core.list(Ino(ino.0), offset, |name, next, entry| {
                reply.add(
                    INodeNo(entry.ino.0),
                    next,
                    OsStr::from_bytes(name),
                    &entry.timeout,
                    &attr(entry),
                    GENERATION,
                )
            })
        });
        answer!(reply, outcome, () => reply.ok());
    }

    fn statfs(&self, _: &Request, _: INodeNo, reply: ReplyStatfs) {
        answer!(reply, self.call(|core| core.tree.source().file_system_figures()), disk => {
            let (block_size, fragment_size) = (disk.f_bsize as u32, disk.f_frsize as u32);
            reply.statfs(disk.f_blocks, disk.f_bfree, disk.f_bavail, disk.f_files, disk.f_ffree, block_size, NAME_MAX as u32, fragment_size);
        });
    }

    fn getxattr(&self, _: &Request, ino: INodeNo, name: &OsStr, size: u32, reply: ReplyXattr) {
        answer!(reply, self.call(|core| core.xattr(Ino(ino.0), name.as_bytes())), value => reply_sized(reply, &value, size));
    }

    fn listxattr(&self, request: &Request, ino: INodeNo, size: u32, reply: ReplyXattr) {
        let outcome = self.call(|core| {
            core.xattr_names(Ino(ino.0), |access| {
                request
                    .uid()
                    .is_some_and(|uid| access.lets_read(uid, |gid| is_in_group(request, gid)))
            })
        });
        answer!(reply, outcome, names => reply_sized(reply, &names, size));
    }
}

fn reply_sized(reply: ReplyXattr, bytes: &[u8], room: u32) {
    match room as usize {
        0 => reply.size(bytes.len() as u32),
        room if room < bytes.len() => reply.error(Errno::ERANGE),
        _ => reply.data(bytes),
    }
}

/// A request carries only its sender's main group.
fn is_in_group(request: &Request, gid: u32) -> bool {
    request.gid() == Some(gid)
        || fs::read(format!("/proc/{}/status", request.pid())).is_ok_and(|status| {
            let status = String::from_utf8_lossy(&status);
            let groups =
                status.lines().find_map(|line| line.strip_prefix("Groups:")).unwrap_or_default();
            groups.split_whitespace().any(|group| group.parse() == Ok(gid))
        })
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
        let callbacks = Callbacks::new(Core::new(tree, Ownership::default(), None).unwrap().into());

        let outcome = callbacks.call::<()>(|core| {
            let _held = core.inodes.lock();
            panic!("a fault in one request")
        });
        assert_eq!(outcome, Err(Errno::EIO));
        assert!(callbacks.call(|core| core.stat(Ino::ROOT)).is_ok());
    }
}
