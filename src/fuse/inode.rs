//! An inode that the kernel holds: little more than a parent and a name.
//!
//! Its number is a hash, so that it is the same after an eviction or a remount. The high half comes
//! from the path alone, so that all versions of one path can be found.

use crate::base::fingerprint::Fingerprint;
use crate::source::{Access, FileId};
use crate::tree::{Naming, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ino(pub u64);

const VERSION_BITS: u64 = 0xFFFF_FFFF;
/// A member up to this size is worth pushing into the page cache unasked.
pub const MAX_PUSHED_LEN: u64 = 64 << 10;

impl Ino {
    pub const ROOT: Self = Self(1);

    /// The lowest number that `name` in this folder can have. It is positive as a signed number.
    pub fn first_for(self, name: &[u8]) -> Self {
        Self((Fingerprint(self.0).with(name).0 >> 1 & !VERSION_BITS).max(VERSION_BITS + 1))
    }

    /// A hash that all versions of one path share.
    pub fn path_hash(self) -> u64 {
        (self.0 >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }

    /// `attempt` moves on when two inodes come to the same number.
    pub fn of_child(self, name: &[u8], marks: Marks, attempt: u64) -> Self {
        let seed = Fingerprint(u64::from(marks.identity) << 32 | u64::from(marks.guard));
        let version = seed.with(name).with_number(self.0.wrapping_add(attempt));
        Self(self.first_for(name).0 | version.0 & VERSION_BITS)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Folder,
    /// Nothing below it is watched, so all that the kernel has from there runs out by itself.
    RemoteFolder,
    /// A file of SOURCE, as it is.
    Plain,
    /// A small member that the kernel has not been given the bytes of.
    Unread,
    Other,
}

impl Kind {
    pub fn is_folder(self) -> bool {
        matches!(self, Self::Folder | Self::RemoteFolder)
    }
}

/// What tells a node from the others that have had its name.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Marks {
    pub identity: u32,
    /// The kernel checks access against what it has cached. Where other users can enter, a file
    /// with other permissions therefore gets another inode.
    pub guard: u32,
}

impl Marks {
    pub fn guard(access: Access, is_shared: bool) -> u32 {
        let fields = [access.uid, access.gid, access.mode.into()].map(u32::to_le_bytes);
        if is_shared { Fingerprint::of(fields.as_flattened()).0 as u32 } else { 0 }
    }

    /// For a node with that `identity`, which comes from the file `origin`.
    pub fn identity(identity: Fingerprint, origin: FileId, is_shared: bool) -> u32 {
        (if is_shared { identity.with_number(origin.lasting.0) } else { identity }).0 as u32
    }
}

#[derive(Clone, Copy)]
pub struct Traits {
    pub marks: Marks,
    /// Differs if a member's bytes may, even where nothing shows that they do.
    pub stamp: u16,
    pub kind: Kind,
    pub naming: Naming,
}

impl Traits {
    pub fn of(node: &Node, is_shared: bool) -> Self {
        let stat = node.stat();
        let marks = Marks {
            identity: Marks::identity(node.identity(), stat.origin, is_shared),
            guard: Marks::guard(stat.access, is_shared),
        };
        let kind = match node {
            _ if node.source_folder().is_some_and(|dir| dir.is_remote()) => Kind::RemoteFolder,
            _ if node.is_folder() => Kind::Folder,
            _ if node.source_file().is_some() => Kind::Plain,
            _ if node.is_member() && (1..=MAX_PUSHED_LEN).contains(&stat.size) => Kind::Unread,
            _ => Kind::Other,
        };
        let content = node.content().filter(|_| kind != Kind::Plain);
        Self {
            marks,
            stamp: content.map_or(0, |content| content.key().item.0 as u16),
            kind,
            naming: node.naming(),
        }
    }
}

#[derive(Clone)]
pub struct Inode {
    pub ino: Ino,
    pub parent: Ino,
    pub name: Box<[u8]>,
    pub traits: Traits,
}
