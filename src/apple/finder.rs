//! The Macintosh Finder's record of a file.

use std::fmt;

use crate::base::encoding::Encoding;
use crate::base::text::printable;

/// A four-character type or creator code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OsType(pub [u8; 4]);

impl OsType {
    pub const PRODOS: Self = Self(*b"pdos");

    pub fn is_set(self) -> bool {
        self.0 != [0; 4]
    }

    pub fn is_printable(self) -> bool {
        !self.0.iter().any(u8::is_ascii_control)
    }
}

impl fmt::Display for OsType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&Encoding::MAC_ROMAN.decode(&self.0)))
    }
}

/// `FInfo` followed by `FXInfo`, 16 bytes each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FinderInfo(pub [u8; 32]);

impl FinderInfo {
    /// Reads as much as there is. All zeros is how every writer says "none".
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let mut info = Self::default();
        let len = bytes.len().min(info.0.len());
        info.0[..len].copy_from_slice(&bytes[..len]);
        (info != Self::default()).then_some(info)
    }

    /// Reads a GS/OS option list, which begins with Finder information on some file systems.
    pub fn from_option_list(file_system: u16, list: &[u8]) -> Option<Self> {
        const PRODOS: u16 = 1;
        const HFS: u16 = 6;
        const APPLESHARE: u16 = 13;
        let plausible = matches!(file_system, PRODOS | HFS | APPLESHARE) && list.len() >= 16;
        Self::parse(list).filter(|info| plausible && info.creator().is_set())
    }

    pub fn file_type(self) -> OsType {
        OsType([self.0[0], self.0[1], self.0[2], self.0[3]])
    }

    pub fn creator(self) -> OsType {
        OsType([self.0[4], self.0[5], self.0[6], self.0[7]])
    }

    pub fn flags(self) -> u16 {
        u16::from_be_bytes([self.0[8], self.0[9]])
    }

    pub fn has_type(self) -> bool {
        self.file_type().is_set() || self.creator().is_set()
    }

    #[must_use]
    pub fn with_type(mut self, file_type: OsType, creator: OsType) -> Self {
        self.0[..4].copy_from_slice(&file_type.0);
        self.0[4..8].copy_from_slice(&creator.0);
        self
    }
}
