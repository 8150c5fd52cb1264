//! Lists the members of a file's directories, and then any that lie between those.

use std::ops::Range;

use super::data::Data;
use super::directory::Directory;
use super::entry::{Entry, Host, set_fork};
use super::reader::Reader;
use super::records::{DigitalSignature, LocalHeader, Record, SPLIT_MARKS, SigningFooter};
use super::scan::{Descriptor, LooseMember};
use super::survey::no_directory;
use super::{mac, wrap};
use crate::base::bytes::prefix;
use crate::base::encoding::Encoding;
use crate::base::error::{Result, problem};
use crate::base::text;
use crate::codec::Fork;
use crate::format::Archive;

pub fn list(
    reader: Reader<'_>,
    directories: &[Directory],
    encoding: Option<Encoding>,
    reads_mac_fields: bool,
) -> Result<Archive> {
    let mut listing = Listing {
        reader,
        directories,
        encoding,
        archive: Archive::default(),
        covered: Vec::new(),
        comments: Vec::new(),
        is_full: false,
        resource_forks: reads_mac_fields.then(Vec::new),
    };
    let mut listed = Vec::new();
    // Of joined archives, other programs show the last, so its members get their names first.
    for directory in directories.iter().rev() {
        listing.read_directory(directory, &mut listed)?;
    }
    listing.find_bytes(listed)?;
    listing.search_gaps()?;

    let Listing { reader, mut archive, covered, comments, is_full, resource_forks, .. } = listing;
    mac::join_forks(&mut archive.members, &resource_forks.unwrap_or_default());
    archive.comment = text::comment(&comments.join("\n"));
    covered.into_iter().for_each(|stretch| archive.frame(stretch));
    if is_full {
        archive.frame(0..reader.bytes.len());
    }
    Ok(archive)
}

/// A member whose entry has been read, and whose local header has not.
struct Listed {
    index: usize,
    data: Data,
    wraps: bool,
}

struct Listing<'a> {
    reader: Reader<'a>,
    directories: &'a [Directory],
    encoding: Option<Encoding>,
    archive: Archive,
    /// Records, and the bytes of members, each of which is shown or has a problem.
    covered: Vec<Range<u64>>,
    comments: Vec<String>,
    /// Whether a problem says that there are too many members.
    is_full: bool,
    /// If Mac fields are read, the places of the members that are resource forks.
    resource_forks: Option<Vec<usize>>,
}

