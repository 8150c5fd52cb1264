//! Reads a StuffIt archive's entries in the order in which they lie, so that no count or link can
//! hide one.

use std::ops::Range;

use super::entry::{Container, Entry, Kind};
use super::folders::Folders;
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem};
use crate::codec::Fork;
use crate::format::{Archive, Member, MemberKind, accounting, junk};

/// Each false signature costs a CRC, so a search gives up after this many.
const MAX_FALSE_ENTRIES: u32 = 1000;
/// No file's headers are shorter.
const MIN_ENTRY_LEN: u64 = 80;

/// Reads all that follows the archive's `header`. A `stated_len` of zero is none.
pub fn walk(
    container: &dyn Container,
    bytes: &dyn ReadAt,
    header: Range<u64>,
    stated_len: u32,
) -> Result<Archive> {
    let (stated_len, room) = (u64::from(stated_len), bytes.len() - header.start);
    let is_stated = header.start + stated_len >= header.end;
    let mut walk = Walk {
        container,
        bytes,
        end: if is_stated { header.start + stated_len } else { bytes.len() },
        archive: Archive::default(),
        folders: Folders::default(),
        false_entries: 0,
    };
    if room < stated_len {
        walk.archive
            .note(problem!("The archive is cut short: it has {room} of its {stated_len} bytes."));
    }
    walk.archive.frame(header.clone());
    let mut offset = header.end;
    while let Some(next) = walk.step(offset, is_stated)? {
        offset = next;
    }
    walk.folders.place(&mut walk.archive);
    Ok(walk.archive)
}

struct Walk<'a> {
    container: &'a dyn Container,
    bytes: &'a dyn ReadAt,
    /// Where the archive says that it ends. Sound entries past that still count.
    end: u64,
    archive: Archive,
    folders: Folders,
    false_entries: u32,
}

impl Walk<'_> {
    /// Deals with what is at `offset`, and gives the offset of what comes next.
    fn step(&mut self, offset: u64, is_end_stated: bool) -> Result<Option<u64>> {
        let entry = self.container.entry_at(offset)?;
        if entry.is_some() && self.archive.refuses_more() {
            self.archive.frame(offset..self.bytes.len());
            return Ok(None);
        }
        let damaged = match entry {
            Some(entry) if entry.is_intact => {
                let end = entry.end();
                self.add(entry, end);
                return Ok(Some(end));
            }
            _ if offset >= self.end.min(self.bytes.len()) => return Ok(None),
            _ if !is_end_stated && accounting::is_padding_from(self.bytes, offset)? => {
                return Ok(None);
            }
            damaged => damaged,
        };
        self.folders.doubt();
        let next = match &damaged {
            Some(entry) if self.is_boundary(entry.end())? => Some(entry.end()),
            _ => self.find_entry(offset + 1)?,
        };
        let end = next.unwrap_or(self.end.min(self.bytes.len()));
        match damaged.filter(|entry| entry.headers.end <= end) {
            Some(entry) => self.add(entry, end),
            // That it is cut short has been said.
            None if next.is_none() && self.end > end => self.archive.frame(offset..end),
            None if end - offset < MIN_ENTRY_LEN => {}
            None => {
                self.archive.frame(offset..end);
                self.archive.note(problem!(
                    "The {} bytes at offset {offset} have no sound header, so any file there is lost.",
                    end - offset
                ));
            }
        }
        Ok(next)
    }

    fn is_boundary(&self, offset: u64) -> Result<bool> {
        Ok(offset == self.end || self.container.entry_at(offset)?.is_some_and(|it| it.is_intact))
    }

    fn find_entry(&mut self, from: u64) -> Result<Option<u64>> {
        junk::find(self.bytes, from, |offset, there| {
            if self.false_entries >= MAX_FALSE_ENTRIES || !self.container.may_start(there) {
                return Ok(false);
            }
            let is_entry = self.container.entry_at(offset)?.is_some_and(|entry| entry.is_intact);
            self.false_entries += u32::from(!is_entry);
            Ok(is_entry)
        })
    }

    /// Adds an entry that reaches to `end`, whatever a damaged header says.
    fn add(&mut self, entry: Entry, end: u64) {
        let Entry { headers, is_intact, kind, parent, attributes } = entry;
        self.archive.frame(headers.start..end);
        let damage = (!is_intact).then(|| problem!("Its header fails its CRC checksum."));
        let (kind, caveat) = match kind {
            Kind::File { resource, data } => {
                let judged = |mut fork: Fork| {
                    fork.stored = fork.stored.start.min(end)..fork.stored.end.min(end);
                    Fork { damage: damage.clone().or(fork.damage), ..fork }
                };
                let data = judged(data.fork_at(headers.end + resource.stored_len));
                let resource = (resource.len > 0).then(|| judged(resource.fork_at(headers.end)));
                self.folders.add_file(parent);
                (MemberKind::File { data, resource }, None)
            }
            Kind::Folder => {
                self.folders.add_folder(parent, headers.start);
                (MemberKind::Folder, damage)
            }
            Kind::EndOfFolder => {
                if !is_intact {
                    self.archive.note(problem!(
                        "The end of a folder, at offset {}, fails its CRC checksum.",
                        headers.start
                    ));
                }
                return self.folders.end_folder();
            }
        };
        let name = attributes.name.as_deref().map(str::to_owned);
        self.archive.members.push(Member { folders: Vec::new(), name, kind, attributes, caveat });
    }
}
