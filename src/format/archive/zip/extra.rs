//! The extra fields of a header.

use std::iter;

use zerocopy::little_endian::{U16, U32, U64};

use crate::apple::Date;
use crate::base::bytes::prefix;

const ZIP64: u16 = 0x0001;
const NTFS: u16 = 0x000A;
const PKWARE_UNIX: u16 = 0x000D;
const TIMESTAMP: u16 = 0x5455;
const INFO_ZIP_UNIX: u16 = 0x5855;
const UNICODE_COMMENT: u16 = 0x6375;
const UNICODE_PATH: u16 = 0x7075;

const UNIX_TIME_OF_1601: i64 = -11_644_473_600;
const NTFS_TICKS_PER_SECOND: u64 = 10_000_000;
const MSDOS_DATE_OF_2038: u16 = (2038 - 1980) << 9;

#[derive(Clone, Copy)]
pub struct ExtraFields<'a>(pub &'a [u8]);

impl<'a> ExtraFields<'a> {
    /// Each field's ID and body, up to the first that does not fit.
    fn fields(mut self) -> impl Iterator<Item = (u16, &'a [u8])> {
        iter::from_fn(move || {
            let [id, len]: [U16; 2] = prefix(self.0)?;
            let body;
            (body, self.0) = self.0[4..].split_at_checked(len.get().into())?;
            Some((id.get(), body))
        })
    }

    pub fn field(self, wanted: u16) -> Option<&'a [u8]> {
        self.fields().find_map(|(id, body)| (id == wanted).then_some(body))
    }

    pub fn has_zip64(self) -> bool {
        self.field(ZIP64).is_some()
    }

    /// The length, the stored length and the offset, with ZIP64's value for each that is full.
    pub fn widen(self, narrow: [U32; 3]) -> [u64; 3] {
        let mut wide = self.field(ZIP64).unwrap_or_default().as_chunks().0.iter().copied();
        narrow.map(|value| {
            let wide = if value == u32::MAX { wide.next() } else { None };
            wide.map_or(value.get().into(), u64::from_le_bytes)
        })
    }

    pub fn unicode_path(self, recorded: &[u8]) -> Option<&'a str> {
        self.unicode(UNICODE_PATH, recorded)
    }

    pub fn unicode_comment(self, recorded: &[u8]) -> Option<&'a str> {
        self.unicode(UNICODE_COMMENT, recorded)
    }

    /// The CRC shows whether a program that does not know the field has changed the text since.
    fn unicode(self, id: u16, recorded: &[u8]) -> Option<&'a str> {
        const VERSION: u8 = 1;
        let (crc, text) = self.field(id)?.strip_prefix(&[VERSION])?.split_first_chunk()?;
        let is_current = u32::from_le_bytes(*crc) == crc32fast::hash(recorded);
        str::from_utf8(text).ok().filter(|text| is_current && !text.is_empty())
    }

    /// From the last field that has a time other than zero.
    pub fn modified(self, msdos_date: u16) -> Option<Date> {
        const HAS_MODIFIED: u8 = 1;
        // Only the MS-DOS date tells a time before 1970 from one after 2037.
        let unix = |bytes: &[u8]| {
            let seconds = prefix::<U32>(bytes)?.get();
            let is_late =
                msdos_date >= MSDOS_DATE_OF_2038 && !has_wrapped_year(msdos_date, seconds);
            Date::unix(if is_late { seconds.into() } else { seconds.cast_signed().into() })
        };
        let times = self.fields().filter_map(|field| match field {
            (NTFS, [_, _, _, _, tags @ ..]) => ntfs_modified(ExtraFields(tags)),
            (TIMESTAMP, [flags, times @ ..]) if flags & HAS_MODIFIED != 0 => unix(times),
            (PKWARE_UNIX | INFO_ZIP_UNIX, [_, _, _, _, after_access @ ..]) => unix(after_access),
            _ => None,
        });
        times.last()
    }
}

/// Whether the MS-DOS date is itself a year before 1980, cut to seven bits: 1969 reads as 2097.
fn has_wrapped_year(msdos_date: u16, seconds: u32) -> bool {
    const SECONDS_PER_YEAR: i32 = 31_556_952;
    let signed_year = 1970 + seconds.cast_signed().div_euclid(SECONDS_PER_YEAR);
    (1980 + i32::from(msdos_date >> 9) - 128).abs_diff(signed_year) <= 1
}

fn ntfs_modified(tags: ExtraFields<'_>) -> Option<Date> {
    const TIMES: u16 = 1;
    let [modified, _accessed, _created]: [U64; 3] = prefix(tags.field(TIMES)?)?;
    let seconds = (modified.get() / NTFS_TICKS_PER_SECOND).cast_signed();
    Date::unix(UNIX_TIME_OF_1601 + seconds).filter(|_| seconds != 0)
}
