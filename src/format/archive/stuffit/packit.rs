//! PackIt: files one after another, each with a signature, and then a mark for the end.

use std::mem::offset_of;

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, transmute};

use super::start;
use crate::apple::{Attributes, Date, FinderInfo};
use crate::base::bytes::{ReadAt, pascal_string};
use crate::base::error::{Result, problem, split_damage};
use crate::base::limits::KIB;
use crate::codec::stuffit::packit::{CRC_LEN, HEADER_LEN, PackedFork, Scout};
use crate::codec::{Codec, Fork, crc16};
use crate::format::{Archive, Candidate, Format, Member, MemberKind, junk};

pub const FORMAT: Format = Format {
    name: "packit",
    title: "PackIt",
    extensions: &[".pit"],
    is_wrapper: false,
    suspects: |head, file| {
        Mark::of(head).is_some_and(|mark| mark != Mark::End)
            || start::may_be_behind_junk(head, file, &FORMAT, is_start)
    },
    confirms: |file| Ok(find(file)?.is_some()),
    parse,
};

const MARK_LEN: u64 = 4;
const END: &[u8] = b"PEnd";
/// A tree and a header in its longest codes take less.
const MAX_CODED_HEADER_LEN: usize = 4 << 10;
/// Each entry that does not end where it should may have cost a pass over the rest of the file.
const MAX_FAULTS: u32 = 100;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Stored,
    Compressed,
    Encrypted,
    End,
}

impl Mark {
    fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [b'P', b'M', b'a', b'g', ..] => Some(Self::Stored),
            [b'P', b'M', b'a', b'4', ..] => Some(Self::Compressed),
            [b'P', b'M', b'a', b'1' | b'2' | b'5' | b'6', ..] => Some(Self::Encrypted),
            _ => bytes.starts_with(END).then_some(Self::End),
        }
    }

    fn at(bytes: &dyn ReadAt, offset: u64) -> Result<Option<Self>> {
        Ok(Self::of(&bytes.read_up_to(offset, MARK_LEN)?))
    }
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    name: [u8; 64],
    /// The type, the creator and the flags.
    finder: [u8; 10],
    locked: U16,
    data_len: U32,
    resource_len: U32,
    created: U32,
    modified: U32,
    crc: U16,
}

struct Entry<'a> {
    header: Header,
    is_compressed: bool,
    /// Just after the signature.
    start: u64,
    scout: Scout<'a>,
}

impl<'a> Entry<'a> {
    fn read(bytes: &'a dyn ReadAt, offset: u64) -> Result<Option<Self>> {
        let Some(mark @ (Mark::Stored | Mark::Compressed)) = Mark::at(bytes, offset)? else {
            return Ok(None);
        };
        let (start, is_compressed) = (offset + MARK_LEN, mark == Mark::Compressed);
        let mut scout = Scout::new(bytes, start, is_compressed);
        let Ok(raw) = split_damage(scout.take::<HEADER_LEN>())? else { return Ok(None) };
        let header: Header = transmute!(raw);
        // A tree of one leaf gives the same byte without end, and takes no input for it.
        let is_plausible = (1..64).contains(&header.name[0]) && raw.iter().any(|&it| it != raw[0]);
        Ok(is_plausible.then_some(Self { header, is_compressed, start, scout }))
    }

    fn is_sound_at(bytes: &'a dyn ReadAt, offset: u64) -> Result<bool> {
        Ok(Self::read(bytes, offset)?.is_some_and(|entry| entry.is_intact()))
    }

    fn is_intact(&self) -> bool {
        self.header.crc == crc16(0, &self.header.as_bytes()[..offset_of!(Header, crc)])
    }

    fn both_len(&self) -> u64 {
        u64::from(self.header.data_len.get()) + u64::from(self.header.resource_len.get())
    }

    /// Where it says that it ends, unless its codes run out first.
    fn measure(&mut self) -> Result<Option<u64>> {
        let len = self.both_len() + CRC_LEN as u64;
        if self.is_compressed {
            Ok(split_damage(self.scout.skip(len))?.ok())
        } else {
            Ok(Some(self.start + HEADER_LEN as u64 + len))
        }
    }

