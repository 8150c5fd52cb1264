//! Goes from header to header.

use std::collections::HashMap;
use std::ops::Range;

use super::extended::Extended;
use super::header::{BLOCK, Header};
use crate::apple::{Date, Extra};
use crate::base::bytes::ReadAt;
use crate::base::encoding::Encoding;
use crate::base::error::{Problem, Result, problem};
use crate::codec::Fork;
use crate::format::accounting::is_padding_from;
use crate::format::{Archive, Candidate, Member, MemberKind};

/// What tar writes at a time, unless it is told otherwise.
const RECORD: u64 = 20 * BLOCK;

const HARD_LINK: u8 = b'1';
const SYMBOLIC_LINK: u8 = b'2';
const CHARACTER_DEVICE: u8 = b'3';
const BLOCK_DEVICE: u8 = b'4';
const FOLDER: u8 = b'5';
const FIFO: u8 = b'6';
const PAX: u8 = b'x';
const PAX_GLOBAL: u8 = b'g';
const SOLARIS_PAX: u8 = b'X';
const SOLARIS_ACL: u8 = b'A';
const GNU_LISTED_FOLDER: u8 = b'D';
const GNU_LONG_LINK: u8 = b'K';
const GNU_LONG_NAME: u8 = b'L';
const GNU_CONTINUED: u8 = b'M';
const GNU_SPARSE: u8 = b'S';
const GNU_LABEL: u8 = b'V';

pub fn list(file: &Candidate<'_>) -> Result<Archive> {
    let mut walk = Walk {
        bytes: file.bytes,
        encoding: file.apple_encoding(),
        archive: Archive::default(),
        extended: None,
        latest: HashMap::new(),
    };
    walk.run()?;
    Ok(walk.archive)
}

struct Walk<'a> {
    bytes: &'a dyn ReadAt,
    encoding: Encoding,
    archive: Archive,
    /// What has been said about the member that comes next.
    extended: Option<Extended>,
    /// The place of the last member with each pathname, for hard links.
    latest: HashMap<String, usize>,
}

