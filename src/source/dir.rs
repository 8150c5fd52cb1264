//! One folder in SOURCE.

use std::ffi::OsStr;
use std::ops::ControlFlow;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use rustix::io::Errno;

use super::access::{self, Access};
use super::file::SourceFile;
use super::file_system::FileSystem;
use super::freshness::Freshness;
use super::handle::{Handle, gone_is_changed};
use super::mount_point;
use super::root::{Answer, Source, descriptor_path, open_for_reading};
use super::status::{FileKind, Status};
use super::version::Sighting;
use super::watch::Watch;
use super::xattrs::{self, Wanted, XattrList};
use crate::base::error::{Error, Result};
use crate::base::fingerprint::Fingerprint;

#[derive(Clone)]
pub struct SourceDir {
    source: Arc<Source>,
    /// Relative to SOURCE.
    path: PathBuf,
    status: Status,
    /// Absent for a mount point that does not answer.
    file_system: Option<FileSystem>,
    watch: Option<Arc<Watch>>,
    /// Whether a change of any folder above it would be reported.
    is_below_watches: bool,
}

/// Why a name is looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Someone has asked for it.
    Visit,
    /// It is one of many in a listing.
    Glance,
    /// It would bear on some other name, and is most likely absent.
    Probe,
}

/// What a name in a folder stands for.
pub enum Found {
    File(SourceFile, Status),
    Folder(SourceDir),
    Link(Vec<u8>, Status),
    /// A FIFO, a socket or a device.
    Special(Status),
    /// The mount that shows this very source, or another like it.
    ApplefsMount,
}

impl SourceDir {
    pub fn root(source: &Arc<Source>) -> Result<Self> {
        let file_system = source.file_system;
        let root = Self {
            source: source.clone(),
            path: PathBuf::new(),
            status: Status::of(&source.root, OsStr::new(""))?.on(file_system),
            file_system: Some(file_system),
            watch: None,
            is_below_watches: true,
        };
        root.watched(Purpose::Visit)
    }

    fn watched(mut self, purpose: Purpose) -> Result<Self> {
        let Some(file_system) = self.file_system else {
            return Ok(self);
        };
        let handle = self.handle()?;
        if let Some(watcher) = self.source.watcher()
            && file_system.is_local
            && self.is_below_watches
        {
            let location = descriptor_path(handle.file());
            self.watch = watcher.watches.add(&location, &self.path, purpose != Purpose::Glance);
            // Whatever happened before the watch began has to be in the status.
            self.status = Status::cached(handle.file(), OsStr::new(""))?.on(file_system);
        }
        self.status.access = self.true_access(&self.status, &handle, OsStr::new("."));
        Ok(self)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn status(&self) -> &Status {
        &self.status
    }

    /// Present if every change in this folder will be reported.
    pub fn watch(&self) -> Option<&Arc<Watch>> {
        self.watch.as_ref()
    }

    /// Whether each question costs a round trip.
    pub fn is_remote(&self) -> bool {
        !self.file_system().is_local
    }

    /// Whether it is a mount point that would keep whoever asked waiting.
    pub fn is_stalled(&self) -> bool {
        self.file_system.is_none()
    }

    /// This mount point once it answers, however long that takes.
    pub fn awaited(&self) -> Result<Self> {
        let (status, file_system) = mount_point::examine(self.handle()?.file())?;
        let (source, path, file_system) =
            (self.source.clone(), self.path.clone(), Some(file_system));
        // No inode would hold on to a watch that began here.
        Self { source, path, status, file_system, watch: None, is_below_watches: false }
            .watched(Purpose::Visit)
    }

    fn file_system(&self) -> FileSystem {
        self.file_system.unwrap_or(FileSystem::UNKNOWN)
    }

    /// How long what was `seen` here holds, if the folder has `name_count` names.
    pub fn freshness(&self, seen: Instant, name_count: usize) -> Freshness {
        match self.watch {
            Some(_) => Freshness::UntilChanged,
            None => self.source.limited(Freshness::unwatched(seen, name_count)),
        }
    }

    /// For what rests on something in SOURCE whose changes are not traced to it.
    pub fn untraced(&self) -> Freshness {
        self.source.limited(Freshness::brief())
    }

    /// Names this folder at this path, whatever is in it.
    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint::of_path(&self.path).with_number(self.status.id.serial.0)
    }

