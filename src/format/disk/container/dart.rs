//! DART: a floppy disk in chunks of 40 blocks, each compressed along with its tags.

use zerocopy::FromBytes;
use zerocopy::big_endian::{U16, U32};

use super::chunks::{Chunks, Coding};
use super::integrity::{add_words, mismatch};
use crate::apple::{OsType, resource_map};
use crate::base::bytes::prefix;
use crate::base::error::{Problem, Result};
use crate::format::Candidate;
use crate::format::disk::image::{Container, Image};

pub static DART: Container = Container {
    title: "DART",
    description: "DART disk image",
    suspects: |head, _| Table::read(head).is_some(),
    open,
};

const DATA_LEN: u64 = 40 * 512;
const TAGS_LEN: u64 = 40 * 12;
const MAX_HEADER_LEN: u64 = 4 + 2 * 72;
/// In place of the length of a chunk that would not shrink.
const STORED: u16 = 0xFFFF;
const TAGS_CHECKSUM_ID: i16 = 1;
const DATA_CHECKSUM_ID: i16 = 2;

#[derive(FromBytes)]
#[repr(C)]
struct Header {
    compression: u8,
    disk_type: u8,
    kilobytes: U16,
}

struct Table {
    header_len: u64,
    /// The coding and the stored length of each chunk.
    rows: Vec<(Coding, u64)>,
}

impl Table {
    /// There is no mark, so every field has to make sense.
    fn read(head: &[u8]) -> Option<Self> {
        let (header, rest) = Header::read_from_prefix(head).ok()?;
        let slots = match (header.compression, header.disk_type, header.kilobytes.get()) {
            (0..=2, 1..=3 | 16..=18, 400 | 720 | 800) => 40,
            (0..=2, 1..=3 | 16..=18, 1440) => 72,
            _ => return None,
        };
        let lens = rest.get(..2 * slots)?.as_chunks().0.iter().map(|&len| u16::from_be_bytes(len));
        let count = u64::from(header.kilobytes.get()) * 1024 / DATA_LEN;
        let rows = lens.take(count as usize).map(|len| match header.compression {
            _ if len == STORED => Some((Coding::Raw, DATA_LEN + TAGS_LEN)),
            _ if !(1..=DATA_LEN + TAGS_LEN).contains(&len.into()) => None,
            0 => Some((Coding::WordRuns, 2 * u64::from(len))),
            1 => Some((Coding::Lzhuf, len.into())),
            _ => Some((Coding::Raw, DATA_LEN + TAGS_LEN)),
        });
        Some(Self { header_len: 4 + 2 * slots as u64, rows: rows.collect::<Option<_>>()? })
    }
}

/// The length of the header, and the chunks that follow it.
fn layout(file: &Candidate<'_>) -> Result<Option<(u64, Chunks)>> {
    Ok(Table::read(&file.bytes.read_up_to(0, MAX_HEADER_LEN)?).map(|table| {
        let (mut chunks, mut start) = (Chunks::new(file.bytes.len(), TAGS_LEN), table.header_len);
        for (coding, len) in table.rows {
            chunks.push(DATA_LEN, start..start + len, coding);
            start += len;
        }
        (table.header_len, chunks)
    }))
}

fn open(file: &Candidate<'_>) -> Result<Option<Image>> {
    Ok(layout(file)?.map(|(header_len, chunks)| {
        let mut image = Image { audit: Some(audit), ..chunks.into_image(file.bytes) };
        image.framing.push(0..header_len);
        image
    }))
}

/// The checksums are in the resource fork, which is often lost.
fn audit(file: &Candidate<'_>) -> Result<Vec<Problem>> {
    let (Some(fork), Some((_, chunks))) = (file.resource, layout(file)?) else {
        return Ok(Vec::new());
    };
    let (mut data_sum, mut tags_sum) = (0, 0);
    let obstacle = chunks.scan(file.bytes, |data, tags| {
        (data_sum, tags_sum) = (add_words(data_sum, data), add_words(tags_sum, tags));
    })?;
    let mut problems = Vec::new();
    for (part, id, sum) in
        [("the disk", DATA_CHECKSUM_ID, data_sum), ("the disk's tags", TAGS_CHECKSUM_ID, tags_sum)]
    {
        let recorded =
            resource_map::find(fork, OsType(*b"CKSM"), id)?.and_then(|bytes| prefix::<U32>(&bytes));
        match (recorded, &obstacle) {
            (None, _) => {}
            (Some(_), Some(obstacle)) => return Ok(vec![obstacle.clone()]),
            (Some(recorded), None) => problems.extend(mismatch(part, sum, recorded.get())),
        }
    }
    Ok(problems)
}
