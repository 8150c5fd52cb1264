//! The answer to each request.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, UNIX_EPOCH};

use fuser::{
    AccessFlags, Errno, FileAttr, FileHandle, FileType, Filesystem, FopenFlags, Generation,
    INodeNo, InitFlags, KernelConfig, LockOwner, OpenFlags, ReplyAttr, ReplyData, ReplyDirectory,
    ReplyEmpty, ReplyEntry, ReplyOpen, ReplyStatfs, ReplyXattr, Request,
};
use parking_lot::Mutex;

use super::line::{Kind, Line};
use super::nodes::Nodes;
use super::quirks::Quirks;

const TIMEOUT: Duration = Duration::from_secs(1);
/// What libfuse lists for a file system that has no numbers of its own.
const UNKNOWN_NUMBER: INodeNo = INodeNo(0xFFFF_FFFF);
const FOREIGN_ID: u32 = 5000;

enum Opened {
    File(File),
    Folder(Vec<(OsString, FileType)>),
}

pub struct Server {
    quirks: Quirks,
    line: Arc<Line>,
    nodes: Arc<Mutex<Nodes>>,
    opened: Mutex<HashMap<u64, Arc<Opened>>>,
    next_handle: AtomicU64,
}

impl Server {
    pub fn new(quirks: Quirks, line: Arc<Line>, nodes: Arc<Mutex<Nodes>>) -> Self {
        Self { quirks, line, nodes, opened: Mutex::default(), next_handle: AtomicU64::new(1) }
    }

    /// Waits as a request of this kind does, and gives the path that it is about.
    fn receive(&self, kind: Kind, number: INodeNo) -> PathBuf {
        self.line.carry(kind, self.quirks.delay);
        self.nodes.lock().path(number)
    }

    fn attributes(&self, ino: INodeNo, stat: &Metadata) -> FileAttr {
        let (uid, gid, mask) = match self.quirks.has_foreign_owner {
            true => (FOREIGN_ID, FOREIGN_ID, 0o700),
            false => (stat.uid(), stat.gid(), 0o7777),
        };
        let mtime = stat.modified().unwrap();
        FileAttr {
            ino,
            size: stat.len(),
            blocks: stat.blocks(),
            atime: mtime,
            mtime,
            ctime: UNIX_EPOCH + Duration::new(stat.ctime() as u64, stat.ctime_nsec() as u32),
            crtime: mtime,
            kind: FileType::from_std(stat.file_type()).unwrap(),
            perm: (stat.mode() & mask) as u16,
            nlink: 1,
            uid,
            gid,
            rdev: 0,
            blksize: 4096,
            flags: 0,
        }
    }

    fn list(&self, folder: PathBuf) -> io::Result<Opened> {
        let mut entries = Vec::from([".", ".."].map(|name| (name.into(), FileType::Directory)));
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let kind = FileType::from_std(entry.file_type()?).unwrap();
            entries.push((self.quirks.shown_name(entry.file_name()), kind));
        }
        Ok(Opened::Folder(entries))
    }

    /// Answers a request about xattrs, for which the kernel has `size` bytes of room.
    fn pass_on(
        &self,
        (kind, number): (Kind, INodeNo),
        size: u32,
        reply: ReplyXattr,
        call: impl FnOnce(PathBuf, &mut [u8]) -> rustix::io::Result<usize>,
    ) {
        if !self.quirks.has_xattrs {
            return reply.error(Errno::ENOSYS);
        }
        let mut room = vec![0; size as usize];
        match call(self.receive(kind, number), &mut room) {
            Ok(len) if size == 0 => reply.size(len as u32),
            Ok(len) => reply.data(&room[..len]),
            Err(errno) => reply.error(io::Error::from(errno).into()),
        }
    }

    fn hand_out(&self, opened: io::Result<Opened>, reply: ReplyOpen) {
        match opened {
            Ok(opened) => {
                let handle = self.next_handle.fetch_add(1, Ordering::Relaxed);
                self.opened.lock().insert(handle, opened.into());
                reply.opened(FileHandle(handle), FopenFlags::empty());
            }
            Err(error) => reply.error(error.into()),
        }
    }

    fn opened(&self, handle: FileHandle) -> Arc<Opened> {
        self.opened.lock()[&handle.0].clone()
    }
}

impl Filesystem for Server {
    fn init(&mut self, _: &Request, config: &mut KernelConfig) -> io::Result<()> {
        config
            .add_capabilities(InitFlags::FUSE_PARALLEL_DIROPS | InitFlags::FUSE_AUTO_INVAL_DATA)
            .map_err(|lacking| io::Error::other(format!("this kernel lacks {lacking:?}")))
    }

