//! The ATTR block, in which macOS appends extended attributes to the Finder information.

use zerocopy::FromBytes;
use zerocopy::big_endian::{U16, U32};

use crate::apple::{Blob, Extra};
use crate::base::bytes::prefix;
use crate::base::error::{Problem, problem};
use crate::base::limits::{MAX_HEADER_ATTRIBUTES, XATTR_SIZE_MAX};
use crate::base::text::before_nul;

#[derive(FromBytes)]
#[repr(C)]
struct Header {
    finder_info: [u8; 34],
    magic: [u8; 4],
    totals: [u8; 30],
    record_count: U16,
}

#[derive(FromBytes)]
#[repr(C)]
struct Record {
    /// From the start of the file.
    value_offset: U32,
    value_len: U32,
    flags: U16,
    name_len: u8,
}

fn header(entry: &[u8]) -> Option<Header> {
    prefix::<Header>(entry).filter(|header| &header.magic == b"ATTR")
}

pub fn is_in(entry: &[u8]) -> bool {
    header(entry).is_some()
}

/// Appends the attributes in `entry`, which lies at `entry_offset`, up to the first bad one.
pub fn read(entry: &[u8], entry_offset: u64, extras: &mut Vec<Extra>) -> Result<(), Problem> {
    let Some(header) = header(entry) else {
        return Ok(());
    };
    let mut at = size_of::<Header>();
    // Values may overlap, so a small block can name any amount.
    let mut allowance = MAX_HEADER_ATTRIBUTES as usize;
    let mut longest = 0;
    let mut next = || {
        let record: Record = prefix(entry.get(at..)?)?;
        let name = entry.get(at + size_of::<Record>()..)?.get(..record.name_len.into())?;
        at += (size_of::<Record>() + name.len()).next_multiple_of(4);
        let value = match record.value_len.get() as usize {
            0 => &[],
            len => {
                let start = u64::from(record.value_offset.get()).checked_sub(entry_offset)?;
                entry.get(start as usize..)?.get(..len)?
            }
        };
        longest = longest.max(value.len() as u64);
        allowance = allowance.checked_sub(value.len())?;
        let name = Some(before_nul(name)).filter(|name| !name.is_empty())?;
        Some(Extra::MacOs(name.to_vec(), Blob::Bytes(value.to_vec())))
    };
    for _ in 0..header.record_count.get() {
        extras.push(
            next().ok_or_else(|| problem!("The block of macOS extended attributes is corrupt."))?,
        );
    }
    if longest > XATTR_SIZE_MAX {
        return Err(problem!("A macOS extended attribute is over the 64 KiB that Linux allows."));
    }
    Ok(())
}
