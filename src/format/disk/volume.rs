//! What each file system says of itself, and what it finds.

use std::ops::Range;

use crate::base::bytes::ReadAt;
use crate::base::encoding::Encoding;
use crate::base::error::{Problem, Result};
use crate::format::Member;

pub struct FileSystem {
    /// That of its row in [`FORMATS`](super::FORMATS).
    pub title: &'static str,
    /// What its folder is called on a disk with several, if not after the volume.
    pub folder_name: Option<&'static str>,
    /// How sure it is that `blocks` hold one, if at all, at little cost. Of several sector orders,
    /// the one that scores highest is taken. It has to dismiss an ordinary file by its length
    /// and its first 4 KiB.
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
    pub problems: Vec<Problem>,
}

/// One volume's share of a disk.
#[derive(Clone, Debug)]
pub struct Partition {
    pub name: Option<String>,
    /// In bytes. It may run off the end of the disk.
    pub extent: Range<u64>,
}
