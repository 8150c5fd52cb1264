//! ACU, the AppleLink Conversion Utility's archive: a header before each file's two forks.

use std::mem::offset_of;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::apple::{Attributes, Date, ProdosType};
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem};
use crate::codec::squeeze::AcuSqueeze;
use crate::codec::{Checksum, Codec, Fork, crc16};
use crate::format::{Archive, Candidate, Format, Member, MemberKind, junk};

pub const FORMAT: Format = Format {
    name: "acu",
    title: "ACU",
    extensions: &[".acu"],
    is_wrapper: false,
    suspects: |head, _| head.get(4..).is_some_and(|rest| rest.starts_with(SIGNATURE)),
    confirms: |file| ArchiveHeader::read(file.bytes).map(|_| true),
    parse,
};

/// With the version that follows it.
const SIGNATURE: &[u8] = b"fZink\x01";
const STORED: u8 = 0;
const SQUEEZED: u8 = 3;
const FOLDER_STORAGE: u16 = 0x0D;
/// Which bytes of a longer fork ACU's CRC covers is known only where the fork is squeezed.
const MAX_CHECKED_LEN: usize = 256;
/// No ProDOS pathname comes near it.
const MAX_NAME_LEN: u16 = 1024;

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct ArchiveHeader {
    count: U16,
    file_system: U16,
    signature: [u8; 6],
    record_header_len: U16,
    reserved: [u8; 8],
}

impl ArchiveHeader {
    fn read(bytes: &dyn ReadAt) -> Result<Self> {
        let header = bytes.read::<Self>(0)?;
        let header = header.filter(|it| usize::from(it.record_header_len) == size_of::<Header>());
        header.ok_or_else(|| problem!("The ACU header is cut short or invalid.").into())
    }
}

/// Each pair is for the resource fork, and then the data fork.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    methods: [u8; 2],
    crcs: [U16; 2],
    blocks: [U32; 2],
    stored_lens: [U32; 2],
    access: U16,
    file_type: U16,
    aux_type: U32,
    reserved: U16,
    storage_type: U16,
    lens: [U32; 2],
    created: [U16; 2],
    modified: [U16; 2],
    name_len: U16,
    crc: U16,
}

struct Record {
    header: Header,
    pathname: Vec<u8>,
    /// Where its forks start.
    body: u64,
}

impl Header {
    /// Whether these bytes, where no header is expected, are worth a CRC.
    fn is_likely(&self) -> bool {
        self.methods.iter().all(|method| [STORED, SQUEEZED].contains(method))
            && self.reserved == 0
            && (1..=FOLDER_STORAGE).contains(&self.storage_type.get())
            && (1..=64).contains(&self.name_len.get())
    }
}

impl Record {
    /// The record at `start`, if its header passes its CRC.
    fn read(bytes: &dyn ReadAt, start: u64) -> Result<Option<Self>> {
        let header = bytes.read::<Header>(start)?;
        let Some(header) = header.filter(|it| (1..=MAX_NAME_LEN).contains(&it.name_len.get()))
        else {
            return Ok(None);
        };
        let (name_start, name_len) = (start + size_of::<Header>() as u64, header.name_len.into());
        let pathname = bytes.read_up_to(name_start, name_len)?;
        let crc = crc16(crc16(0, &header.as_bytes()[..offset_of!(Header, crc)]), &pathname);
        Ok((header.crc == crc).then_some(Self { header, pathname, body: name_start + name_len }))
    }

    fn end(&self) -> u64 {
        self.body + self.header.stored_lens.map(u64::from).iter().sum::<u64>()
    }

    fn fork(&self, place: usize, start: u64) -> Fork {
        let Header { methods, crcs, stored_lens, lens, .. } = &self.header;
        let (stored_len, len) = (u64::from(stored_lens[place]), u64::from(lens[place]));
        let codec = match methods[place] {
            _ if len == 0 && stored_len == 0 => return Fork::empty(),
            STORED if len == stored_len => Codec::Stored,
            STORED => {
                let problem = problem!("It claims {len} bytes, and has {stored_len} stored.");
                return Fork::unreadable(len, problem);
            }
            SQUEEZED => Codec::new(AcuSqueeze { crc: crcs[place].get() }),
            other => {
                let problem =
                    problem!("It is compressed by method {other}, which is not supported.");
                return Fork::unreadable(len, problem);
            }
        };
        // Starting a CRC from $FFFF, and not from zero, changes it by the CRC of as many zeros.
        let zeros = [0; MAX_CHECKED_LEN].get(..len as usize).filter(|_| codec.is_stored());
        let checksum = zeros.map(|zeros| Checksum::Crc16(crcs[place].get() ^ crc16(0xFFFF, zeros)));
        Fork { stored: start..start + stored_len, codec, len: Some(len), checksum, damage: None }
    }

    fn member(&self, file: &Candidate<'_>) -> Member {
        let header = &self.header;
        let date = |[date, time]: [U16; 2]| Date::prodos(date.get(), time.get());
        let attributes = Attributes {
            prodos_type: Some(ProdosType::new(header.file_type.get(), header.aux_type.get())),
            access: Some(header.access.get()),
            storage_type: Some(header.storage_type.get()),
            blocks: Some(header.blocks[0].get().saturating_add(header.blocks[1].get())),
            created: date(header.created),
            modified: date(header.modified),
            ..Attributes::default()
        };
        let kind = if header.storage_type == FOLDER_STORAGE && self.end() == self.body {
            MemberKind::Folder
        } else {
            let data = self.fork(1, self.body + u64::from(header.stored_lens[0]));
            MemberKind::File { data, resource: Some(self.fork(0, self.body)) }
        };
        let pathname = file.apple_encoding().decode_unless_high_ascii(&self.pathname);
        Member::at(&pathname, Some('/'), kind, attributes)
    }
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let (bytes, mut archive) = (file.bytes, Archive::default());
    let count = usize::from(ArchiveHeader::read(bytes)?.count);
    let mut start = size_of::<ArchiveHeader>() as u64;
    archive.frame(0..start);
    while start < bytes.len() && !archive.refuses_more() {
        if let Some(record) = Record::read(bytes, start)? {
            archive.members.push(record.member(file));
            archive.frame(start..record.end());
            start = record.end();
            continue;
        }
        if archive.members.len() >= count {
            archive.frame(start..start + leftover_len(&archive).min(bytes.len() - start));
            break;
        }
        archive.note(problem!("The header at offset {start} is cut short or fails its CRC."));
        let next = junk::find(bytes, start + 1, |at, there| {
            let is_likely = Header::read_from_prefix(there).is_ok_and(|(it, _)| it.is_likely());
            Ok(is_likely && Record::read(bytes, at)?.is_some())
        })?;
        let next = next.unwrap_or(bytes.len());
        archive.frame(start..next);
        start = next;
    }
    let found = archive.members.len();
    if found < count {
        archive.note(problem!("Only {found} of the archive's {count} files are there."));
    }
    Ok(archive)
}

/// The most that ACU leaves after the last record. It squeezes a fork first, and where that made it
/// longer, stores it over the attempt: by a tree, and by at most as much again.
fn leftover_len(archive: &Archive) -> u64 {
    const MAX_TREE_LEN: u64 = 2 + 4 * 257;
    let forks = archive.members.iter().flat_map(|member| member.kind.forks());
    let stored = forks.filter(|fork| fork.codec.is_stored()).map(Fork::stored_len);
    stored.filter(|&len| len > 0).max().map_or(0, |len| MAX_TREE_LEN + len)
}