impl Listing<'_> {
    fn read_directory(&mut self, directory: &Directory, listed: &mut Vec<Listed>) -> Result<()> {
        let (first, wraps) = (listed.len(), directory.wraps());
        let (mut position, mut count, mut host) = (directory.entries.start, 0, Host::Other);
        while position < directory.entries.end
            && let Some(entry) = Entry::central(&mut self.reader, position)?
            && entry.end <= directory.entries.end
        {
            self.is_full = self.is_full || self.archive.refuses_more();
            if self.is_full {
                return Ok(());
            }
            let mut member = entry.member(self.encoding);
            let mut data = entry.data;
            if directory.disk == 0 || directory.disk == u32::from(entry.disk) {
                data.offset = directory.locate(data.offset);
                data.is_zip64 |= directory.end64.is_some();
                listed.push(Listed { index: self.archive.members.len(), data, wraps });
            } else {
                let problem = problem!("It is in another part of a split archive.");
                set_fork(&mut member, Fork::unreadable(data.len, problem));
            }
            self.archive.members.push(member);
            (position, count, host) = (entry.end, count + 1, entry.host);
        }
        if count < directory.count {
            let claimed = directory.count;
            let problem =
                problem!("The ZIP directory is corrupt after {count} of its {claimed} entries.");
            self.archive.problems.push(problem);
            position = directory.entries.end;
        } else if let Some(signature) = self.reader.record::<DigitalSignature>(position)? {
            position += DigitalSignature::LEN + u64::from(signature.len.get());
        }
        self.covered.push(directory.entries.start..position);
        self.covered.extend(directory.end64.clone());
        self.covered.push(directory.end.clone());
        self.read_comment(directory, host)?;
        if wraps {
            let members = listed[first..].iter_mut().map(|listed| &mut listed.data);
            wrap::restore_offsets(&mut self.reader, members, directory.entries.start)?;
        }
        Ok(())
    }

    fn read_comment(&mut self, directory: &Directory, host: Host) -> Result<()> {
        let Range { start, end } = directory.comment;
        let comment = text::before_nul(self.reader.get(start, end - start)?);
        if !comment.is_empty() {
            let encoding = self.encoding.unwrap_or(host.encoding());
            self.comments.push(encoding.decode_unless_utf8(comment));
        }
        Ok(())
    }

    /// Reads the local headers in the file's order. Each shows where the member before must end.
    fn find_bytes(&mut self, mut listed: Vec<Listed>) -> Result<()> {
        listed.sort_unstable_by_key(|listed| (listed.data.offset, listed.index));
        let mut previous = None;
        for member in listed {
            let Listed { index, data, .. } = member;
            if let Some(header) = self.reader.record::<LocalHeader>(data.offset)? {
                let start = data.offset + header.whole_len();
                self.read_mac_fields(index, data.offset)?;
                if let Some((before, start)) = previous.replace((member, start)) {
                    self.place(before, start, data.offset)?;
                }
            } else if !data.is_empty() || data.crc != 0 {
                let problem = problem!("Its local header is missing or corrupt.");
                set_fork(&mut self.archive.members[index], Fork::unreadable(data.len, problem));
            }
        }
        previous.map_or(Ok(()), |(last, start)| self.place(last, start, u64::MAX))
    }

    /// Only the local header, at `offset`, has all of them.
    fn read_mac_fields(&mut self, index: usize, offset: u64) -> Result<()> {
        if let Some(forks) = &mut self.resource_forks
            && let Some(entry) = Entry::local(&mut self.reader, offset)?
        {
            let encoding = self.encoding.unwrap_or(Encoding::MAC_ROMAN);
            let is_fork = mac::describe(&mut self.archive.members[index], entry.extra, encoding);
            forks.extend(is_fork.then_some(index));
        }
        Ok(())
    }

    /// Gives a member the fork that begins at `start`.
    fn place(&mut self, listed: Listed, start: u64, next_header: u64) -> Result<()> {
        let Listed { index, mut data, wraps } = listed;
        let file_len = self.reader.bytes.len();
        let next_directory = self.directory_after(data.offset);
        let next = next_header.min(next_directory.map_or(file_len, |next| next.entries.start));
        if wraps {
            wrap::restore_stored_len(&mut data, start, next);
        }
        let mut end = data.stored(start).end;
        if end < next
            && let Some(descriptor) = Descriptor::after(&mut self.reader, start..end)?
            && (data.has_descriptor() || descriptor.crc == data.crc)
        {
            end = descriptor.place.end.min(next);
        }
        let member = &mut self.archive.members[index];
        if end <= next {
            wrap::restore_len(&mut data, start, self.reader.bytes)?;
        } else if end <= file_len {
            member.caveat = Some(problem!("Its bytes overlap another part of the archive."));
        }
        set_fork(member, data.fork(start));
        self.covered.push(data.offset..end.min(next).max(start));
        Ok(())
    }

    fn directory_after(&self, offset: u64) -> Option<&Directory> {
        let passed = self.directories.partition_point(|next| next.entries.start <= offset);
        self.directories.get(passed)
    }

    fn search_gaps(&mut self) -> Result<()> {
        let file_len = self.reader.bytes.len();
        self.covered.push(file_len..file_len);
        self.covered.sort_unstable_by_key(|stretch| stretch.start);
        let (mut reached, mut is_directory_lost) = (0, self.directories.is_empty());
        for index in 0..self.covered.len() {
            let Range { start, end } = self.covered[index];
            if reached < start && !self.is_full {
                is_directory_lost |= self.search_gap(reached..start)?;
            }
            reached = reached.max(end);
        }
        self.archive.problems.extend(is_directory_lost.then(no_directory));
        Ok(())
    }

    /// Lists the members in `gap`, and tells whether any is of an archive that has no directory.
    fn search_gap(&mut self, mut gap: Range<u64>) -> Result<bool> {
        self.trim_framing(&mut gap)?;
        let mut is_directory_lost = false;
        while let Some((at, _)) = self.reader.find(gap.clone(), &[LocalHeader::SIGNATURE])? {
            let Some(loose) = LooseMember::read(&mut self.reader, at, gap.end)? else {
                gap.start = at + 1;
                continue;
            };
            gap.start = loose.end.unwrap_or(gap.end).min(gap.end);
            self.covered.push(at..gap.start);
            if loose.is_filler {
                continue;
            }
            self.is_full = self.archive.refuses_more();
            if self.is_full {
                break;
            }
            let is_omitted = self.directory_after(at).is_some_and(|next| next.start() <= at);
            is_directory_lost |= !is_omitted;
            self.add_loose(loose, gap.end, is_omitted)?;
        }
        Ok(is_directory_lost)
    }

    /// Takes the mark of a split archive off the front of a gap, and a signing block off its end.
    fn trim_framing(&mut self, gap: &mut Range<u64>) -> Result<()> {
        let mark = self.reader.get(gap.start, 4)?;
        if gap.start == 0 && SPLIT_MARKS.contains(&mark) {
            gap.start = mark.len() as u64;
            self.covered.push(0..gap.start);
        }
        let footer_len = size_of::<SigningFooter>() as u64;
        let footer = self.reader.get(gap.end.saturating_sub(footer_len), footer_len)?;
        if let Some(SigningFooter { len, magic: SigningFooter::MAGIC }) = prefix(footer)
            && let Some(start) = gap.end.checked_sub(len.get().saturating_add(8))
            && start >= gap.start
        {
            self.covered.push(start..gap.end);
            gap.end = start;
        }
        Ok(())
    }

    fn add_loose(&mut self, loose: LooseMember, limit: u64, is_omitted: bool) -> Result<()> {
        let LooseMember { mut data, start, end, .. } = loose;
        if end.is_none() {
            data.stored_len = limit - start;
        }
        let Some(mut entry) = Entry::local(&mut self.reader, data.offset)? else {
            return Ok(());
        };
        entry.data = data;
        let mut member = entry.member(self.encoding);
        let fork = match end {
            Some(end) if end <= limit => {
                wrap::restore_len(&mut data, start, self.reader.bytes)?;
                data.fork(start)
            }
            _ => cut_short(&data, start..limit, end.is_some()),
        };
        set_fork(&mut member, fork);
        member.caveat = is_omitted.then(|| problem!("The ZIP directory does not list it."));
        self.archive.members.push(member);
        self.read_mac_fields(self.archive.members.len() - 1, data.offset)
    }
}

/// The fork of a member of which only `there` is left.
fn cut_short(data: &Data, there: Range<u64>, has_sizes: bool) -> Fork {
    let (whole, there_len) = (data.stored_len, there.end - there.start);
    if !has_sizes {
        let problem = problem!("It is cut short after {there_len} stored bytes.");
        let fork = Data { len: there_len, ..*data }.fork(there.start);
        return Fork { len: None, checksum: None, damage: fork.damage.or(Some(problem)), ..fork };
    }
    let problem =
        problem!("It is cut short: the archive holds {there_len} of its {whole} stored bytes.");
    match data.fork(there.start) {
        fork @ Fork { damage: None, .. } => Fork { stored: there, damage: Some(problem), ..fork },
        unreadable => unreadable,
    }
}
