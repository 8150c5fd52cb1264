//! NuFX, ShrinkIt's archive: a master header, then records that are made of threads.

mod record;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::base::error::{Result, problem};
use crate::base::limits::MAX_MEMBERS;
use crate::codec::crc16;
use crate::format::member::too_many_members;
use crate::format::{Archive, Candidate, Format};
use record::Record;

pub const FORMAT: Format = Format {
    name: "nufx",
    title: "NuFX",
    extensions: &[".shk", ".sdk", ".sea"],
    is_wrapper: false,
    suspects: |head, _| head.starts_with(SIGNATURE) || head.starts_with(EXTRACTOR_SIGNATURE),
    confirms: |file| Ok(Master::find(file)?.is_some()),
    parse: |file| {
        let mut archive = parse(file)?;
        archive.frame(0..file.bytes.len());
        Ok(archive)
    },
};

const SIGNATURE: &[u8] = b"N\xF5F\xE9l\xE5";
/// A .SEA file begins with GS/ShrinkIt's extractor, which is always the same.
const EXTRACTOR_SIGNATURE: &[u8] = &[0xA2, 0x2E, 0x00];
const EXTRACTOR_LEN: u64 = 12_005;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Master {
    signature: [u8; 6],
    crc: U16,
    record_count: U32,
    dates_version_and_length: [u8; 36],
}

impl Master {
    /// The master header, and where the first record starts.
    fn find(file: &Candidate<'_>) -> Result<Option<(Self, u64)>> {
        for offset in [0, EXTRACTOR_LEN] {
            if file.bytes.read_up_to(offset, SIGNATURE.len() as u64)? == SIGNATURE {
                let master: Self = file
                    .bytes
                    .read(offset)?
                    .ok_or_else(|| problem!("The NuFX master header is cut short."))?;
                if master.record_count().is_some_and(|count| count > MAX_MEMBERS) {
                    return Err(too_many_members().into());
                }
                return Ok(Some((master, offset + size_of::<Self>() as u64)));
            }
        }
        Ok(None)
    }

    /// The number of records, if the header's CRC vouches for it.
    fn record_count(&self) -> Option<usize> {
        (self.crc == crc16(0, &self.as_bytes()[8..])).then(|| self.record_count.get() as usize)
    }
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let (master, mut offset) =
        Master::find(file)?.ok_or_else(|| problem!("The NuFX master header is missing."))?;
    let mut archive = Archive::default();
    let count = master.record_count();
    if count.is_none() {
        archive.problems.push(problem!("The NuFX master header fails its CRC checksum."));
    }
    for number in 1..=count.unwrap_or(MAX_MEMBERS) {
        let Some(record) = Record::read(file.bytes, offset)? else {
            archive.problems.extend(count.map(|count| {
                problem!("Record {number} of {count} is missing, cut short or corrupt, so the archive ends there.")
            }));
            break;
        };
        offset = record.end();
        archive.members.extend(record.into_member(file)?);
    }
    Ok(archive)
}
