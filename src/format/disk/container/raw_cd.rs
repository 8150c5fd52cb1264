//! A CD's sectors as they are on the disc, with their marks and error codes: the `.bin` of a
//! `.cue`.

use std::ops::Range;

use crc::{CRC_32_CD_ROM_EDC, Crc, Table};

use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem};
use crate::codec::{Fork, Pieces};
use crate::format::Candidate;
use crate::format::disk::image::{Container, Image, SectorOrder};

pub static RAW_CD: Container = Container {
    title: "raw CD",
    description: "raw CD image",
    suspects: |head, _| stride(head).is_some(),
    open,
};

const SYNC: [u8; 12] = *b"\0\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\0";
const SECTOR_LEN: u64 = 2352;
const WITH_SUBCHANNELS: u64 = SECTOR_LEN + 96;
const DATA_LEN: usize = 2048;
const MODE_AT: usize = 15;
const HEADER_LEN: usize = 16;
const SUBHEADER_LEN: usize = 8;
/// So many sectors in a row with no mark are audio, and not damage.
const GAP_LEN: u64 = 32;

static EDC: Crc<u32, Table<16>> = Crc::<u32, Table<16>>::new(&CRC_32_CD_ROM_EDC);

/// How far apart the sectors are.
fn stride(head: &[u8]) -> Option<u64> {
    let is_marked = |at: u64| head.get(at as usize..).is_some_and(|rest| rest.starts_with(&SYNC));
    [SECTOR_LEN, WITH_SUBCHANNELS].into_iter().find(|&stride| is_marked(0) && is_marked(stride))
}

fn open(file: &Candidate<'_>) -> Result<Option<Image>> {
    let Some(stride) = stride(&file.bytes.read_up_to(0, 2 * SECTOR_LEN)?) else {
        return Ok(None);
    };
    let sectors = Sectors { stride };
    let len = sectors.count(file.bytes)? * DATA_LEN as u64;
    let blocks = Fork::of_pieces(len, sectors);
    Ok(Some(Image { blocks, order: Some(SectorOrder::ProDos), ..Image::default() }))
}

#[derive(Debug)]
struct Sectors {
    stride: u64,
}

impl Sectors {
    /// How many come before the end of the file, or before the audio tracks.
    fn count(&self, file: &dyn ReadAt) -> Result<u64> {
        let total = file.len() / self.stride;
        let (mut low, mut high) = (0, total);
        while low < high {
            let middle = low.midpoint(high);
            match self.first_marked(file, middle..total.min(middle + GAP_LEN))? {
                Some(marked) => low = marked + 1,
                None => high = middle,
            }
        }
        Ok(low)
    }

    fn first_marked(&self, file: &dyn ReadAt, sectors: Range<u64>) -> Result<Option<u64>> {
        for sector in sectors {
            if file.read(sector * self.stride)? == Some(SYNC) {
                return Ok(Some(sector));
            }
        }
        Ok(None)
    }
}

impl Pieces for Sectors {
    fn piece_at(&self, offset: u64) -> Range<u64> {
        let start = offset - offset % DATA_LEN as u64;
        start..start + DATA_LEN as u64
    }

    fn decode(&self, source: &dyn ReadAt, piece: Range<u64>) -> Result<Vec<u8>> {
        let number = piece.start / DATA_LEN as u64;
        let sector = source.read::<[u8; SECTOR_LEN as usize]>(number * self.stride)?;
        let data = sector.as_ref().and_then(|sector| verified(sector));
        Ok(data.ok_or_else(|| problem!("Sector {number} of the CD is damaged."))?.to_vec())
    }
}

fn verified(sector: &[u8]) -> Option<&[u8]> {
    let (checked_from, data_at) = match sector[MODE_AT] {
        1 => (0, HEADER_LEN),
        2 => (HEADER_LEN, HEADER_LEN + SUBHEADER_LEN),
        _ => return None,
    };
    let end = data_at + DATA_LEN;
    let recorded = u32::from_le_bytes(*sector[end..].first_chunk()?);
    // Some programs that make such an image leave the code out.
    let is_sound = recorded == 0 || recorded == EDC.checksum(&sector[checked_from..end]);
    (sector.starts_with(&SYNC) && is_sound).then(|| &sector[data_at..end])
}
