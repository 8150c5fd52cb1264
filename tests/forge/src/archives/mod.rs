//! ACU, BinSCII and the other small formats.

pub mod acu;
pub mod binscii;
pub mod mac_zip;

/// 1990-03-04 12:30, as ProDOS packs it.
const PRODOS_DATE: [u8; 4] = [0x64, 0xB4, 30, 12];
