//! A folder to look at, on the disk or in a mount.

use std::collections::BTreeMap;
use std::fmt::{self, Debug};
use std::fs::{self, Metadata};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::io::Errno;

use super::{PROBLEM, assert_has, eventually};

/// Paths are relative to it, and the names of xattrs leave out `user.`.
pub struct Folder(pub PathBuf);

/// All that can be seen below a folder, by path.
pub type Snapshot = BTreeMap<PathBuf, Seen>;

#[derive(Debug, PartialEq)]
pub struct Seen {
    pub body: Body,
    pub mode: u32,
    pub modified: i64,
    pub xattrs: BTreeMap<String, Vec<u8>>,
}

#[derive(PartialEq, Hash)]
pub enum Body {
    Folder,
    File(Vec<u8>),
    Link(PathBuf),
    Unreadable { len: u64 },
}

impl Debug for Body {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Folder => write!(formatter, "folder"),
            Self::File(bytes) => {
                let mut hasher = DefaultHasher::new();
                bytes.hash(&mut hasher);
                write!(formatter, "{} bytes, hash {:x}", bytes.len(), hasher.finish())
            }
            Self::Link(target) => write!(formatter, "link to {target:?}"),
            Self::Unreadable { len } => write!(formatter, "{len} unreadable bytes"),
        }
    }
}

