//! Finds an archive that does not start its file.

use zerocopy::FromBytes;
use zerocopy::little_endian::{U16, U32};

use crate::base::bytes::prefix;
use crate::base::error::Result;
use crate::base::limits::{KIB, MIB};
use crate::format::junk::{self, MAX_PREAMBLE};
use crate::format::{Candidate, Format, HEAD_LEN, unopened};

/// A MacBinary header that is too damaged to open as one.
const MACBINARY_LEN: usize = 128;
/// Larger programs are no extractors.
const MAX_EXTRACTOR_LEN: u64 = MIB;
/// How much is searched after an extractor.
const AFTER_EXTRACTOR_LEN: u64 = 8 * KIB;

/// Whether these bytes surely begin an archive.
type StartTest = fn(&[u8]) -> bool;

/// Whether [`behind_junk`] may find anything.
pub fn may_be_behind_junk(
    head: &[u8],
    file: &Candidate<'_>,
    format: &Format,
    test: StartTest,
) -> bool {
    is_named(file, format) || behind_usual_junk(head, test).is_some()
}

/// Where an archive starts after the usual kinds of junk, or after any if the file has its name.
pub fn behind_junk(file: &Candidate<'_>, format: &Format, test: StartTest) -> Result<Option<u64>> {
    let head = file.bytes.read_up_to(0, MAX_PREAMBLE)?;
    let anywhere = || (0..head.len()).find(|&at| test(&head[at..]));
    let start = behind_usual_junk(&head, test).or_else(|| is_named(file, format).then(anywhere)?);
    let Some(start) = start else { return Ok(None) };
    // What looks like junk may be the header of something that holds the archive.
    let holder = unopened::title(&head[..head.len().min(HEAD_LEN as usize)], file)?;
    let is_held = head.starts_with(b"PK\x03\x04") || holder.is_some();
    Ok((!is_held).then_some(start as u64))
}

fn is_named(file: &Candidate<'_>, format: &Format) -> bool {
    format.extensions.iter().any(|extension| file.has_extension(extension))
}

fn behind_usual_junk(head: &[u8], test: StartTest) -> Option<usize> {
    junk::usual_starts(head).chain([MACBINARY_LEN]).find(|&at| head.get(at..).is_some_and(test))
}

#[derive(FromBytes)]
#[repr(C)]
struct ProgramHeader {
    signature: [u8; 4],
    _machine: U16,
    section_count: U16,
    _symbols: [u8; 12],
    optional_len: U16,
    _flags: U16,
}

#[derive(FromBytes)]
#[repr(C)]
struct Section {
    _name_and_address: [u8; 16],
    len: U32,
    offset: U32,
    _rest: [u8; 16],
}

/// Where a small Windows program ends, if its file goes on after it.
pub fn extractor_end(head: &[u8], file: &Candidate<'_>) -> Option<u64> {
    const HEADER_OFFSET_AT: usize = 60;
    if !head.starts_with(b"MZ") || !file.has_extension(".exe") {
        return None;
    }
    let offset: U32 = prefix(head.get(HEADER_OFFSET_AT..)?)?;
    let (header, rest) =
        ProgramHeader::read_from_prefix(head.get(offset.get() as usize..)?).ok()?;
    let table = rest.get(header.optional_len.get().into()..)?;
    let sections = table.chunks(size_of::<Section>()).take(header.section_count.get().into());
    let end_of = |it: Section| u64::from(it.offset.get()) + u64::from(it.len.get());
    let end = sections.filter_map(prefix).map(end_of).max()?;
    (header.signature == *b"PE\0\0" && end < file.bytes.len().min(MAX_EXTRACTOR_LEN)).then_some(end)
}

/// Where the archive starts in a self-extractor for Windows.
pub fn behind_extractor(head: &[u8], file: &Candidate<'_>, test: StartTest) -> Result<Option<u64>> {
    let Some(end) = extractor_end(head, file) else { return Ok(None) };
    let after = file.bytes.read_up_to(end, AFTER_EXTRACTOR_LEN)?;
    Ok((0..after.len()).find(|&at| test(&after[at..])).map(|at| end + at as u64))
}
