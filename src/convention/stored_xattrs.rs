//! The xattrs that conventions read, from SOURCE or as an archive recorded them.
//!
//! An ordinary file costs one `listxattr` for each of its versions, whichever conventions ask.

use std::io::ErrorKind;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, UNIX_EPOCH};

use super::folder::{Conventions, Folder};
use crate::apple::xattr::{NAMESPACE, Xattrs};
use crate::apple::{Blob, Extra};
use crate::base::cache::{Cached, Key};
use crate::base::error::{Error, Result};
use crate::base::fingerprint::Fingerprint;
use crate::catalogue::Entry;
use crate::source::{SourceDir, XattrList};

/// What a table and an allocator spend on one name and its value.
const XATTR_OVERHEAD: usize = 128;
/// A file can change twice within this, and keep its ctime. Only the cache hears of that.
const COARSEST_TICK: Duration = Duration::from_secs(2);

struct Stored(Option<Arc<Xattrs>>);

impl Cached for Stored {
    fn weight(&self) -> usize {
        let weight = |(name, value): (&[u8], &Blob)| {
            XATTR_OVERHEAD + name.len() + value.bytes().map_or(0, <[u8]>::len)
        };
        size_of::<Self>()
            + self.0.iter().flat_map(|xattrs| xattrs.iter()).map(weight).sum::<usize>()
    }
}

/// Left by a folder whose file system has said that it keeps no xattrs.
struct Unsupported;

impl Cached for Unsupported {
    fn weight(&self) -> usize {
        0
    }
}

/// Those of `entry`, which is stored in `folder`, unless it has none that any convention reads.
pub fn stored_xattrs(folder: &Folder, entry: &mut Entry) -> Result<Option<Arc<Xattrs>>> {
    let mut xattrs = match in_source(folder, entry) {
        Err(Error::Io(_)) => {
            entry.rests_on(folder.untraced());
            None
        }
        outcome => outcome?,
    };
    for extra in entry.attributes.iter().flat_map(|attributes| &attributes.extras) {
        if let Extra::MacOs(name, value) = extra
            && is_read(folder, name)
        {
            let name = [NAMESPACE, name].concat();
            Arc::make_mut(xattrs.get_or_insert_default()).add(name, value.clone());
        }
    }
    Ok(xattrs)
}

fn is_read(folder: &Folder, short_name: &[u8]) -> bool {
    folder.scope.conventions.xattrs.iter().any(|own| own.as_bytes() == short_name)
}

fn in_source(folder: &Folder, entry: &Entry) -> Result<Option<Arc<Xattrs>>> {
    let own_dir = entry.inside().and_then(|inside| inside.as_source());
    let Some(dir) = own_dir.or(folder.catalogue.as_source()).filter(|dir| dir.may_have_xattrs())
    else {
        return Ok(None);
    };
    let (cache, key) = (folder.cache(), key(entry, dir));
    let Conventions { bare_files, has_been_refused, .. } = &folder.scope.conventions;
    if bare_files.contains(key.item) {
        return Ok(None);
    }
    if let Some(known) = cache.get::<Stored>(key) {
        return Ok(known.0.clone());
    }
    let file_system =
        || folder.catalogue.key().with("xattrs").with_number(entry.stat.origin.device);
    if has_been_refused.load(Relaxed) && cache.get::<Unsupported>(file_system()).is_some() {
        return Ok(None);
    }
    let list = match read(folder, entry, dir) {
        Err(Error::Io(error)) if error.raw_os_error() == Some(libc::ENOTSUP) => {
            has_been_refused.store(true, Relaxed);
            cache.refresh(file_system(), Arc::new(Unsupported));
            return Ok(None);
        }
        Err(Error::Io(error)) if error.kind() == ErrorKind::PermissionDenied => Vec::new(),
        outcome => outcome?,
    };
    let is_settled = || entry.stat.changed.elapsed().is_ok_and(|age| age > COARSEST_TICK);
    if list.is_empty() && is_settled() && bare_files.insert(key.item) {
        return Ok(None);
    }
    let mut xattrs = None::<Xattrs>;
    for (name, value) in list {
        xattrs.get_or_insert_default().add(name, Blob::Bytes(value));
    }
    let xattrs = xattrs.map(Arc::new);
    cache.insert(key, Arc::new(Stored(xattrs.clone())));
    Ok(xattrs)
}

/// Setting an xattr moves the ctime. `dir` is `entry` itself, if that is a folder.
fn key(entry: &Entry, dir: &SourceDir) -> Key {
    let of_folder = || {
        let changed = entry.stat.changed.duration_since(UNIX_EPOCH).unwrap_or_default();
        let item = dir.fingerprint().with_number(changed.as_nanos() as u64);
        Key { origin: Fingerprint::of_path(dir.path()), item }
    };
    entry.data().map_or_else(of_folder, |data| data.key()).with("xattrs")
}

fn read(folder: &Folder, entry: &Entry, dir: &SourceDir) -> Result<XattrList> {
    let wanted = |name: &[u8]| name.strip_prefix(NAMESPACE).is_some_and(|it| is_read(folder, it));
    match entry.data().and_then(|data| data.as_file()) {
        // It is open in any case, to tell what it is.
        Some(file) if file.len() > 0 => file.xattrs(&wanted),
        Some(_) => dir.xattrs_of(&entry.name, &wanted),
        None => dir.xattrs_of(b".", &wanted),
    }
}
