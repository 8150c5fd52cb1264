//! What each file system says of itself, and what it finds.

use std::ops::Range;

use crate::base::bytes::ReadAt;
use crate::base::encoding::Encoding;
use crate::base::error::{Problem, Result};
use crate::format::Member;

pub struct FileSystem {
    /// For `--formats`.
    pub name: &'static str,
    /// For `user.applefs.format`.
    pub title: &'static str,
    /// How sure it is that `blocks` hold one, if at all, at little cost. Of several sector orders,
    /// the one that scores highest is taken.
    pub recognises: fn(blocks: &dyn ReadAt) -> Result<Option<u32>>,
    /// Reads its catalogue. A read of `blocks` that fails with damage is a bad sector.
    pub read: fn(blocks: &dyn ReadAt, encoding: Option<Encoding>) -> Result<Volume>,
}

#[derive(Debug, Default)]
pub struct Volume {
    /// For `user.apple.volume`.
    pub name: Option<String>,
    /// Their forks are extents, which count from the start of the volume.
    pub members: Vec<Member>,
    /// Those that open without being listed, each with a pathname that starts with two dots.
    pub unlisted: Vec<Member>,
    /// What the file system's own structures take up, and no file may claim.
    pub reserved: Vec<Range<u64>>,
    pub problems: Vec<Problem>,
}

/// One volume's share of a disk.
#[derive(Clone, Debug)]
pub struct Partition {
    pub name: Option<String>,
    /// In bytes. It may run off the end of the disk.
    pub extent: Range<u64>,
}
