//! WOZ and MOOF: the bits or the flux of each track of an Apple II or Mac disk.

use std::ops::Range;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, IntoBytes};

use super::integrity::{cut_short, mismatch, sum_over};
use super::tracks::{self, Drive, Form, Place, Signal};
use crate::base::bytes::ReadAt;
use crate::base::error::{Problem, Result, problem};
use crate::base::limits::{MIB, XATTR_SIZE_MAX};
use crate::base::text::{before_nul, comment};
use crate::format::Candidate;
use crate::format::disk::image::{Container, Image};

pub static WOZ: Container = Container {
    title: "WOZ",
    description: "WOZ disk image",
    suspects: |head, _| matches!(Dialect::of(head), Some(Dialect::Woz1 | Dialect::Woz2)),
    open,
};

pub static MOOF: Container = Container {
    title: "MOOF",
    description: "MOOF disk image",
    suspects: |head, _| Dialect::of(head) == Some(Dialect::Moof),
    open,
};

const HEADER_LEN: u64 = size_of::<Header>() as u64;
/// Six kinds are defined, and each comes once.
const MAX_CHUNKS: usize = 64;
const BLOCK_LEN: u64 = 512;
const MAP_LEN: usize = 160;
const NO_TRACK: u8 = 0xFF;
const WOZ1_TRACK_LEN: u64 = 6656;
/// After them come a count of the bytes that are used, and one of the bits.
const WOZ1_BITS_LEN: u64 = 6646;
/// A larger file is not summed just to be listed.
const MAX_SUMMED_FOR_LISTING: u64 = 2 * MIB;

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    Woz1,
    Woz2,
    Moof,
}