impl Walk<'_> {
    /// It goes on past an end mark, since archives are joined with `cat`.
    fn run(&mut self) -> Result<()> {
        let (mut at, mut has_ended) = (0, false);
        while let Some(header) = self.bytes.read::<Header>(at)? {
            let next = if header.is_zeros() {
                self.abandon_extended(at);
                has_ended = true;
                at + BLOCK
            } else if has_ended && self.is_stale(at)? {
                self.bytes.len()
            } else if header.is_sound() && self.archive.refuses_more() {
                self.archive.frame(at..self.bytes.len());
                return Ok(());
            } else if header.is_sound() {
                has_ended = false;
                self.take(&header, at)?
            } else {
                let Some(next) = self.skip_damage(at, has_ended)? else { return Ok(()) };
                next
            };
            self.archive.frame(at..next.min(self.bytes.len()));
            at = next;
        }
        let is_in_last_fork = self.archive.members.last().is_some_and(|last| {
            last.kind
                .forks()
                .any(|fork| fork.stored.end > self.bytes.len() && fork.stored_len() > 0)
        });
        if !has_ended && !is_in_last_fork {
            self.archive.frame(at.min(self.bytes.len())..self.bytes.len());
            self.archive.note(problem!("The archive has no end mark, so it may be cut short."));
        }
        Ok(())
    }

    /// Whether the rest is what the record before left in an old writer's buffer.
    fn is_stale(&self, at: u64) -> Result<bool> {
        let len = self.bytes.len() - at;
        Ok(at >= RECORD
            && !at.is_multiple_of(RECORD)
            && at.next_multiple_of(RECORD) == self.bytes.len()
            && self.bytes.read_up_to(at - RECORD, len)? == self.bytes.read_up_to(at, len)?)
    }

    /// Where the next header is, after a block that is none.
    fn skip_damage(&mut self, at: u64, has_ended: bool) -> Result<Option<u64>> {
        self.extended = None;
        let mut next = at + BLOCK;
        while self.bytes.read::<Header>(next)?.is_some_and(|header| !header.is_sound()) {
            next += BLOCK;
        }
        let next = Some(next).filter(|next| next + BLOCK <= self.bytes.len());
        if next.is_some() || !has_ended && !is_padding_from(self.bytes, at)? {
            let end = next.unwrap_or(self.bytes.len());
            self.archive.frame(at..end);
            self.archive.note(problem!(
                "The header at offset {at} is damaged, so the {} bytes there belong to no file; \
                 ..original has them.",
                end - at
            ));
        }
        Ok(next)
    }

    fn abandon_extended(&mut self, at: u64) {
        if self.extended.take().is_some() {
            self.archive.note(problem!("The member at offset {at} is missing."));
        }
    }

    /// Takes the header `at` some offset, and gives where the next one is.
    fn take(&mut self, header: &Header, at: u64) -> Result<u64> {
        let (bytes, data) = (self.bytes, stretch(at + BLOCK, header.size.get().unwrap_or(0)));
        let next = block_after(&data);
        match header.kind {
            PAX | SOLARIS_PAX => self.extended.get_or_insert_default().read_records(bytes, data)?,
            GNU_LONG_NAME => self.extended.get_or_insert_default().read_long_name(bytes, data)?,
            GNU_LONG_LINK => self.extended.get_or_insert_default().read_long_link(bytes, data)?,
            PAX_GLOBAL => {
                let mut global = Extended::default();
                global.read_records(bytes, data)?;
                self.archive.comment = global.attributes.comment.or(self.archive.comment.take());
                if let Some(problem) = global.caveat {
                    self.archive.note(problem);
                }
            }
            GNU_LABEL => {
                let label = self.encoding.decode_unless_utf8(&header.pathname());
                self.archive.extras = vec![Extra::Text("tar.label", label)];
            }
            SOLARIS_ACL => {}
            _ => return self.take_member(header, at),
        }
        Ok(next)
    }

    fn take_member(&mut self, header: &Header, at: u64) -> Result<u64> {
        let mut extended = self.extended.take().unwrap_or_default();
        let mut attributes = extended.take_attributes();
        attributes.modified = attributes.modified.or_else(|| Date::unix(header.modified.get()?));
        let Extended { pathname, link, size, mut sparse, mut resource, mut caveat, .. } = extended;
        let pathname = self.encoding.decode_unless_utf8(&pathname.unwrap_or(header.pathname()));
        let link = link.unwrap_or(header.link(at));
        let start = match header.gnu_tail().filter(|_| header.kind == GNU_SPARSE) {
            Some(tail) => sparse.read_gnu(self.bytes, &tail, at + BLOCK)?,
            None => at + BLOCK,
        };
        let mut data = stretch(start, size.or(header.size.get()).unwrap_or(0));
        if (HARD_LINK..=FIFO).contains(&header.kind) && !self.has_link_data(header, &data)? {
            data.end = data.start;
        }
        let next = block_after(&data);

        let mut file = |data| MemberKind::File { data, resource: resource.take() };
        let kind = match header.kind {
            FOLDER | GNU_LISTED_FOLDER => MemberKind::Folder,
            SYMBOLIC_LINK => MemberKind::Link(Fork::stored(link.start, link.end - link.start)),
            HARD_LINK if data.is_empty() => match self.linked(link)? {
                Ok(Member { kind: MemberKind::Link(target), .. }) => {
                    MemberKind::Link(target.clone())
                }
                Ok(Member {
                    kind: MemberKind::File { data, resource: shared },
                    attributes: first,
                    ..
                }) => {
                    attributes.finder = attributes.finder.or(first.finder);
                    MemberKind::File {
                        data: data.clone(),
                        resource: resource.take().or(shared.clone()),
                    }
                }
                Ok(_) => file(Fork::unreadable(0, problem!("It is a hard link to a folder."))),
                Err(problem) => file(Fork::unreadable(0, problem)),
            },
            CHARACTER_DEVICE | BLOCK_DEVICE | FIFO => {
                let what = if header.kind == FIFO { "a FIFO" } else { "a device" };
                caveat = Some(problem!("It is {what}, and is shown as an empty file."));
                file(Fork::empty())
            }
            GNU_CONTINUED => file(Fork {
                damage: Some(problem!("It begins in an earlier volume of the archive.")),
                ..Fork::stored(data.start, data.end - data.start)
            }),
            // Version 7 had no other way to mark one.
            _ if pathname.ends_with('/') && data.is_empty() => MemberKind::Folder,
            _ => file(sparse.fork(self.bytes, data)?),
        };
        if resource.is_some_and(|fork| fork.stored_len() > 0) {
            caveat = Some(problem!("It is no file, so only ..original has its resource fork."));
        }
        self.latest.insert(key_of(&pathname), self.archive.members.len());
        let member = Member::at(&pathname, Some('/'), kind, attributes);
        self.archive.members.push(Member { caveat, ..member });
        Ok(next)
    }

    /// pax lets a hard link repeat its file's data. Older writers recorded the size alone.
    fn has_link_data(&self, header: &Header, data: &Range<u64>) -> Result<bool> {
        let is_data = |block: Header| !block.is_sound() && !block.is_zeros();
        Ok(header.kind == HARD_LINK
            && !data.is_empty()
            && self.bytes.read(data.start)?.is_some_and(is_data))
    }

    /// The member that a hard link's `target` names.
    fn linked(&self, target: Range<u64>) -> Result<Result<&Member, Problem>> {
        let target = self.bytes.read_up_to(target.start, target.end - target.start)?;
        let target = self.encoding.decode_unless_utf8(&target);
        let member = self.latest.get(&key_of(&target)).map(|&place| &self.archive.members[place]);
        Ok(member.ok_or_else(|| problem!("It is a hard link to {target}, which is missing.")))
    }
}

fn key_of(pathname: &str) -> String {
    let components = pathname.split('/').filter(|component| !matches!(*component, "" | "."));
    components.collect::<Vec<_>>().join("/")
}

fn stretch(start: u64, len: u64) -> Range<u64> {
    start..start.saturating_add(len)
}

fn block_after(data: &Range<u64>) -> u64 {
    data.end.checked_next_multiple_of(BLOCK).unwrap_or(u64::MAX)
}
