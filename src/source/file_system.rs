//! What can be expected of the file system that a folder is on.

use std::os::fd::AsFd;

/// By `statfs` type, those on which inotify sees every change, and a file keeps its inode number.
const ORDINARY: [u32; 18] = [
    0x0000_EF53, // ext2, ext3, ext4
    0x5846_5342, // XFS
    0x9123_683E, // Btrfs
    0x0102_1994, // tmpfs
    0x8584_58F6, // ramfs
    0x794C_7630, // overlayfs
    0xF2F5_2010, // F2FS
    0x2FC1_2FC1, // ZFS
    0xCA45_1A4E, // bcachefs
    0x3153_464A, // JFS
    0x5265_4973, // ReiserFS
    0x7366_746E, // ntfs3
    0x0000_4244, // HFS
    0x0000_482B, // HFS+
    0x0000_9660, // ISO 9660
    0x1501_3346, // UDF
    0x7371_7368, // SquashFS
    0xE0F5_E1E2, // EROFS
];
/// Those that are local, and that number an inode anew each time the kernel reads it.
const RENUMBERING: [u32; 2] = [
    0x0000_4D44, // FAT
    0x2011_BAB0, // exFAT
];
/// Those that have nowhere to keep a `user.` xattr.
const WITHOUT_XATTRS: [u32; 6] = [
    0x0000_4D44, // FAT
    0x2011_BAB0, // exFAT
    0x8584_58F6, // ramfs
    0x0000_4244, // HFS
    0x0000_9660, // ISO 9660
    0x1501_3346, // UDF
];
const NFS: u32 = 0x0000_6969;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileSystem {
    /// Whether asking costs no round trip, and inotify sees every change.
    pub is_local: bool,
    pub keeps_inode_numbers: bool,
    pub may_have_xattrs: bool,
}

impl FileSystem {
    /// Of FUSE, SMB and whatever is not known, nothing is expected.
    pub const UNKNOWN: Self =
        Self { is_local: false, keeps_inode_numbers: false, may_have_xattrs: true };

    pub fn of(file: impl AsFd) -> Self {
        rustix::fs::fstatfs(file).map_or(Self::UNKNOWN, |figures| {
            let kind = figures.f_type as u32;
            Self {
                is_local: ORDINARY.contains(&kind) || RENUMBERING.contains(&kind),
                keeps_inode_numbers: ORDINARY.contains(&kind) || kind == NFS,
                may_have_xattrs: !WITHOUT_XATTRS.contains(&kind),
            }
        })
    }
}
