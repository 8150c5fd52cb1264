//! Where containers and file systems meet: a disk as plain bytes.

use std::ops::Range;

use crate::base::error::{Problem, Result};
use crate::codec::Fork;
use crate::format::{Audit, Candidate};

/// A way of keeping a disk in a file.
pub struct Container {
    /// For `user.applefs.container`.
    pub title: &'static str,
    /// What `info` and `check` call one that stays a file.
    pub description: &'static str,
    /// Whether a file's first bytes, its length and its resource fork leave it in the running.
    pub suspects: fn(head: &[u8], file: &Candidate<'_>) -> bool,
    /// The disk in it, if it is one of these. Damage means that it is, but cannot be opened.
    pub open: fn(&Candidate<'_>) -> Result<Option<Image>>,
}

/// The order of the 256-byte sectors within each track of a 5.25-inch disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SectorOrder {
    /// Also stands for any order that is to be left as it is, such as a 13-sector disk's.
    ProDos,
    Dos,
    Physical,
}

/// A disk, out of its container.
#[derive(Debug, Default)]
pub struct Image {
    /// All of the disk: stored, extents or pieces, but never a stream.
    pub blocks: Fork,
    /// The order of `blocks`, unless it has to be found out from what is on the disk. Only
    /// stored blocks may be in another than ProDOS order.
    pub order: Option<SectorOrder>,
    /// The stretches of `blocks` that are known to be lost, in order, each with the reason.
    pub unreadable: Vec<(Range<u64>, Problem)>,
    /// The stretches of the file that are the container's own, and are not in `blocks.stored`.
    pub framing: Vec<Range<u64>>,
    pub comment: Option<Box<str>>,
    /// Those that keep no file from being read, such as a wrong checksum over the whole.
    pub problems: Vec<Problem>,
    pub audit: Option<Audit>,
}
