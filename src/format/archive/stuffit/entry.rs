//! What both of StuffIt's containers are made of.

use std::ops::Range;

use crate::apple::Attributes;
use crate::base::error::{Result, problem};
use crate::codec::{Checksum, Fork, stuffit};

/// One version's way of writing entries.
pub trait Container {
    /// Whether an entry may begin with these bytes, at no more cost than looking at them.
    fn may_start(&self, there: &[u8]) -> bool;

    /// The entry at `offset`, if what is there looks like one.
    fn entry_at(&self, offset: u64) -> Result<Option<Entry>>;
}

pub struct Entry {
    pub headers: Range<u64>,
    /// Whether the CRCs of its headers hold.
    pub is_intact: bool,
    pub kind: Kind,
    pub parent: Parent,
    pub attributes: Attributes,
}

pub enum Kind {
    File { resource: ForkRecord, data: ForkRecord },
    Folder,
    EndOfFolder,
}

/// How an entry's folder is told.
#[derive(Clone, Copy)]
pub enum Parent {
    /// It is the last one that began and has not ended.
    Open,
    /// The same, but with a link to go by where entries are lost.
    OpenOr(Link),
    Linked(Link),
}

/// The offset in the file of a folder's entry, or `None` for the top.
pub type Link = Option<u64>;

pub fn link(archive_start: u64, offset: u32) -> Link {
    (offset != 0).then(|| archive_start + u64::from(offset))
}

impl Entry {
    pub fn end(&self) -> u64 {
        match &self.kind {
            Kind::File { resource, data } => {
                self.headers.end + resource.stored_len + data.stored_len
            }
            Kind::Folder | Kind::EndOfFolder => self.headers.end,
        }
    }
}

#[derive(Default)]
pub struct ForkRecord {
    pub len: u64,
    pub stored_len: u64,
    pub crc: u16,
    pub method: u8,
    pub is_encrypted: bool,
}

impl ForkRecord {
    pub fn fork_at(&self, offset: u64) -> Fork {
        let Self { len, stored_len, method, .. } = *self;
        let refuse = |problem| Fork::unreadable(len, problem);
        let codec = match stuffit::codec(method) {
            // An installer keeps its instructions in the stored bytes of empty forks.
            _ if len == 0 => return Fork::empty(),
            _ if self.is_encrypted => {
                return refuse(problem!("It is encrypted, which is not supported."));
            }
            Some(codec) => codec,
            None => {
                return refuse(problem!(
                    "It is compressed with StuffIt's method {method}, which is not supported."
                ));
            }
        };
        let mut fork = Fork::stored(offset, stored_len);
        if codec.is_stored() && stored_len < len {
            fork.damage = Some(problem!("The archive holds {stored_len} of its {len} bytes."));
        }
        let checksum = (!codec.has_own_checksum()).then_some(Checksum::Crc16Arc(self.crc));
        Fork { len: Some(len), checksum, codec, ..fork }
    }
}

/// Whether `header` has its own CRC at `at`. Some count that field as zeros, and some end before it.
pub fn has_crc_at(header: &[u8], at: usize, counts_field: bool) -> bool {
    let Some((before, [high, low, after @ ..])) = header.split_at_checked(at) else { return false };
    let mut crc = Checksum::Crc16Arc(0);
    crc.update(before);
    if counts_field {
        crc.update(&[0; 2]);
        crc.update(after);
    }
    crc == Checksum::Crc16Arc(u16::from_be_bytes([*high, *low]))
}
