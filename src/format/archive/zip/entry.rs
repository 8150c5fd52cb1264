//! A member's header, from the directory or from beside its bytes.

use zerocopy::little_endian::U32;

use super::data::Data;
use super::extra::ExtraFields;
use super::reader::Reader;
use super::records::{CentralHeader, Common, LocalHeader, Record};
use crate::apple::{Attributes, Date};
use crate::base::encoding::Encoding;
use crate::base::error::Result;
use crate::base::text;
use crate::codec::Fork;
use crate::format::{Member, MemberKind};

const MSDOS_FOLDER: u32 = 0x10;

/// The system that wrote an entry, which gives its name and attributes their meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Host {
    MsDos,
    Amiga,
    Unix,
    Macintosh,
    MacOsX,
    Other,
}

impl Host {
    fn numbered(number: u8) -> Self {
        match number {
            // FAT, NTFS and VFAT. Info-ZIP gives Windows NT the number that PKWARE gives MVS.
            0 | 10 | 11 | 14 => Self::MsDos,
            1 => Self::Amiga,
            3 => Self::Unix,
            7 => Self::Macintosh,
            19 => Self::MacOsX,
            _ => Self::Other,
        }
    }

    /// Of text that is not UTF-8.
    pub fn encoding(self) -> Encoding {
        match self {
            Self::Macintosh | Self::MacOsX => Encoding::MAC_ROMAN,
            Self::Amiga => Encoding::Standard(encoding_rs::WINDOWS_1252),
            Self::MsDos | Self::Unix | Self::Other => Encoding::Cp437,
        }
    }
}

pub struct Entry<'a> {
    /// In the directory, its offset is still as recorded.
    pub data: Data,
    pub host: Host,
    /// The part of a split archive that it starts in.
    pub disk: u16,
    /// Where the header ends.
    pub end: u64,
    pub name: &'a [u8],
    common: Common,
    attributes: u32,
    pub extra: ExtraFields<'a>,
    comment: &'a [u8],
}

impl<'a> Entry<'a> {
    pub fn central(reader: &'a mut Reader<'_>, at: u64) -> Result<Option<Self>> {
        let Some(header) = reader.record::<CentralHeader>(at)? else {
            return Ok(None);
        };
        let start = at + CentralHeader::LEN;
        let entry =
            Self::read(reader, start, header.common, header.comment_len.get(), header.offset)?;
        Ok(entry.map(|entry| Self {
            host: Host::numbered(header.host),
            disk: header.disk.get(),
            attributes: header.attributes.get(),
            ..entry
        }))
    }

    pub fn local(reader: &'a mut Reader<'_>, at: u64) -> Result<Option<Self>> {
        let Some(LocalHeader(common)) = reader.record(at)? else {
            return Ok(None);
        };
        let entry = Self::read(reader, at + LocalHeader::LEN, common, 0, U32::ZERO)?;
        Ok(entry.map(|entry| Self { data: Data { offset: at, ..entry.data }, ..entry }))
    }

    /// Reads the parts of varying length, which begin at `start`.
    fn read(
        reader: &'a mut Reader<'_>,
        start: u64,
        common: Common,
        comment_len: u16,
        offset: U32,
    ) -> Result<Option<Self>> {
        let [name_len, extra_len, comment_len] =
            [common.name_len.get(), common.extra_len.get(), comment_len].map(usize::from);
        let whole_len = (name_len + extra_len + comment_len) as u64;
        let bytes = reader.get(start, whole_len)?;
        if (bytes.len() as u64) < whole_len {
            return Ok(None);
        }
        let (name, rest) = bytes.split_at(name_len);
        let (extra, comment) = rest.split_at(extra_len);
        let extra = ExtraFields(extra);
        let [len, stored_len, offset] = extra.widen([common.len, common.stored_len, offset]);
        let data = Data {
            offset,
            stored_len,
            len,
            crc: common.crc.get(),
            name_crc: crc32fast::hash(name),
            method: common.method.get(),
            flags: common.flags.get(),
            is_zip64: extra.has_zip64(),
        };
        let (host, end) = (Host::Other, start + whole_len);
        Ok(Some(Self { data, host, disk: 0, end, name, common, attributes: 0, extra, comment }))
    }

    /// The member, with an empty fork for [`set_fork`] to replace.
    pub fn member(&self, encoding: Option<Encoding>) -> Member {
        let encoding = encoding.unwrap_or(self.host.encoding());
        let decode = |recorded, unicode: Option<&str>| {
            unicode.map_or_else(|| encoding.decode_unless_utf8(recorded), str::to_owned)
        };
        let pathname = decode(self.name, self.extra.unicode_path(self.name));
        let is_from_msdos = self.host == Host::MsDos;
        let separator = if is_from_msdos && !pathname.contains('/') { '\\' } else { '/' };
        let (date, time) = (self.common.date.get(), self.common.time.get());
        let attributes = Attributes {
            modified: self.extra.modified(date).or_else(|| Date::msdos(date, time)),
            msdos: Some(self.attributes as u16).filter(|&bits| is_from_msdos && bits != 0),
            comment: text::comment(&decode(self.comment, self.extra.unicode_comment(self.comment))),
            ..Attributes::default()
        };
        let is_folder = pathname.ends_with(separator)
            || match self.unix_type() {
                Some(unix_type) => unix_type == libc::S_IFDIR,
                None => self.attributes & MSDOS_FOLDER != 0,
            };
        // A folder that has bytes is shown as a file, so that they are not lost.
        let kind = if is_folder && self.data.is_empty() {
            MemberKind::Folder
        } else if self.unix_type() == Some(libc::S_IFLNK) {
            MemberKind::Link(Fork::empty())
        } else {
            MemberKind::File { data: Fork::empty(), resource: None }
        };
        Member::at(&pathname, Some(separator), kind, attributes)
    }

    fn unix_type(&self) -> Option<u32> {
        let unix_type = self.attributes >> 16 & libc::S_IFMT;
        (matches!(self.host, Host::Unix | Host::MacOsX) && unix_type != 0).then_some(unix_type)
    }
}

pub fn set_fork(member: &mut Member, fork: Fork) {
    if let MemberKind::File { data, .. } | MemberKind::Link(data) = &mut member.kind {
        *data = fork;
    }
}
