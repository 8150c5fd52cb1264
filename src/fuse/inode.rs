//! An inode that the kernel holds: no more than a parent and a name.
//!
//! Its number is a hash, so that it is the same after an eviction or a remount. The high half comes
//! from the path alone, so that all versions of one path can be found.

use crate::base::fingerprint::Fingerprint;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ino(pub u64);

const VERSION_BITS: u64 = 0xFFFF_FFFF;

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

    /// `attempt` moves on when two paths come to the same number.
    pub fn of_child(self, name: &[u8], identity: Fingerprint, attempt: u8) -> Self {
        let version = identity.with(name).with_number(self.0.wrapping_add(attempt.into()));
        Self(self.first_for(name).0 | version.0 & VERSION_BITS)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Folder,
    /// A small member that the kernel has not been given the bytes of.
    Unread,
    Other,
}

#[derive(Clone)]
pub struct Inode {
    pub parent: Ino,
    pub name: Box<[u8]>,
    pub kind: Kind,
    /// Whether a layout made up its name.
    pub is_generated: bool,
    pub attempt: u8,
}

impl Inode {
    pub fn new(parent: Ino, name: &[u8], kind: Kind, is_generated: bool) -> Self {
        Self { parent, name: name.into(), kind, is_generated, attempt: 0 }
    }

    /// Whether the file that now has this inode's path is the one that `ino` was given to.
    pub fn is(&self, ino: Ino, identity: Fingerprint) -> bool {
        self.parent.of_child(&self.name, identity, self.attempt) == ino
    }
}