    /// Differs once a name is known to have come or gone.
    pub fn names_stamp(&self) -> Fingerprint {
        let own = Sighting::new(&self.status, Default::default()).strict();
        own.with_number(self.watch.as_ref().map_or(0, |watch| watch.names_stamp()))
    }

    fn handle(&self) -> Result<Arc<Handle>> {
        let place = (&*self.path, self.status.id, false);
        self.source.handles().get_or_open(self.fingerprint(), place, || {
            let folder = self.source.open_folder(&self.path)?;
            let now = Status::cached(&folder, OsStr::new(""))?.on(self.file_system());
            let is_this_folder = now.id.lasting == self.status.id.lasting;
            // It is open only as a path, so closing it asks no server.
            if is_this_folder { Ok(Handle::new(folder, true)) } else { Err(Error::Changed) }
        })
    }

    /// Calls `each` with every name in the folder, until it has had enough.
    pub fn for_each_name(
        &self,
        mut each: impl FnMut(&[u8]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        for entry in rustix::fs::Dir::new(open_for_reading(self.handle()?.file())?)? {
            let entry = entry.map_err(gone_is_changed)?;
            let name = entry.file_name().to_bytes();
            if !matches!(name, b"." | b"..") && each(name).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Whether it is worth asking for xattrs here.
    pub fn may_have_xattrs(&self) -> bool {
        self.file_system.is_some_and(|file_system| file_system.may_have_xattrs)
    }

    /// The `user.` xattrs. A file system without them has none.
    pub fn user_xattrs(&self) -> XattrList {
        let read = || self.xattrs_of(b".", &xattrs::is_users).ok();
        self.may_have_xattrs().then(read).flatten().unwrap_or_default()
    }

    /// Those of what is called `name` in this folder, which is not opened for it.
    pub fn xattrs_of(&self, name: &[u8], wanted: Wanted<'_>) -> Result<XattrList> {
        xattrs::at(self.handle()?.file(), name, wanted).map_err(gone_is_changed)
    }

    /// What has that name, and how long the answer holds in a folder of `name_count` names.
    pub fn find(
        &self,
        name: &[u8],
        purpose: Purpose,
        name_count: usize,
    ) -> Result<(Option<Found>, Freshness)> {
        if matches!(name, b"" | b"." | b"..") || memchr::memchr2(b'/', 0, name).is_some() {
            return Ok((None, Freshness::UntilChanged));
        }
        let name = OsStr::from_bytes(name);
        let path = self.path.join(name);
        let (status, seen) = match self.is_remote() {
            true => self.ask_once(name, &path, purpose, name_count)?,
            false => self.ask(name)?,
        };
        let mut freshness = self.freshness(seen, name_count);
        let found = status.map(|status| self.examine(name, path, status, purpose)).transpose();
        let found = found.inspect_err(|_| self.source.note_change(Some(&self.path.join(name))))?;
        match &found {
            // A write through another hard link is reported under that name, if at all.
            Some(Found::File(_, status)) if status.links > 1 && self.watch.is_some() => {
                freshness = self.untraced();
            }
            Some(Found::Folder(dir)) if dir.is_stalled() => freshness = self.untraced(),
            _ => {}
        }
        Ok((found, freshness))
    }

    /// Like [`Self::ask`], but an answer that still holds will do. A visitor is never told from
    /// memory that a file is absent, so a new one shows at once.
    fn ask_once(
        &self,
        name: &OsStr,
        path: &Path,
        purpose: Purpose,
        name_count: usize,
    ) -> Result<Answer> {
        let key = Fingerprint::of_path(path);
        let will_do = |(status, seen): &Answer| {
            (status.is_some() || purpose == Purpose::Probe)
                && self.freshness(*seen, name_count).holds()
        };
        let known = self.source.answers.lock().get(&key).copied().filter(will_do);
        known.map_or_else(
            || self.ask(name).inspect(|&answer| _ = self.source.answers.lock().put(key, answer)),
            Ok,
        )
    }

    fn ask(&self, name: &OsStr) -> Result<Answer> {
        let (handle, seen) = (self.handle()?, Instant::now());
        let cached = match self.is_remote() {
            true => Status::cached_or_fetched(handle.file(), name),
            false => Status::cached(handle.file(), name).map(|cached| (cached, false)),
        };
        let status = cached.and_then(|(cached, is_fetched)| {
            let is_mount_point =
                cached.kind == FileKind::Directory && cached.id.device != self.status.id.device;
            let is_settled = is_mount_point
                || (!self.is_remote() && cached.id.device == self.status.id.device)
                || self.source.is_applefs_mount(&cached, self.status.id.device);
            if is_settled {
                return Ok(cached);
            }
            let mut status = if is_fetched { cached } else { Status::of(handle.file(), name)? };
            if status.kind == FileKind::RegularFile {
                status.access = self.true_access(&status, &handle, name);
            }
            Ok(status)
        });
        match status {
            Ok(status) => Ok((Some(status.on(self.file_system())), seen)),
            Err(Errno::NOENT | Errno::NAMETOOLONG) => Ok((None, seen)),
            Err(errno) => Err(errno.into()),
        }
    }

    fn examine(
        &self,
        name: &OsStr,
        path: PathBuf,
        mut status: Status,
        purpose: Purpose,
    ) -> Result<Found> {
        if self.source.is_applefs_mount(&status, self.status.id.device) {
            return Ok(Found::ApplefsMount);
        }
        let is_on_same_device = status.id.device == self.status.id.device;
        Ok(match status.kind {
            FileKind::RegularFile => {
                let mut file_system = self.file_system();
                file_system.is_local &= is_on_same_device;
                if file_system.is_local {
                    status.access = self.true_access(&status, &*self.handle()?, name);
                }
                let file =
                    SourceFile::new(&self.source, path, &status, file_system, self.watch.is_some());
                Found::File(file, status)
            }
            FileKind::Directory => {
                let (status, file_system) = match is_on_same_device {
                    true => (status, Some(self.file_system())),
                    false => self.cross_into(name, status)?,
                };
                let (source, is_below_watches) = (self.source.clone(), self.watch.is_some());
                let dir = Self { source, path, status, file_system, watch: None, is_below_watches };
                Found::Folder(dir.watched(purpose)?)
            }
            FileKind::Symlink => {
                let target = rustix::fs::readlinkat(self.handle()?.file(), name, Vec::new());
                Found::Link(target.map_err(gone_is_changed)?.into_bytes(), status)
            }
            _ => Found::Special(status),
        })
    }

    /// What is mounted at `name`. If that has stalled, the `cached` status has to do.
    fn cross_into(&self, name: &OsStr, cached: Status) -> Result<(Status, Option<FileSystem>)> {
        let answer = mount_point::ask(&self.source, self.handle()?, name, cached.id.device)?;
        Ok(answer.map_or((cached.on(FileSystem::UNKNOWN), None), |(status, file_system)| {
            (status, Some(file_system))
        }))
    }

    /// What an ACL or a server makes of the mode in `status`, which is that of `name` in `folder`.
    fn true_access(&self, status: &Status, folder: &Handle, name: &OsStr) -> Access {
        let path = || descriptor_path(folder.file()).join(name);
        let (source, is_folder) = (&self.source, status.kind == FileKind::Directory);
        let access =
            if source.is_shared() { status.access.within_acl(&path()) } else { status.access };
        let may_be_granted = match self.is_remote() {
            true => !access.lets_read(source.user, |gid| source.groups.contains(&gid)),
            false => {
                !source.is_shared()
                    && !access.lets_read(source.user, |_| false)
                    && access::has_acl(&path())
            }
        };
        let is_granted =
            may_be_granted && rustix::fs::access(path(), rustix::fs::Access::READ_OK).is_ok();
        if is_granted { access.opened_to(source.user, is_folder) } else { access }
    }
}
