//! Finds a directory from its end record, and works out what its offsets count from.

use std::ops::Range;

use memchr::memmem;

use super::entry::Entry;
use super::reader::Reader;
use super::records::{CentralHeader, End, End64, End64Locator, Record};
use super::wrap::{self, WRAP};
use crate::base::error::Result;
use crate::base::limits::{KIB, MIB};

/// How far from an end of the file the first record is looked for.
pub const SEARCH_LEN: u64 = MIB;
/// Enough to find the end record of nearly every archive.
const FIRST_SEARCH_LEN: u64 = 4 * KIB;

pub struct Directory {
    pub entries: Range<u64>,
    /// The number of entries, which without ZIP64 may have wrapped.
    pub count: u64,
    /// Which part of a split archive this is.
    pub disk: u32,
    /// ZIP64's end record.
    pub end64: Option<Range<u64>>,
    /// ZIP64's locator, the end record, and the comment.
    pub end: Range<u64>,
    pub comment: Range<u64>,
    /// Where its offsets count from. That is before the file if the front has been lost.
    base: i128,
}

impl Directory {
    /// The one nearest the end of the file.
    pub fn last(reader: &mut Reader<'_>) -> Result<Option<Self>> {
        let file_len = reader.bytes.len();
        for search_len in [FIRST_SEARCH_LEN, SEARCH_LEN] {
            let start = file_len.saturating_sub(search_len);
            let tail = reader.get(start, search_len)?;
            let marks: Vec<_> = memmem::rfind_iter(tail, &End::SIGNATURE).collect();
            for mark in marks {
                if let Some(directory) = Self::ending_at(reader, start + mark as u64, 0)? {
                    return Ok(Some(directory));
                }
            }
        }
        Ok(None)
    }

    /// The directory whose end record is at `at`, if there is one and it starts at `floor` or later.
    pub fn ending_at(reader: &mut Reader<'_>, at: u64, floor: u64) -> Result<Option<Self>> {
        let Some(end) = reader.record::<End>(at)? else {
            return Ok(None);
        };
        let comment_start = at + End::LEN;
        let comment_end = reader.bytes.len().min(comment_start + u64::from(end.comment_len.get()));
        let mut directory = Self {
            entries: at..at,
            count: end.count.get().into(),
            disk: end.disk.get().into(),
            end64: None,
            end: at..comment_end,
            comment: comment_start..comment_end,
            base: 0,
        };
        let (mut len, mut offset) =
            (end.directory_len.get().into(), end.directory_offset.get().into());
        if let Some((place, end)) = find_end64(reader, at)? {
            (len, offset) = (end.directory_len.get(), end.directory_offset.get());
            (directory.count, directory.disk) = (end.count.get(), end.disk.get());
            directory.end.start -= End64Locator::LEN;
            directory.entries = place.start..place.start;
            directory.end64 = Some(place);
        }
        let limit = directory.entries.end;
        if len == 0 && directory.count == 0 {
            directory.base = i128::from(limit) - i128::from(offset);
            return Ok((directory.base >= 0).then_some(directory));
        }
        // Junk in front makes the offset wrong, and junk before the end record the length.
        let mut is_found = false;
        for start in [limit.checked_sub(len), Some(offset)].into_iter().flatten() {
            if (floor..limit).contains(&start) && reader.record::<CentralHeader>(start)?.is_some() {
                (directory.entries.start, is_found) = (start, true);
                directory.find_base(reader, offset)?;
                // If the entries' offsets are right as they are, so may the directory's be.
                if directory.base != 0 || start == offset {
                    break;
                }
            }
        }
        Ok(is_found.then_some(directory))
    }

    /// Of the bases that would explain where the directory is, takes the one that leads from its
    /// first entry to that member's header.
    fn find_base(&mut self, reader: &mut Reader<'_>, offset: u64) -> Result<()> {
        let shift = i128::from(self.entries.start) - i128::from(offset);
        if shift != 0
            && let Some(first) = Entry::central(reader, self.entries.start)?.map(|entry| entry.data)
        {
            for base in [shift % i128::from(WRAP), shift, 0] {
                self.base = base;
                if wrap::has_header_at(reader, self.locate(first.offset), &first)? {
                    return Ok(());
                }
            }
        }
        self.base = shift;
        Ok(())
    }

    /// Where a recorded offset leads. One that leads out of the file gives its greatest offset.
    pub fn locate(&self, offset: u64) -> u64 {
        u64::try_from(self.base + i128::from(offset)).unwrap_or(u64::MAX)
    }

    /// Where its archive starts.
    pub fn start(&self) -> u64 {
        u64::try_from(self.base).unwrap_or(0)
    }

    /// Whether its archive is too large for the numbers that it has.
    pub fn wraps(&self) -> bool {
        self.end64.is_none() && self.entries.start - self.start() >= WRAP
    }
}

fn find_end64(reader: &mut Reader<'_>, end_at: u64) -> Result<Option<(Range<u64>, End64)>> {
    /// The signature and the length.
    const UNCOUNTED_LEN: u64 = 12;
    let Some(limit) = end_at.checked_sub(End64Locator::LEN) else {
        return Ok(None);
    };
    let Some(locator) = reader.record::<End64Locator>(limit)? else {
        return Ok(None);
    };
    for start in [limit.saturating_sub(End64::LEN), locator.offset.get()] {
        if start < limit
            && let Some(record) = reader.record::<End64>(start)?
        {
            let end = record.rest_len.get().saturating_add(start + UNCOUNTED_LEN);
            return Ok(Some((start..end.max(start + End64::LEN).min(limit), record)));
        }
    }
    Ok(None)
}
