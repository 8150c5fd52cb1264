//! The `uid`, `gid`, `fmask` and `dmask` options.

use crate::catalogue::Stat;
use crate::source::{Access, FileKind};
use crate::tree::Node;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ownership {
    pub uid: Option<u32>,
    pub gid: Option<u32>,
    pub file_mask: Option<u16>,
    pub folder_mask: Option<u16>,
}

impl Ownership {
    pub fn access(self, node: &Node) -> Access {
        self.access_of(node.stat(), node.is_locked())
    }

    /// A mask replaces SOURCE's permissions, as on a FAT disk, so it can grant more than they do.
    pub fn access_of(self, stat: &Stat, is_locked: bool) -> Access {
        let executable = if stat.access.mode & 0o111 == 0 { 0 } else { 0o111 };
        let mode = match stat.kind {
            FileKind::Directory => self.folder_mask.map(|mask| 0o777 & !mask),
            FileKind::RegularFile if is_locked => {
                self.file_mask.map(|mask| (0o444 | executable) & !mask)
            }
            FileKind::RegularFile => self.file_mask.map(|mask| (0o666 | executable) & !mask),
            _ => None,
        };
        Access {
            uid: self.uid.unwrap_or(stat.access.uid),
            gid: self.gid.unwrap_or(stat.access.gid),
            mode: mode.unwrap_or(stat.access.mode),
        }
    }
}
