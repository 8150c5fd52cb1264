//! The xattrs of a file or folder in SOURCE.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;

use rustix::io::Errno;
use rustix::path::Arg;

use super::root::descriptor_path;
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

/// Those of `name` in `folder`. A symbolic link is not followed.
pub(super) fn at(folder: &File, name: &[u8], wanted: Wanted<'_>) -> Result<XattrList, Errno> {
    let path = || descriptor_path(folder).join(OsStr::from_bytes(name));
    let names = filled(|room| match list_at(folder, name, room) {
        // The second is what a seccomp filter says of a call that it does not know.
        Err(Errno::NOSYS | Errno::PERM) => rustix::fs::llistxattr(path(), room),
        outcome => outcome,
    })?;
    with_values(&names, wanted, |name, room| rustix::fs::lgetxattr(path(), name, room))
}

/// Linux 6.13's `listxattrat`, which spares the slow way through `/proc`.
fn list_at(folder: &File, name: &[u8], room: &mut [u8]) -> Result<usize, Errno> {
    const LISTXATTRAT: libc::c_long = 465;
    if !cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) {
        return Err(Errno::NOSYS);
    }
    name.into_with_c_str(|name| {
        let [folder, flags] =
            [folder.as_raw_fd(), libc::AT_SYMLINK_NOFOLLOW].map(libc::c_long::from);
        // SAFETY: the call has this number on both architectures. It reads `name` up to its NUL,
        // and writes only to `room`, which is borrowed mutably and whose length it is given.
        let len = unsafe {
            libc::syscall(LISTXATTRAT, folder, name.as_ptr(), flags, room.as_mut_ptr(), room.len())
        };
        let errno = || Errno::from_io_error(&io::Error::last_os_error()).unwrap_or(Errno::IO);
        usize::try_from(len).map_err(|_| errno())
    })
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
