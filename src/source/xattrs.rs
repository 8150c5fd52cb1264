//! The xattrs of a file or folder in SOURCE.

use std::fs::File;
use std::path::Path;

use rustix::io::Errno;

use crate::base::limits::XATTR_SIZE_MAX;

/// Room for all the names of most files, and for most values.
const USUAL_ROOM: usize = 1024;

/// Names, each with its value.
pub type XattrList = Vec<(Vec<u8>, Vec<u8>)>;

/// Tells from an xattr's name whether its value is worth a system call.
pub type Wanted<'a> = &'a dyn Fn(&[u8]) -> bool;

pub(super) fn is_users(name: &[u8]) -> bool {
    name.starts_with(b"user.")
}

pub(super) fn of_open(file: &File, wanted: Wanted<'_>) -> Result<XattrList, Errno> {
    let names = filled(|room| rustix::fs::flistxattr(file, room))?;
    with_values(&names, wanted, |name, room| rustix::fs::fgetxattr(file, name, room))
}

/// A symbolic link at the end of `path` is not followed.
pub(super) fn at(path: &Path, wanted: Wanted<'_>) -> Result<XattrList, Errno> {
    let names = filled(|room| rustix::fs::llistxattr(path, room))?;
    with_values(&names, wanted, |name, room| rustix::fs::lgetxattr(path, name, room))
}

fn with_values(
    names: &[u8],
    wanted: Wanted<'_>,
    get: impl Fn(&[u8], &mut [u8]) -> Result<usize, Errno>,
) -> Result<XattrList, Errno> {
    let with_value = |name: &[u8]| match filled(|room| get(name, room)) {
        Ok(value) => Some(Ok((name.to_vec(), value))),
        // It has just been removed, or is larger than Linux will pass on.
        Err(Errno::NODATA | Errno::TOOBIG) => None,
        Err(errno) => Some(Err(errno)),
    };
    names.split(|&byte| byte == 0).filter(|name| wanted(name)).filter_map(with_value).collect()
}

/// What an xattr call gives, in the usual room or else in the most that Linux allows.
fn filled(call: impl Fn(&mut [u8]) -> Result<usize, Errno>) -> Result<Vec<u8>, Errno> {
    let within = |room: &mut [u8]| call(room).map(|len| room[..len].to_vec());
    match within(&mut [0; USUAL_ROOM]) {
        Err(Errno::RANGE) => within(&mut vec![0; XATTR_SIZE_MAX as usize]),
        outcome => outcome,
    }
}