    fn lookup(&self, _: &Request, parent: INodeNo, name: &OsStr, reply: ReplyEntry) {
        let path = self.nodes.lock().path(parent).join(self.quirks.stored_name(name));
        let found = fs::symlink_metadata(&path);
        self.receive(if found.is_ok() { Kind::Lookup } else { Kind::FailedLookup }, parent);
        match found {
            Ok(stat) => {
                let number = self.nodes.lock().look_up(path);
                reply.entry(&TIMEOUT, &self.attributes(number, &stat), Generation(0));
            }
            Err(error) => reply.error(error.into()),
        }
    }

    fn forget(&self, _: &Request, number: INodeNo, lookups: u64) {
        if self.quirks.renumbers {
            self.nodes.lock().forget(number, lookups);
        }
    }

    fn getattr(&self, _: &Request, number: INodeNo, _: Option<FileHandle>, reply: ReplyAttr) {
        match fs::symlink_metadata(self.receive(Kind::Stat, number)) {
            Ok(stat) => reply.attr(&TIMEOUT, &self.attributes(number, &stat)),
            Err(error) => reply.error(error.into()),
        }
    }

    fn access(&self, _: &Request, number: INodeNo, _: AccessFlags, reply: ReplyEmpty) {
        self.receive(Kind::Access, number);
        reply.ok();
    }

    fn readlink(&self, _: &Request, number: INodeNo, reply: ReplyData) {
        match fs::read_link(self.receive(Kind::ReadLink, number)) {
            Ok(target) => reply.data(target.as_os_str().as_bytes()),
            Err(error) => reply.error(error.into()),
        }
    }

    fn open(&self, _: &Request, number: INodeNo, _: OpenFlags, _: bool, reply: ReplyOpen) {
        self.hand_out(File::open(self.receive(Kind::Open, number)).map(Opened::File), reply);
    }

    fn read(
        &self,
        _: &Request,
        number: INodeNo,
        handle: FileHandle,
        offset: u64,
        size: u32,
        _: OpenFlags,
        _: Option<LockOwner>,
        reply: ReplyData,
    ) {
        self.receive(Kind::Read, number);
        let Opened::File(file) = &*self.opened(handle) else { return reply.error(Errno::EISDIR) };
        let mut bytes = vec![0; size as usize];
        match file.read_at(&mut bytes, offset) {
            Ok(len) => reply.data(&bytes[..len]),
            Err(error) => reply.error(error.into()),
        }
    }

    fn release(
        &self,
        _: &Request,
        number: INodeNo,
        handle: FileHandle,
        _: OpenFlags,
        _: Option<LockOwner>,
        _: bool,
        reply: ReplyEmpty,
    ) {
        self.receive(Kind::Close, number);
        self.opened.lock().remove(&handle.0);
        reply.ok();
    }

    fn opendir(&self, _: &Request, number: INodeNo, _: OpenFlags, reply: ReplyOpen) {
        self.hand_out(self.list(self.receive(Kind::OpenFolder, number)), reply);
    }

    fn readdir(
        &self,
        _: &Request,
        number: INodeNo,
        handle: FileHandle,
        offset: u64,
        mut reply: ReplyDirectory,
    ) {
        self.receive(Kind::ReadFolder, number);
        let Opened::Folder(entries) = &*self.opened(handle) else {
            return reply.error(Errno::ENOTDIR);
        };
        for (next, (name, kind)) in (1..).zip(entries).skip(offset as usize) {
            if reply.add(UNKNOWN_NUMBER, next, *kind, name) {
                break;
            }
        }
        reply.ok();
    }

    fn releasedir(
        &self,
        _: &Request,
        number: INodeNo,
        handle: FileHandle,
        _: OpenFlags,
        reply: ReplyEmpty,
    ) {
        self.receive(Kind::CloseFolder, number);
        self.opened.lock().remove(&handle.0);
        reply.ok();
    }

    fn listxattr(&self, _: &Request, number: INodeNo, size: u32, reply: ReplyXattr) {
        self.pass_on((Kind::ListXattrs, number), size, reply, |path, room| {
            rustix::fs::llistxattr(path, room)
        });
    }

    fn getxattr(&self, _: &Request, number: INodeNo, name: &OsStr, size: u32, reply: ReplyXattr) {
        self.pass_on((Kind::GetXattr, number), size, reply, |path, room| {
            rustix::fs::lgetxattr(path, name, room)
        });
    }

    fn statfs(&self, _: &Request, number: INodeNo, reply: ReplyStatfs) {
        self.receive(Kind::StatFs, number);
        reply.statfs(0, 0, 0, 0, 0, 4096, 255, 4096);
    }
}
