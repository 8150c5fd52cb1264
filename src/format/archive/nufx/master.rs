//! The header of a whole NuFX archive.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::base::error::{Problem, problem};
use crate::codec::crc16;

pub const SIGNATURE: &[u8] = b"N\xF5F\xE9l\xE5";

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Master {
    signature: [u8; 6],
    crc: U16,
    record_count: U32,
    created: [u8; 8],
    modified: [u8; 8],
    version: U16,
    reserved: [u8; 8],
    /// From version 1 on.
    archive_len: U32,
    more_reserved: [u8; 6],
}

impl Master {
    pub fn is_intact(&self) -> bool {
        self.signature == SIGNATURE && self.crc == crc16(0, &self.as_bytes()[8..])
    }

    /// The number of records, if the header's CRC vouches for it.
    pub fn record_count(&self) -> Option<usize> {
        self.is_intact().then(|| self.record_count.get() as usize)
    }

    /// What is wrong, given the records that were `found` and the `room` that the archive has.
    pub fn disagreement(&self, found: usize, room: Option<u64>) -> Option<Problem> {
        let Some(count) = self.record_count() else {
            return Some(problem!("The NuFX master header fails its CRC checksum."));
        };
        let len = if self.version == 0 { 0 } else { self.archive_len.get() };
        if found < count {
            Some(problem!(
                "The archive has {found} of its {count} records: the rest are missing, cut short or corrupt."
            ))
        } else if found > count {
            Some(problem!(
                "The master header counts {count} of the {found} records, so the archive may be unfinished."
            ))
        } else {
            // A length in the wrong byte order is no loss.
            let room =
                room.filter(|&room| room < u64::from(len) && room != u64::from(len.swap_bytes()))?;
            Some(problem!("The archive is cut short: it has {room} of its {len} bytes."))
        }
    }
}
