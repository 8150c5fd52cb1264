//! Permissions, and how to combine them so that nobody gains any.
//!
//! One owner, one group and nine bits cannot say all that an ACL or two files can. Where they
//! fall short, they err towards refusing.

use std::path::Path;

use rustix::io::Errno;

const READ: u16 = 0o444;
const WRITE: u16 = 0o222;
const SEARCH: u16 = 0o111;
const SPECIAL: u16 = 0o7000;
const ACL_XATTR: &str = "system.posix_acl_access";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    pub uid: u32,
    pub gid: u32,
    pub mode: u16,
}

impl Access {
    /// For a member of an archive with this access.
    #[must_use]
    pub fn for_member(self) -> Self {
        self.keeping(READ | WRITE)
    }

    /// For a folder made from a file with this access.
    #[must_use]
    pub fn for_folder(self) -> Self {
        Self { mode: self.for_member().mode | (self.mode & READ) >> 2, ..self }
    }

    #[must_use]
    pub fn locked(self) -> Self {
        self.keeping(!WRITE)
    }

    #[must_use]
    pub fn for_owner_alone(self) -> Self {
        self.keeping(0o700)
    }

    /// What this and `other` both grant.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        self.keeping(SPECIAL | (other.mode & self.sure_of(other)))
    }

    /// This folder's access, with listing (which also shows xattrs) only for readers of `other`.
    #[must_use]
    pub fn listed_by_readers_of(self, other: Self) -> Self {
        self.keeping(!READ | self.sure_of(other))
    }

    /// This access, for those alone who may pass through `folder`.
    #[must_use]
    pub fn behind(self, folder: Self) -> Self {
        self.keeping(SPECIAL | ((self.sure_of(folder) & SEARCH) * 0o7))
    }

    fn keeping(self, bits: u16) -> Self {
        Self { mode: self.mode & bits, ..self }
    }

    /// What `other` is sure to grant everyone in each of this file's three classes.
    fn sure_of(self, other: Self) -> u16 {
        let [owner, group, world] = [6, 3, 0].map(|shift| other.mode >> shift & 0o7);
        let stranger = group & world;
        let owner = match self.uid {
            uid if uid == other.uid => owner,
            0 => 0o7,
            _ => stranger,
        };
        let (group, world) =
            if self.gid == other.gid { (group, world) } else { (stranger, stranger) };
        owner << 6 | group << 3 | world
    }

    pub fn lets_read(self, uid: u32, is_in_group: impl FnOnce(u32) -> bool) -> bool {
        match uid {
            0 => true,
            _ if uid == self.uid => self.mode & 0o400 != 0,
            _ if self.mode & 0o044 == 0o044 => true,
            _ => self.mode & (if is_in_group(self.gid) { 0o040 } else { 0o004 }) != 0,
        }
    }

    /// This access, narrowed so that it grants nobody more than the ACL of `path` does.
    #[must_use]
    pub(super) fn within_acl(self, path: &Path) -> Self {
        let mut acl = [0; 4096];
        match rustix::fs::lgetxattr(path, ACL_XATTR, &mut acl) {
            Ok(len) => self.within(acl.get(4..len).unwrap_or_default()),
            Err(Errno::NODATA | Errno::NOTSUP) => self,
            Err(_) => self.for_owner_alone(),
        }
    }

    /// `entries` are a tag, permissions and an ID each, in 2, 2 and 4 little-endian bytes.
    fn within(self, entries: &[u8]) -> Self {
        const NAMED_USER: u8 = 0x02;
        const OWNING_GROUP: u8 = 0x04;
        const NAMED_GROUP: u8 = 0x08;
        // With an ACL, the group bits of the mode are its mask.
        let mask = self.mode >> 3 & 0o7;
        let (mut group, mut world) = (mask, 0o7);
        for entry in entries.chunks_exact(8) {
            let granted = u16::from(entry[2]) & mask;
            if matches!(entry[0], NAMED_USER | OWNING_GROUP) {
                group &= granted;
            }
            if matches!(entry[0], NAMED_USER | NAMED_GROUP) {
                world &= granted;
            }
        }
        self.keeping(SPECIAL | 0o700 | group << 3 | world)
    }

    /// This access with `user` for its owner, and no more for anyone else. It is for a file that
    /// they can read though its mode says otherwise, since the kernel checks the mode alone.
    #[must_use]
    pub(super) fn opened_to(self, user: u32, is_folder: bool) -> Self {
        let needed = 0o700 & if is_folder { READ | SEARCH } else { READ };
        let former_owners = (self.mode >> 6 & 0o7) * 0o011;
        Self { uid: user, gid: self.gid, mode: self.mode & (0o700 | former_owners) | needed }
    }
}

pub(super) fn has_acl(path: &Path) -> bool {
    rustix::fs::lgetxattr(path, ACL_XATTR, &mut [0_u8; 0]).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn access(uid: u32, gid: u32, mode: u16) -> Access {
        Access { uid, gid, mode }
    }

    #[test]
    fn a_pair_lets_nobody_read_whom_either_file_refuses() {
        let modes = || (0..8_u16).map(|bits| 0o600 | (bits & 2) << 4 | (bits & 1) << 2);
        for (data_mode, header_mode) in
            modes().flat_map(|data| modes().map(move |header| (data, header)))
        {
            for (header_uid, header_gid) in [(1, 1), (1, 2), (2, 1), (2, 2)] {
                let (data, header) =
                    (access(1, 1, data_mode), access(header_uid, header_gid, header_mode));
                for (uid, groups) in (1..=3).flat_map(|uid| (0..4).map(move |groups| (uid, groups)))
                {
                    let reads = |file: Access| file.lets_read(uid, |gid| groups & gid != 0);
                    assert!(
                        !reads(data.and(header)) || (reads(data) && reads(header)),
                        "{data:?} {header:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_closed_folder_closes_what_is_behind_it() {
        assert_eq!(access(1, 1, 0o644).behind(access(1, 1, 0o710)).mode, 0o640);
        assert_eq!(access(1, 1, 0o644).behind(access(0, 0, 0o755)).mode, 0o644);
    }
}
