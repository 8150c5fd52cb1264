//! The MacBinary header, and how sure one can be that a block is one.

use crc::{Algorithm, Crc, NoTable};
use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::apple::{Attributes, Date, FinderInfo, OsType};
use crate::base::bytes::pascal_string;
use crate::base::encoding::Encoding;
use crate::codec::{Fork, crc16};
use crate::format::accounting::BLOCK;

const VERSION_II: u8 = 129;
const VERSION_III: u8 = 130;
/// Version I allows no longer fork.
const MAX_OLD_FORK_LEN: u32 = 0x7F_FFFF;

/// What a writer may have taken "CRC-16" to mean.
const OTHER_CRCS: [&Algorithm<u16>; 15] = [
    &crc::CRC_16_XMODEM,
    &crc::CRC_16_ARC,
    &crc::CRC_16_CMS,
    &crc::CRC_16_DNP,
    &crc::CRC_16_GENIBUS,
    &crc::CRC_16_GSM,
    &crc::CRC_16_IBM_3740,
    &crc::CRC_16_IBM_SDLC,
    &crc::CRC_16_KERMIT,
    &crc::CRC_16_MAXIM_DOW,
    &crc::CRC_16_MCRF4XX,
    &crc::CRC_16_MODBUS,
    &crc::CRC_16_SPI_FUJITSU,
    &crc::CRC_16_UMTS,
    &crc::CRC_16_USB,
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    File,
    FolderStart,
    FolderEnd,
}

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Header {
    /// Zero, but for 1 in the folder blocks of MacBinary II+.
    old_version: u8,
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
    pub fn name(&self) -> &[u8] {
        pascal_string(&self.name).unwrap_or_default()
    }

    pub fn role(&self) -> Role {
        match (self.old_version, &self.file_type, u32::from_be_bytes(self.creator)) {
            (1, b"fold", 0xFFFF_FFFF) => Role::FolderStart,
            (1, b"fold", 0xFFFF_FFFE) => Role::FolderEnd,
            _ => Role::File,
        }
    }

    fn has_shape(&self) -> bool {
        match self.role() {
            Role::File => self.old_version == 0 && self.second_zero == 0 && !self.name().is_empty(),
            Role::FolderStart => {
                !self.name().is_empty() && self.data_len == 0 && self.resource_len == 0
            }
            Role::FolderEnd => true,
        }
    }

    /// Whether it can be nothing else, at the start of the last `len` bytes of a file.
    pub fn is_sure(&self, len: u64) -> bool {
        let end = self.file_len();
        let fills = (end..=end.next_multiple_of(BLOCK)).contains(&len);
        self.has_shape()
            && (self.role() != Role::File
                || self.is_version_iii()
                || self.has_version() && (self.has_crc() || fills && self.has_other_crc())
                || fills && self.is_plausible())
    }

    /// Whether it is a header if anything else speaks for that.
    pub fn is_possible(&self, len: u64) -> bool {
        self.has_shape() && (self.is_sure(len) || self.is_plausible())
    }

    /// Whether it can be told from junk around it.
    pub fn stands_out(&self) -> bool {
        self.has_shape()
            && (self.role() != Role::File
                || self.has_version() && self.has_crc()
                || self.is_plausible() && self.has_mac_sizes())
    }

    fn is_plausible(&self) -> bool {
        let has_versions = self.has_version() && self.reader_version == VERSION_II;
        self.looks_like_a_mac_file() && (has_versions || self.is_version_i() || self.has_crc())
    }

    /// Whether it has a type, and forks of lengths that its version allows.
    pub fn has_mac_sizes(&self) -> bool {
        let longest = self.data_len.max(self.resource_len).get();
        self.has_version()
            || OsType(self.file_type).is_set() && (1..=MAX_OLD_FORK_LEN).contains(&longest)
    }

    fn has_version(&self) -> bool {
        matches!(self.writer_version, VERSION_II | VERSION_III)
    }

    fn has_crc(&self) -> bool {
        self.crc == crc16(0, &self.as_bytes()[..124])
    }

    fn has_other_crc(&self) -> bool {
        OTHER_CRCS.iter().any(|algorithm| {
            let crc = Crc::<u16, NoTable>::new(algorithm).checksum(&self.as_bytes()[..124]);
            self.crc == crc || self.crc == crc.swap_bytes()
        })
    }

    /// Some writers leave the CRC at zero, and some of version III get it wrong.
    pub fn fails_its_crc(&self) -> bool {
        self.role() == Role::File
            && self.crc != 0
            && !(self.is_version_iii() || self.has_crc() || self.has_other_crc())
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

    /// The secondary header, both forks and the comment, if this header is at `start`.
    pub fn sections(&self, start: u64) -> [Fork; 4] {
        let (secondary_len, comment_len) =
            (self.secondary_header_len.get(), self.comment_len.get());
        let mut end = BLOCK;
        [secondary_len.into(), self.data_len.get(), self.resource_len.get(), comment_len.into()]
            .map(|len| {
                let offset = end.next_multiple_of(BLOCK);
                end = offset + u64::from(len);
                Fork::stored(start + offset, len.into())
            })
    }

    /// From this header's start to its last section's end, without the padding after that.
    pub fn file_len(&self) -> u64 {
        let last = self.sections(0).into_iter().rfind(|section| section.stored_len() > 0);
        last.map_or(BLOCK, |section| section.stored.end)
    }

    /// Reads a name or a comment in the `chosen` encoding, or else as the header suggests.
    pub fn decode(&self, text: &[u8], chosen: Option<Encoding>) -> String {
        if let Some(encoding) = chosen {
            return encoding.decode(text);
        }
        Encoding::for_mac_script(self.script_and_extended_flags[0] & 0x7F)
            .filter(|_| self.is_version_iii())
            .map(|encoding| encoding.decode(text))
            .filter(|decoded| !decoded.contains(char::REPLACEMENT_CHARACTER))
            .unwrap_or_else(|| Encoding::MAC_ROMAN.decode_unless_utf8(text))
    }

    /// All but the name and the comment.
    pub fn attributes(&self) -> Attributes {
        Attributes {
            finder: self.finder_info().filter(|_| self.role() == Role::File),
            mac_protected: self.protected & 1 != 0,
            created: Date::since_1904(self.created.get()),
            modified: Date::since_1904(self.modified.get()),
            ..Attributes::default()
        }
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
