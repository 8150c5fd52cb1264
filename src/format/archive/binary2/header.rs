//! The header before each file in a Binary II archive.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::apple::{Attributes, Date, Extra, ProdosType};
use crate::base::bytes::{ReadAt, pascal_string, prefix};
use crate::base::encoding::Encoding;
use crate::base::error::Result;
use crate::format::accounting::BLOCK;

const FOLDER_TYPE: u16 = 0x0F;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Header {
    signature: [u8; 3],
    access: u8,
    file_type: u8,
    aux_type: U16,
    storage_type: u8,
    blocks: U16,
    modified: [U16; 2],
    created: [U16; 2],
    signature_end: u8,
    reserved: u8,
    len: [u8; 3],
    name: [u8; 65],
    more_reserved: [u8; 21],
    aux_type_high: U16,
    access_high: u8,
    file_type_high: u8,
    storage_type_high: u8,
    blocks_high: U16,
    len_high: u8,
    disk_space: U32,
    os: u8,
    native_type: U16,
    pub phantom: u8,
    pub data_flags: u8,
    version: u8,
    pub files_to_follow: u8,
}

const _: () = assert!(size_of::<Header>() as u64 == BLOCK);

pub fn has_signature(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\nGL") && bytes.get(18) == Some(&2)
}

/// Whether these bytes, where no header is expected, are one.
pub fn stands_out(bytes: &[u8]) -> bool {
    has_signature(bytes)
        && prefix::<Header>(bytes)
            .is_some_and(|header| header.version <= 1 && !header.pathname().is_empty())
}

impl Header {
    pub fn read(bytes: &dyn ReadAt, offset: u64) -> Result<Option<Self>> {
        let is_valid = |header: &Self| {
            has_signature(header.as_bytes()) && pascal_string(&header.name).is_some()
        };
        Ok(bytes.read(offset)?.filter(is_valid))
    }

    pub fn pathname(&self) -> &[u8] {
        pascal_string(&self.name).unwrap_or_default()
    }

    fn prodos_type(&self) -> ProdosType {
        let aux_high = if self.version == 0 { 0 } else { self.aux_type_high.get() };
        ProdosType::new(
            u16::from_le_bytes([self.file_type, self.file_type_high]),
            join(aux_high, self.aux_type),
        )
    }

    pub fn is_folder(&self) -> bool {
        self.prodos_type().file_type == FOLDER_TYPE
    }

    /// BLU copied a folder's length from the disk, but stored none of its bytes.
    pub fn data_len(&self) -> u64 {
        let [low, middle, high] = self.len;
        if self.is_folder() {
            0
        } else {
            u32::from_le_bytes([low, middle, high, self.len_high]).into()
        }
    }

    /// Version 1 keeps it in the room that a simple, short name leaves.
    fn native_name(&self) -> Option<&[u8]> {
        let has_room =
            self.version > 0 && self.pathname().len() <= 15 && !self.pathname().contains(&b'/');
        pascal_string(&self.name[16..]).filter(|name| has_room && !name.is_empty())
    }

    fn native_os(&self) -> Option<String> {
        let name = match (self.version, self.os) {
            (_, 0) => return None,
            (_, 1) => "DOS 3.3",
            (0, 2) | (1.., 4) => "Pascal",
            (0, 3) | (1.., 8) => "CP/M",
            (0, 4) | (1.., 10) => "MS-DOS",
            (1.., 3) => "DOS 3.2",
            (1.., 5) => "MFS",
            (1.., 6) => "HFS",
            (1.., 7) => "Lisa",
            (1.., 11) => "High Sierra",
            (1.., 12) => "ISO 9660",
            (1.., 13) => "AppleShare",
            (_, code) => return Some(format!("0x{code:02X}")),
        };
        Some(name.to_owned())
    }

    pub fn attributes(&self, encoding: Encoding) -> Attributes {
        let date = |[date, time]: [U16; 2]| Date::prodos(date.get(), time.get());
        let extras = [
            self.native_os().map(Extra::NativeOs),
            (self.native_type != 0).then(|| Extra::NativeType(self.native_type.get())),
            self.native_name()
                .map(|name| Extra::NativeName(encoding.decode_unless_high_ascii(name))),
            (self.data_flags != 0).then_some(Extra::DataFlags(self.data_flags)),
        ];
        Attributes {
            prodos_type: Some(self.prodos_type()),
            access: Some(u16::from_le_bytes([self.access, self.access_high])),
            storage_type: Some(u16::from_le_bytes([self.storage_type, self.storage_type_high])),
            blocks: Some(join(self.blocks_high.get(), self.blocks)),
            created: date(self.created),
            modified: date(self.modified),
            extras: extras.into_iter().flatten().collect(),
            ..Attributes::default()
        }
    }
}

fn join(high: u16, low: U16) -> u32 {
    u32::from(high) << 16 | u32::from(low.get())
}
