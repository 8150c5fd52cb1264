//! MacBinary I, II and III: a 128-byte header, then each fork padded to a multiple of that.

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::apple::{Attributes, Date, FinderInfo, OsType};
use crate::base::bytes::{pascal_string, prefix};
use crate::base::error::{Result, problem};
use crate::base::text::{self, before_nul};
use crate::codec::{Fork, crc16};
use crate::format::{Archive, Candidate, Format};

pub const FORMAT: Format = Format {
    name: "macbinary",
    title: "MacBinary",
    extensions: &[".bin"],
    is_wrapper: true,
    suspects: |head, file| {
        prefix::<Header>(head).is_some_and(|header| header.is_valid(file.bytes.len()))
    },
    confirms: |_| Ok(true),
    parse: |file| {
        let mut archive = parse(file)?;
        archive.frame(0..file.bytes.len());
        Ok(archive)
    },
};

const BLOCK: u64 = 128;
const VERSION_II: u8 = 129;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    zero: u8,
    name: [u8; 64],
    file_type: [u8; 4],
    creator: [u8; 4],
    flags_high: u8,
    second_zero: u8,
    position_and_folder: [u8; 6],
    protected: u8,
    third_zero: u8,
    data_len: U32,
    resource_len: U32,
    created: U32,
    modified: U32,
    comment_len: U16,
    flags_low: u8,
    signature: [u8; 4],
    script_and_extended_flags: [u8; 2],
    unused: [u8; 12],
    secondary_header_len: U16,
    writer_version: u8,
    reader_version: u8,
    crc: U16,
    computer: [u8; 2],
}

const _: () = assert!(size_of::<Header>() as u64 == BLOCK);

impl Header {
    fn name(&self) -> &[u8] {
        pascal_string(&self.name).unwrap_or_default()
    }

    fn is_valid(&self, file_len: u64) -> bool {
        if self.zero != 0 || self.second_zero != 0 || self.name().is_empty() {
            return false;
        }
        let has_crc = || self.crc == crc16(0, &self.as_bytes()[..124]);
        let has_version = (VERSION_II..=VERSION_II + 1).contains(&self.writer_version);
        self.is_version_iii()
            || (has_version && has_crc())
            || (self.fills(file_len)
                && self.looks_like_a_mac_file()
                && (has_crc() || self.is_version_i()))
    }

    fn is_version_iii(&self) -> bool {
        &self.signature == b"mBIN"
    }

    fn is_version_i(&self) -> bool {
        self.as_bytes()[101..126].iter().all(|&byte| byte == 0)
    }

    /// With no signature to go by, everything else has to be just so.
    fn looks_like_a_mac_file(&self) -> bool {
        let name = self.name().strip_suffix(b"\r").unwrap_or(self.name());
        let codes = [OsType(self.file_type), OsType(self.creator)];
        let is_typed = codes[1] == OsType::PRODOS
            || codes[0].is_printable() && (codes[1].is_printable() || !codes[1].is_set());
        let is_plainly_untyped = !codes.iter().any(|code| code.is_set())
            && self.name[1 + self.name().len()..].iter().all(|&byte| byte == 0)
            && self.data_len != 0
            && self.modified != 0;
        self.third_zero == 0
            && self.protected <= 1
            && !name.iter().any(|&byte| byte.is_ascii_control() || byte == b':')
            && (is_typed || is_plainly_untyped)
    }

    /// The data fork, the resource fork and the comment.
    fn sections(&self) -> [Fork; 3] {
        let mut end = BLOCK + u64::from(self.secondary_header_len.get());
        [self.data_len.get(), self.resource_len.get(), self.comment_len.get().into()].map(|len| {
            let section = Fork::stored(end.next_multiple_of(BLOCK), len.into());
            end = section.stored.end;
            section
        })
    }

    /// Whether the sections account for the whole file, padded at the end or not.
    fn fills(&self, file_len: u64) -> bool {
        let sections = self.sections();
        let last = sections.iter().rfind(|section| section.stored_len() > 0);
        let end = last.map_or(BLOCK, |section| section.stored.end);
        (end..=end.next_multiple_of(BLOCK)).contains(&file_len)
    }

    fn finder_info(&self) -> Option<FinderInfo> {
        let mut info = [0; 32];
        info[..16].copy_from_slice(&self.as_bytes()[65..81]);
        info[9] = self.flags_low;
        if self.is_version_iii() {
            info[24..26].copy_from_slice(&self.script_and_extended_flags);
        }
        FinderInfo::parse(&info)
    }
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let header: Header =
        file.bytes.read(0)?.ok_or_else(|| problem!("The MacBinary header is cut short."))?;
    let encoding = file.apple_encoding();
    let [data, resource, comment] = header.sections();
    let comment_bytes = file.bytes.read_up_to(comment.stored.start, comment.stored_len())?;
    let comment_is_whole = comment_bytes.len() as u64 == comment.stored_len();
    let attributes = Attributes {
        name: Some(encoding.decode(header.name()).into()),
        finder: header.finder_info(),
        mac_protected: header.protected & 1 != 0,
        created: Date::since_1904(header.created.get()),
        modified: Date::since_1904(header.modified.get()),
        comment: text::comment(&encoding.decode(before_nul(&comment_bytes)))
            .filter(|_| comment_is_whole),
        ..Attributes::default()
    };
    let mut archive = Archive::wrapper(data, Some(resource), attributes);
    archive.problems.extend((!comment_is_whole).then(|| problem!("The comment is cut short.")));
    Ok(archive)
}