impl Folder {
    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.0.join(path)
    }

    pub fn sub(&self, path: impl AsRef<Path>) -> Self {
        Self(self.path(path))
    }

    /// Writes a file, and any folders above it.
    #[track_caller]
    pub fn put(&self, path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> &Self {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
        self
    }

    pub fn has(&self, path: impl AsRef<Path>) -> bool {
        fs::symlink_metadata(self.path(path)).is_ok()
    }

    #[track_caller]
    pub fn stat(&self, path: impl AsRef<Path>) -> Metadata {
        fs::symlink_metadata(self.path(path)).unwrap()
    }

    #[track_caller]
    pub fn mode(&self, path: &str) -> u32 {
        self.stat(path).mode() & 0o7777
    }

    #[track_caller]
    pub fn read(&self, path: impl AsRef<Path> + Debug) -> Vec<u8> {
        match fs::read(self.path(&path)) {
            Ok(bytes) => bytes,
            Err(error) => panic!("{path:?}: {error}"),
        }
    }

    /// A file's text, or the error in angle brackets.
    pub fn text(&self, path: impl AsRef<Path>) -> String {
        fs::read_to_string(self.path(path)).unwrap_or_else(|error| format!("<{error}>"))
    }

    /// The sorted names in a folder, or none if it is not one.
    pub fn names(&self, path: impl AsRef<Path>) -> Vec<String> {
        let entries = fs::read_dir(self.path(path)).into_iter().flatten().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }

    /// The sorted paths of all that is not a folder.
    #[track_caller]
    pub fn files(&self) -> Vec<String> {
        let files = self.snapshot().into_iter().filter(|(_, seen)| seen.body != Body::Folder);
        let mut paths: Vec<_> =
            files.map(|(path, _)| path.to_string_lossy().into_owned()).collect();
        paths.sort();
        paths
    }

    pub fn xattr_bytes(&self, path: impl AsRef<Path>, name: &str) -> Result<Vec<u8>, Errno> {
        let mut value = vec![0; 64 << 10];
        let len = rustix::fs::lgetxattr(self.path(path), format!("user.{name}"), &mut value[..])?;
        Ok(value[..len].to_vec())
    }

    pub fn xattr_names(&self, path: impl AsRef<Path>) -> io::Result<Vec<String>> {
        let mut list = vec![0; 64 << 10];
        let len = rustix::fs::llistxattr(self.path(path), &mut list[..])?;
        let list = String::from_utf8_lossy(&list[..len]);
        Ok(list.split('\0').filter_map(|name| Some(name.strip_prefix("user.")?.into())).collect())
    }

    /// An xattr's text, or `-` if it is absent.
    pub fn xattr(&self, path: impl AsRef<Path>, name: &str) -> String {
        match self.xattr_bytes(path, name) {
            Ok(value) => String::from_utf8_lossy(&value).into_owned(),
            Err(Errno::NODATA) => "-".to_owned(),
            Err(errno) => format!("<{errno}>"),
        }
    }

    /// Asserts each `name=value`, where `-` is absent.
    #[track_caller]
    pub fn assert_xattrs(&self, path: &str, wanted: &[&str]) {
        let observe = |pair: &&str| {
            let name = pair.split('=').next().unwrap();
            format!("{name}={}", self.xattr(path, name))
        };
        assert_eq!(wanted.iter().map(observe).collect::<Vec<_>>(), wanted, "on {path}");
    }

    /// Asserts that a file is listed with a size, fails with EIO, and has `cause` in its problem.
    #[track_caller]
    pub fn assert_damaged(&self, path: &str, cause: &str) {
        assert!(self.stat(path).is_file() && self.stat(path).len() > 0, "{path}");
        let outcome = fs::read(self.path(path)).map(|bytes| bytes.len());
        assert_eq!(outcome.map_err(|error| error.raw_os_error()), Err(Some(libc::EIO)), "{path}");
        assert_has(&self.xattr(path, PROBLEM), cause);
    }

    #[track_caller]
    pub fn assert_sound(&self) {
        for (path, seen) in self.snapshot() {
            assert!(!matches!(seen.body, Body::Unreadable { .. }), "{path:?}");
            assert_eq!(self.xattr(&path, PROBLEM), "-", "{path:?}");
        }
    }

    #[track_caller]
    pub fn snapshot(&self) -> Snapshot {
        self.try_snapshot().unwrap()
    }

    /// Waits until this shows what `other` does. A failure names only what differs.
    #[track_caller]
    pub fn comes_to_equal(&self, other: &Self) {
        let wanted = other.snapshot();
        eventually(None, || {
            let seen = match self.try_snapshot() {
                Ok(seen) => seen,
                Err(error) => return Some(error.to_string()),
            };
            let path = seen
                .keys()
                .chain(wanted.keys())
                .find(|&path| seen.get(path) != wanted.get(path))?;
            Some(format!("{path:?} is {:?}, not {:?}", seen.get(path), wanted.get(path)))
        });
    }

    pub fn try_snapshot(&self) -> io::Result<Snapshot> {
        let (mut snapshot, mut pending) = (Snapshot::new(), vec![PathBuf::new()]);
        while let Some(folder) = pending.pop() {
            for entry in fs::read_dir(self.path(&folder))? {
                let path = folder.join(entry?.file_name());
                let seen = self.look_at(&path)?;
                pending.extend((seen.body == Body::Folder).then(|| path.clone()));
                assert!(snapshot.insert(path, seen).is_none(), "a name is listed twice");
            }
        }
        Ok(snapshot)
    }

    fn look_at(&self, path: &Path) -> io::Result<Seen> {
        let stat = fs::symlink_metadata(self.path(path))?;
        let body = if stat.is_dir() {
            Body::Folder
        } else if stat.is_symlink() {
            Body::Link(fs::read_link(self.path(path))?)
        } else {
            match fs::read(self.path(path)) {
                Ok(bytes) if bytes.len() as u64 == stat.len() => Body::File(bytes),
                Ok(_) => return Err(io::Error::other(format!("{path:?} has the wrong size"))),
                Err(error) if error.raw_os_error() == Some(libc::EIO) => {
                    Body::Unreadable { len: stat.len() }
                }
                Err(error) => return Err(error),
            }
        };
        let with_value = |name: String| Ok((name.clone(), self.xattr_bytes(path, &name)?));
        let xattrs =
            self.xattr_names(path)?.into_iter().map(with_value).collect::<io::Result<_>>()?;
        Ok(Seen { body, mode: stat.mode(), modified: stat.mtime(), xattrs })
    }
}