    fn member(&self, end: u64, file: &Candidate<'_>) -> Member {
        let Self { header, is_compressed, .. } = self;
        let (data_len, both_len) = (header.data_len.get().into(), self.both_len());
        let damage = (!self.is_intact()).then(|| problem!("Its header fails its CRC checksum."));
        let fork = |from: u64, to: u64| Fork {
            stored: self.start..end,
            codec: Codec::new(PackedFork {
                is_compressed: *is_compressed,
                place: from..to,
                both_len,
            }),
            len: Some(to - from),
            checksum: None,
            damage: damage.clone(),
        };
        // An empty fork is verified just to be listed, so it leaves the CRC to the other.
        let data = if data_len == 0 && both_len > 0 { Fork::empty() } else { fork(0, data_len) };
        let resource = (both_len > data_len).then(|| fork(data_len, both_len));
        let attributes = Attributes {
            finder: FinderInfo::parse(&header.finder),
            mac_locked: header.locked != 0,
            created: Date::since_1904(header.created.get()),
            modified: Date::since_1904(header.modified.get()),
            ..Attributes::default()
        };
        let name = file.apple_encoding().decode(pascal_string(&header.name).unwrap_or_default());
        Member::at(&name, None, MemberKind::File { data, resource }, attributes)
    }
}

fn is_start(bytes: &[u8]) -> bool {
    let start = || bytes[..bytes.len().min(MAX_CODED_HEADER_LEN)].to_vec();
    Mark::of(bytes).is_some() && Entry::is_sound_at(&start(), 0).unwrap_or(false)
}

fn find(file: &Candidate<'_>) -> Result<Option<u64>> {
    let bytes = file.bytes;
    if Mark::at(bytes, 0)?.is_none() {
        return start::behind_junk(file, &FORMAT, is_start);
    }
    // Where the first header is encrypted or corrupt, the end has to show what this is.
    let has_end = || -> Result<bool> {
        let tail = bytes.read_up_to(bytes.len().saturating_sub(KIB + MARK_LEN), u64::MAX)?;
        Ok(str::from_utf8(&tail).is_err() && memchr::memmem::find(&tail, END).is_some())
    };
    Ok((Entry::is_sound_at(bytes, 0)? || has_end()?).then_some(0))
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let (bytes, mut archive, mut faults) = (file.bytes, Archive::default(), 0);
    let mut offset = find(file)?.ok_or_else(|| problem!("The PackIt header is missing."))?;
    while offset < bytes.len() {
        let mark = Mark::at(bytes, offset)?;
        if mark == Some(Mark::End) {
            archive.frame(offset..offset + MARK_LEN);
            return Ok(archive);
        }
        if faults == MAX_FAULTS {
            archive
                .problems
                .push(problem!("The archive is too damaged to read past offset {offset}."));
        }
        if faults == MAX_FAULTS || archive.refuses_more() {
            archive.frame(offset..bytes.len());
            return Ok(archive);
        }
        let mut entry = Entry::read(bytes, offset)?;
        let end = match entry.as_mut().map(Entry::measure).transpose()?.flatten() {
            Some(end) if Mark::at(bytes, end)?.is_some() => end,
            // A stored entry's length is as good as its header.
            Some(end) if entry.as_ref().is_some_and(|it| it.is_intact() && !it.is_compressed) => {
                end
            }
            _ => {
                faults += 1;
                next_mark(bytes, offset + 1)?
            }
        };
        archive.frame(offset..end);
        match entry {
            Some(entry) => archive.members.push(entry.member(end, file)),
            None if mark == Some(Mark::Encrypted) => archive.note(problem!(
                "The files from offset {offset} to {end} are encrypted, names and all, which is not supported."
            )),
            None => archive.note(problem!(
                "The {} bytes at offset {offset} have no sound header, so any file there is lost.",
                end - offset
            )),
        }
        offset = end;
    }
    archive.note(problem!("The archive is cut short: it lacks the mark that ends it."));
    Ok(archive)
}

/// The offset of the next sound entry, or else of the last end mark, or else the file's length.
fn next_mark(bytes: &dyn ReadAt, from: u64) -> Result<u64> {
    let mut end = bytes.len();
    let entry = junk::find(bytes, from, |offset, there| match Mark::of(there) {
        Some(Mark::Stored | Mark::Compressed) => Entry::is_sound_at(bytes, offset),
        Some(Mark::End) => {
            end = offset;
            Ok(false)
        }
        Some(Mark::Encrypted) | None => Ok(false),
    })?;
    Ok(entry.unwrap_or(end))
}
