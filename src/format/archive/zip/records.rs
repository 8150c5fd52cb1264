//! ZIP's fixed records, each as it follows its signature.

use zerocopy::little_endian::{U16, U32, U64};
use zerocopy::{FromBytes, Unaligned};

pub type Signature = [u8; 4];

pub const DESCRIPTOR_SIGNATURE: Signature = *b"PK\x07\x08";
/// What starts an archive that was written to be split, whether or not it came to that.
pub const SPLIT_MARKS: [&[u8]; 2] = [&DESCRIPTOR_SIGNATURE, b"PK00"];

pub trait Record: FromBytes + Unaligned + Sized {
    const SIGNATURE: Signature;
    /// With the signature.
    const LEN: u64 = (size_of::<Signature>() + size_of::<Self>()) as u64;
}

/// What a member's local header and its entry in the directory both hold.
#[derive(Clone, Copy, FromBytes, Unaligned)]
#[repr(C)]
pub struct Common {
    pub version_needed: u8,
    _host_needed: u8,
    pub flags: U16,
    pub method: U16,
    pub time: U16,
    pub date: U16,
    pub crc: U32,
    pub stored_len: U32,
    pub len: U32,
    pub name_len: U16,
    pub extra_len: U16,
}

#[derive(FromBytes, Unaligned)]
#[repr(C)]
pub struct LocalHeader(pub Common);

impl Record for LocalHeader {
    const SIGNATURE: Signature = *b"PK\x03\x04";
}

impl LocalHeader {
    /// With the name and the extra fields.
    pub fn whole_len(&self) -> u64 {
        Self::LEN + u64::from(self.0.name_len.get()) + u64::from(self.0.extra_len.get())
    }
}

#[derive(FromBytes, Unaligned)]
#[repr(C)]
pub struct CentralHeader {
    _version_made_by: u8,
    pub host: u8,
    pub common: Common,
    pub comment_len: U16,
    pub disk: U16,
    _internal_attributes: U16,
    pub attributes: U32,
    pub offset: U32,
}

impl Record for CentralHeader {
    const SIGNATURE: Signature = *b"PK\x01\x02";
}

/// It may follow a directory's last entry.
#[derive(FromBytes, Unaligned)]
#[repr(C)]
pub struct DigitalSignature {
    pub len: U16,
}

impl Record for DigitalSignature {
    const SIGNATURE: Signature = *b"PK\x05\x05";
}

#[derive(FromBytes, Unaligned)]
#[repr(C)]
pub struct End64 {
    /// Of all that follows this field.
    pub rest_len: U64,
    _versions: [U16; 2],
    pub disk: U32,
    _directory_disk: U32,
    _count_on_disk: U64,
    pub count: U64,
    pub directory_len: U64,
    pub directory_offset: U64,
}

impl Record for End64 {
    const SIGNATURE: Signature = *b"PK\x06\x06";
}

#[derive(FromBytes, Unaligned)]
#[repr(C)]
pub struct End64Locator {
    _disk: U32,
    pub offset: U64,
    _disk_count: U32,
}

impl Record for End64Locator {
    const SIGNATURE: Signature = *b"PK\x06\x07";
}

#[derive(FromBytes, Unaligned)]
#[repr(C)]
pub struct End {
    pub disk: U16,
    _directory_disk: U16,
    _count_on_disk: U16,
    pub count: U16,
    pub directory_len: U32,
    pub directory_offset: U32,
    pub comment_len: U16,
}

impl Record for End {
    const SIGNATURE: Signature = *b"PK\x05\x06";
}

/// The end of the block that Android puts before the directory to sign a package.
#[derive(FromBytes, Unaligned)]
#[repr(C)]
pub struct SigningFooter {
    /// Of the block, less the copy of this field that starts it.
    pub len: U64,
    pub magic: [u8; 16],
}

impl SigningFooter {
    pub const MAGIC: [u8; 16] = *b"APK Sig Block 42";
}
