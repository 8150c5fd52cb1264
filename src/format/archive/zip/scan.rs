//! Reads members from their local headers alone, where no directory leads to them.

use std::ops::Range;

use zerocopy::little_endian::{U32, U64};

use super::data::Data;
use super::entry::Entry;
use super::reader::Reader;
use super::records::{CentralHeader, DESCRIPTOR_SIGNATURE, LocalHeader, Record};
use crate::base::bytes::prefix;
use crate::base::error::Result;

const MAX_VERSION: u8 = 63;
const MAX_METHOD: u16 = 99;
const MAX_NAME_LEN: u16 = 4096;

pub struct LooseMember {
    pub data: Data,
    /// Where its bytes start.
    pub start: u64,
    /// Where they and their descriptor end, unless the descriptor never comes.
    pub end: Option<u64>,
    /// Android's tools fill holes with empty members that have no name.
    pub is_filler: bool,
}

impl LooseMember {
    /// The member at `at`, unless its header looks like a signature that other bytes happen to have.
    pub fn read(reader: &mut Reader<'_>, at: u64, limit: u64) -> Result<Option<Self>> {
        let Some(LocalHeader(header)) = reader.record(at)? else {
            return Ok(None);
        };
        let name_len = header.name_len.get();
        let is_filler = name_len == 0 && header.stored_len == 0 && header.crc == 0;
        let is_plausible = header.version_needed <= MAX_VERSION
            && header.method.get() <= MAX_METHOD
            && (is_filler || (1..=MAX_NAME_LEN).contains(&name_len))
            && at + LocalHeader(header).whole_len() <= limit
            && !reader.get(at + LocalHeader::LEN, name_len.into())?.contains(&0);
        if !is_plausible {
            return Ok(None);
        }
        let Some(Entry { mut data, end: start, .. }) = Entry::local(reader, at)? else {
            return Ok(None);
        };
        let end = if !data.has_descriptor() || is_filler {
            Some(data.stored(start).end)
        } else if let Some(descriptor) = Descriptor::find(reader, start..limit)? {
            (data.crc, data.len) = (descriptor.crc, descriptor.len);
            data.stored_len = descriptor.place.start - start;
            Some(descriptor.place.end)
        } else {
            None
        };
        Ok(Some(Self { data, start, end, is_filler }))
    }
}

/// What follows a member whose writer could not go back to its header.
pub struct Descriptor {
    pub place: Range<u64>,
    pub crc: u32,
    len: u64,
}

impl Descriptor {
    /// Of those without a signature, with sizes of 32 and of 64 bits.
    const BARE_LENS: [u64; 2] = [12, 20];
    const MAX_LEN: u64 = 24;

    /// The one that follows `stored`, if it agrees on their length.
    pub fn after(reader: &mut Reader<'_>, stored: Range<u64>) -> Result<Option<Self>> {
        let stored_len = stored.end - stored.start;
        let bytes = reader.get(stored.end, Self::MAX_LEN)?;
        let body = bytes.strip_prefix(&DESCRIPTOR_SIGNATURE).unwrap_or(bytes);
        let Some([crc, narrow_stored_len, narrow_len]) = prefix::<[U32; 3]>(body) else {
            return Ok(None);
        };
        let [narrow, wide] = Self::BARE_LENS;
        let next = &body[narrow as usize..];
        let is_before_header = next.starts_with(&LocalHeader::SIGNATURE)
            || next.starts_with(&CentralHeader::SIGNATURE);
        let (len, body_len) = match prefix::<[U64; 2]>(&body[size_of::<U32>()..]) {
            Some([found, len]) if found == stored_len && !is_before_header => (len.get(), wide),
            _ if narrow_stored_len == stored_len as u32 => (narrow_len.get().into(), narrow),
            _ => return Ok(None),
        };
        let end = stored.end + (bytes.len() - body.len()) as u64 + body_len;
        Ok(Some(Self { place: stored.end..end, crc: crc.get(), len }))
    }

    /// The first in `range` that gives its own distance from the start.
    fn find(reader: &mut Reader<'_>, range: Range<u64>) -> Result<Option<Self>> {
        let signatures = [DESCRIPTOR_SIGNATURE, LocalHeader::SIGNATURE, CentralHeader::SIGNATURE];
        let mut position = range.start;
        // A header at the very end of the range still shows where a bare descriptor is.
        while let Some((at, signature)) = reader.find(position..range.end + 1, &signatures)? {
            let is_signed = signature == DESCRIPTOR_SIGNATURE;
            for back in if is_signed { &[0][..] } else { &Self::BARE_LENS } {
                if at >= range.start + back
                    && let Some(found) = Self::after(reader, range.start..at - back)?
                    && (is_signed || found.place.end == at)
                {
                    return Ok(Some(found));
                }
            }
            position = at + 1;
        }
        Ok(None)
    }
}
