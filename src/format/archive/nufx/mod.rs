//! NuFX, ShrinkIt's archive: a master header, then records that are made of threads.

mod master;
mod record;
mod thread;

use crate::base::bytes::{ReadAt, prefix};
use crate::base::error::{Result, problem};
use crate::base::limits::MAX_MEMBERS;
use crate::format::member::too_many_members;
use crate::format::{Archive, Candidate, Format, accounting, junk};
use master::Master;
use record::Record;

pub const FORMAT: Format = Format {
    name: "nufx",
    title: "NuFX",
    extensions: &[".shk", ".sdk", ".sea"],
    is_wrapper: false,
    suspects: |head, _| {
        head.starts_with(master::SIGNATURE) || head.starts_with(EXTRACTOR_SIGNATURE)
    },
    confirms: |file| Ok(first_master(file.bytes)?.is_some()),
    parse,
};

/// A .SEA file begins with GS/ShrinkIt's extractor, which is always the same.
const EXTRACTOR_SIGNATURE: &[u8] = &[0xA2, 0x2E, 0x00];
const EXTRACTOR_LEN: u64 = 12_005;
/// Each false signature in junk costs a CRC, so a search gives up after this many.
const MAX_FALSE_RECORDS: u32 = 1000;

pub fn is_start(bytes: &[u8], _: u64) -> bool {
    bytes.starts_with(master::SIGNATURE) && prefix(bytes).is_some_and(|it: Master| it.is_intact())
}

/// The master header at the start or after an extractor, and where it is.
fn first_master(bytes: &dyn ReadAt) -> Result<Option<(Master, u64)>> {
    let has_extractor = bytes.read_up_to(0, 3)? == EXTRACTOR_SIGNATURE;
    let offset = if has_extractor { EXTRACTOR_LEN } else { 0 };
    if bytes.read_up_to(offset, master::SIGNATURE.len() as u64)? != master::SIGNATURE {
        return Ok(None);
    }
    let master: Master =
        bytes.read(offset)?.ok_or_else(|| problem!("The NuFX master header is cut short."))?;
    if master.record_count().is_some_and(|count| count > MAX_MEMBERS) {
        return Err(too_many_members().into());
    }
    Ok(Some((master, offset)))
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let mut walk = Walk { file, archive: Archive::default(), false_records: 0 };
    let (mut master, mut start) = if let Some((master, extractor_len)) = first_master(file.bytes)? {
        walk.archive.frame(0..extractor_len);
        (master, extractor_len)
    } else {
        let start = junk::preamble_len(file, is_start)?;
        let master = file.bytes.read(start)?;
        (master.ok_or_else(|| problem!("The NuFX master header is missing."))?, start)
    };
    // Archives may be joined end to end.
    while let Some(next) = walk.read_records(&master, start)? {
        (master, start) = next;
    }
    Ok(walk.archive)
}

struct Walk<'a> {
    file: &'a Candidate<'a>,
    archive: Archive,
    false_records: u32,
}

impl Walk<'_> {
    /// Reads all the records after `master`, whatever it counts, and gives the next master header.
    fn read_records(&mut self, master: &Master, start: u64) -> Result<Option<(Master, u64)>> {
        let bytes = self.file.bytes;
        let (mut end, mut count) = (start + size_of::<Master>() as u64, 0);
        self.archive.frame(start..end);
        let mut search_from = end;
        let next = loop {
            if let Some(record) = Record::read(bytes, end)? {
                if self.archive.refuses_more() {
                    self.archive.frame(end..bytes.len());
                    return Ok(None);
                }
                (end, search_from, count) = (record.end(), record.sure_end(), count + 1);
                self.false_records += u32::from(!record.is_intact());
                record.add_to(&mut self.archive, self.file)?;
                continue;
            }
            let is_complete =
                master.record_count() == Some(count) && (search_from == end || end == bytes.len());
            if is_complete && start == EXTRACTOR_LEN && end + 1 == bytes.len() {
                // GS/ShrinkIt ends a self-extractor with a spare byte.
                self.archive.frame(end..end + 1);
            }
            let is_joined = is_start(&bytes.read_up_to(end, size_of::<Master>() as u64)?, 0);
            if is_complete && !is_joined && accounting::is_padding_from(bytes, end)? {
                break None;
            }
            let Some(found) = self.find_header(search_from)? else { break None };
            match bytes.read::<Master>(found)?.filter(Master::is_intact) {
                Some(next) => break Some((next, found)),
                None => end = found,
            }
        };
        let room = next.as_ref().map_or(bytes.len(), |(_, at)| *at) - start;
        // A record that is cut short says so for itself.
        if let Some(problem) = master.disagreement(count, (end <= bytes.len()).then_some(room)) {
            self.archive.note(problem);
        }
        Ok(next)
    }

    /// The next master header or record whose CRC holds.
    fn find_header(&mut self, from: u64) -> Result<Option<u64>> {
        let bytes = self.file.bytes;
        junk::find(bytes, from, |offset, there| {
            if !there.starts_with(&record::SIGNATURE) || self.false_records >= MAX_FALSE_RECORDS {
                return Ok(is_start(there, 0));
            }
            let is_record = Record::read(bytes, offset)?.is_some_and(|record| record.is_intact());
            self.false_records += u32::from(!is_record);
            Ok(is_record)
        })
    }
}