impl Dialect {
    fn of(head: &[u8]) -> Option<Self> {
        match head.get(..8)?.strip_suffix(b"\xFF\n\r\n")? {
            b"WOZ1" => Some(Self::Woz1),
            b"WOZ2" => Some(Self::Woz2),
            b"MOOF" => Some(Self::Moof),
            _ => None,
        }
    }
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Header {
    mark: [u8; 8],
    /// Of all that follows, or zero.
    crc: U32,
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct ChunkHeader {
    id: [u8; 4],
    len: U32,
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Info {
    _version: u8,
    disk_type: u8,
    _flags: [u8; 2],
    moof_ticks_per_bit: u8,
    _creator: [u8; 32],
    _sides: u8,
    _boot_format: u8,
    woz2_ticks_per_bit: u8,
}

#[derive(Clone, Copy, FromBytes, IntoBytes)]
#[repr(C)]
struct TrackEntry {
    first_block: U16,
    _blocks: U16,
    /// Of bits, or of bytes of flux.
    count: U32,
}

struct Chunks {
    dialect: Dialect,
    crc: u32,
    bodies: Vec<([u8; 4], Range<u64>)>,
    /// Where the last ends, or would if the file were whole.
    end: u64,
}

impl Chunks {
    fn read(file: &dyn ReadAt) -> Result<Option<Self>> {
        let header = file.read::<Header>(0)?;
        let Some(mut chunks) = header.and_then(|Header { mark, crc }| {
            let dialect = Dialect::of(&mark)?;
            Some(Self { dialect, crc: crc.get(), bodies: Vec::new(), end: HEADER_LEN })
        }) else {
            return Ok(None);
        };
        while let Some(ChunkHeader { id, len }) = file.read(chunks.end)? {
            let start = chunks.end + size_of::<ChunkHeader>() as u64;
            let end = start + u64::from(len.get());
            let is_known = matches!(&id, b"INFO" | b"TMAP" | b"TRKS" | b"FLUX" | b"WRIT" | b"META");
            let is_likely = id.iter().all(u8::is_ascii_alphanumeric) && end <= file.len();
            if !(is_known || is_likely) || chunks.bodies.len() == MAX_CHUNKS {
                break;
            }
            chunks.bodies.push((id, start..end));
            chunks.end = end;
        }
        Ok(Some(chunks))
    }

    fn body(&self, id: &[u8; 4]) -> Option<Range<u64>> {
        self.bodies.iter().find(|(other, _)| other == id).map(|(_, body)| body.clone())
    }

    fn read_body<T: FromBytes + IntoBytes>(
        &self,
        file: &dyn ReadAt,
        id: &[u8; 4],
    ) -> Result<Option<T>> {
        let body = self.body(id).filter(|body| body.end - body.start >= size_of::<T>() as u64);
        body.map_or(Ok(None), |body| file.read(body.start))
    }

    /// The signal for each place in the track map.
    fn signals(&self, file: &dyn ReadAt, ticks_per_bit: u8) -> Result<Vec<Option<Signal>>> {
        let map = self.read_body::<[u8; MAP_LEN]>(file, b"TMAP")?.ok_or_else(|| lacks("TMAP"))?;
        let tracks = self.body(b"TRKS").ok_or_else(|| lacks("TRKS"))?;
        if self.dialect == Dialect::Woz1 {
            return map.iter().map(|&number| woz1_signal(file, &tracks, number)).collect();
        }
        let flux_map = self.read_body(file, b"FLUX")?.unwrap_or([NO_TRACK; MAP_LEN]);
        let entries: [TrackEntry; MAP_LEN] =
            self.read_body(file, b"TRKS")?.ok_or_else(|| lacks("TRKS"))?;
        let signal = |(bits, flux): (u8, u8)| {
            let entry = |number| entries.get(usize::from(number)).filter(|entry| entry.count != 0);
            let (entry, len, form) = match (entry(flux), entry(bits)) {
                (Some(entry), _) => (entry, entry.count.get(), Form::Flux { ticks_per_bit }),
                (None, entry) => {
                    let count = entry?.count.get();
                    (entry?, count.div_ceil(8), Form::Bits { count })
                }
            };
            let start = u64::from(entry.first_block.get()) * BLOCK_LEN;
            Some(Signal { stored: start..start + u64::from(len), form })
        };
        Ok(map.into_iter().zip(flux_map).map(signal).collect())
    }
}

fn lacks(id: &str) -> Problem {
    problem!("The image's {id} chunk is missing or cut short.")
}

fn woz1_signal(file: &dyn ReadAt, tracks: &Range<u64>, number: u8) -> Result<Option<Signal>> {
    let start = tracks.start + u64::from(number) * WOZ1_TRACK_LEN;
    if number == NO_TRACK || start >= tracks.end {
        return Ok(None);
    }
    let stored = start..start + WOZ1_BITS_LEN;
    let count = file.read::<[U16; 2]>(stored.end)?.map_or(u32::MAX, |[_, bits]| bits.get().into());
    Ok(Some(Signal { stored, form: Form::Bits { count } }))
}

fn open(file: &Candidate<'_>) -> Result<Option<Image>> {
    let Some(chunks) = Chunks::read(file.bytes)? else {
        return Ok(None);
    };
    let info = chunks.read_body::<Info>(file.bytes, b"INFO")?.ok_or_else(|| lacks("INFO"))?;
    let (drive, usual_ticks, ticks) = match (chunks.dialect, info.disk_type) {
        (Dialect::Moof, 1 | 2) => (Drive::Small, 16, info.moof_ticks_per_bit),
        (Dialect::Moof, 3) => (Drive::HighDensity, 8, info.moof_ticks_per_bit),
        (Dialect::Woz1 | Dialect::Woz2, 1) => (Drive::Large, 32, info.woz2_ticks_per_bit),
        (Dialect::Woz1 | Dialect::Woz2, 2) => (Drive::Small, 16, info.woz2_ticks_per_bit),
        // Such as the Lisa's Twiggy disk, which has no file system that is read.
        _ => return Ok(None),
    };
    let signals = chunks.signals(file.bytes, if ticks == 0 { usual_ticks } else { ticks })?;
    let mut image = tracks::image(file.bytes, drive, &|Place { track, side }| {
        // The head of a 5.25-inch drive can stop at each quarter of a track.
        let steps = if matches!(drive, Drive::Large) { 4 } else { 2 };
        signals.get(usize::from(track) * steps + usize::from(side))?.clone()
    })?;

    if let Some(meta) = chunks.body(b"META") {
        let text = file.bytes.read_up_to(meta.start, XATTR_SIZE_MAX.min(meta.end - meta.start))?;
        image.comment = describe(&String::from_utf8_lossy(before_nul(&text)));
    }
    image.framing.push(0..chunks.end);
    match cut_short(file.bytes, chunks.end) {
        Some(problem) => image.problems.push(problem),
        None if chunks.end > MAX_SUMMED_FOR_LISTING => image.audit = Some(wrong_checksum),
        None => image.problems.extend(wrong_checksum(file)?),
    }
    Ok(Some(image))
}

/// The rows of a META chunk that have a value, as `key: value`.
fn describe(meta: &str) -> Option<Box<str>> {
    let rows = meta.lines().filter(|row| !row.is_empty() && !row.ends_with('\t'));
    comment(&rows.map(|row| row.replacen('\t', ": ", 1)).collect::<Vec<_>>().join("\n"))
}

fn wrong_checksum(file: &Candidate<'_>) -> Result<Vec<Problem>> {
    let Some(chunks) = Chunks::read(file.bytes)?.filter(|chunks| chunks.crc != 0) else {
        return Ok(Vec::new());
    };
    let add = |crc, bytes: &[u8]| {
        let mut hasher = crc32fast::Hasher::new_with_initial(crc);
        hasher.update(bytes);
        hasher.finalize()
    };
    let found = sum_over(file.bytes, HEADER_LEN..chunks.end, 0, add)?;
    // What follows the chunks may be the writer's own, or have been added since.
    let rest = chunks.end..file.bytes.len().min(chunks.end + MAX_SUMMED_FOR_LISTING);
    if found != chunks.crc && sum_over(file.bytes, rest, found, add)? == chunks.crc {
        return Ok(Vec::new());
    }
    Ok(mismatch("the image", found, chunks.crc).into_iter().collect())
}
