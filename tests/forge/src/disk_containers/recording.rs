//! NIB, WOZ and MOOF, which record a disk's tracks.

use super::compression::Bits;
use super::formatting::{Flaw, Sector, Track};
use crate::{Random, pad, put};

const NIB_TRACK_LEN: usize = 6656;

/// The length of the disk says how it is formatted.
#[derive(Clone, Copy, Default)]
pub struct Recording<'a> {
    pub disk: &'a [u8],
    /// With where in the disk the sector starts.
    pub flaws: &'a [(usize, Flaw)],
    /// Keeps every third track as flux, from a drive that is slow and unsteady.
    pub has_flux: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Thirteen,
    Sixteen,
    Zoned { sides: u8 },
    Mfm,
}

impl<'a> Recording<'a> {
    pub fn of(disk: &'a [u8]) -> Self {
        Self { disk, ..Self::default() }
    }

    fn kind(&self) -> Kind {
        match self.disk.len() {
            116_480 => Kind::Thirteen,
            409_600 => Kind::Zoned { sides: 1 },
            819_200 => Kind::Zoned { sides: 2 },
            1_474_560 => Kind::Mfm,
            _ => Kind::Sixteen,
        }
    }

    /// Each track's place in a track map, and what is written on it.
    fn tracks(&self, sync_zeros: usize) -> Vec<(usize, Bits)> {
        let (kind, mut tracks, mut start) = (self.kind(), Vec::new(), 0);
        while start < self.disk.len() {
            let (steps, sides, sector_len) = match kind {
                Kind::Thirteen | Kind::Sixteen => (4, 1, 256),
                Kind::Zoned { sides } => (2, sides, 512),
                Kind::Mfm => (2, 2, 512),
            };
            let (track, side) = (tracks.len() as u8 / sides, tracks.len() as u8 % sides);
            let numbers: Vec<u8> = match kind {
                Kind::Thirteen => (0..13).collect(),
                Kind::Sixteen => (0..16).step_by(2).chain((1..16).step_by(2)).collect(),
                Kind::Zoned { .. } => (0..12 - track / 16).collect(),
                Kind::Mfm => (0..18).collect(),
            };
            let mut written = Track { bits: Bits::default(), sync_zeros };
            for number in numbers {
                let flaw = self.flaws.iter().find(|flaw| flaw.0 == start).map(|flaw| flaw.1);
                let data = &self.disk[start..start + sector_len];
                let sector = Sector { track, side, number, data, flaw };
                match kind {
                    Kind::Thirteen => written.thirteen(sector),
                    Kind::Sixteen => written.sixteen(sector),
                    Kind::Zoned { sides } => written.zoned(sector, (sides - 1) << 5 | 2),
                    Kind::Mfm => written.mfm(sector),
                }
                start += sector_len;
            }
            tracks.push((usize::from(track) * steps + usize::from(side), written.bits));
        }
        tracks
    }

    pub fn nib(&self) -> Vec<u8> {
        let turn = |(place, Bits { mut bytes, .. })| {
            bytes.resize(NIB_TRACK_LEN, 0xFF);
            bytes.rotate_left(37 * place);
            bytes
        };
        self.tracks(0).into_iter().flat_map(turn).collect()
    }

    pub fn woz1(&self) -> Vec<u8> {
        let (mut map, mut tracks) = ([0xFF; 160], Vec::new());
        for (number, (place, bits)) in self.tracks(2).into_iter().enumerate() {
            map[place] = number as u8;
            let Bits { mut bytes, len } = turned(&bits, place);
            let counts = [bytes.len(), len].map(|count| (count as u16).to_le_bytes()).concat();
            bytes.resize(NIB_TRACK_LEN, 0);
            put(&mut bytes, 6646, &counts);
            tracks.extend(bytes);
        }
        let mut info = [0; 60];
        info[..2].fill(1);
        file(b"WOZ1", &[(b"INFO", &info), (b"TMAP", &map), (b"TRKS", &tracks)])
    }

    pub fn woz2(&self) -> Vec<u8> {
        let (disk_type, ticks) = if self.disk.len() < 400 << 10 { (1, 32) } else { (2, 16) };
        let mut info = [0; 60];
        (info[0], info[1], info[39]) = (3, disk_type, ticks);
        self.in_blocks(b"WOZ2", &info, ticks)
    }

    pub fn moof(&self) -> Vec<u8> {
        let (disk_type, ticks) = match self.kind() {
            Kind::Zoned { sides } => (sides, 16),
            _ => (3, 8),
        };
        let mut info = [0; 60];
        (info[0], info[1], info[4]) = (1, disk_type, ticks);
        self.in_blocks(b"MOOF", &info, ticks)
    }

    fn in_blocks(&self, mark: &[u8], info: &[u8], ticks: u8) -> Vec<u8> {
        let (mut map, mut flux_map, mut tracks) = ([0xFF; 160], [0xFF; 160], vec![0; 1280]);
        for (number, (place, bits)) in self.tracks(2).into_iter().enumerate() {
            let bits = turned(&bits, place);
            let (count, mut bytes) = if self.has_flux && number % 3 == 0 {
                // The track map points to some other track, which the flux overrides.
                (map[place], flux_map[place]) = (1, number as u8);
                let bytes = flux(&bits, ticks.into());
                (bytes.len(), bytes)
            } else {
                map[place] = number as u8;
                (bits.len, bits.bytes)
            };
            pad(&mut bytes, 512);
            let entry = [((256 + tracks.len()) / 512) | (bytes.len() / 512) << 16, count];
            put(&mut tracks, 8 * number, &entry.map(|field| (field as u32).to_le_bytes()).concat());
            tracks.extend(bytes);
        }
        let mut chunks: Vec<Chunk<'_>> = vec![(b"INFO", info), (b"TMAP", &map), (b"TRKS", &tracks)];
        chunks.extend(self.has_flux.then_some((b"FLUX", &flux_map[..])));
        chunks.push((b"META", b"title\tUntitled\nnotes\t\nside\tDisk 1, Side A\n"));
        file(mark, &chunks)
    }
}

type Chunk<'a> = (&'a [u8; 4], &'a [u8]);

fn file(mark: &[u8], chunks: &[Chunk<'_>]) -> Vec<u8> {
    let framed = |&(id, body): &Chunk<'_>| [id, &(body.len() as u32).to_le_bytes(), body].concat();
    let body = chunks.iter().map(framed).collect::<Vec<_>>().concat();
    [mark, b"\xFF\n\r\n", &crc32fast::hash(&body).to_le_bytes(), &body].concat()
}

fn bit(bits: &Bits, place: usize) -> usize {
    usize::from(bits.bytes[place / 8] >> (7 - place % 8) & 1)
}

/// The track from some set bit on, so that a sector lies across its end.
fn turned(bits: &Bits, seed: usize) -> Bits {
    let start = (1 + 211 * seed..).find(|&place| bit(bits, place - 1) == 1).unwrap();
    let mut turned = Bits::default();
    (start..bits.len).chain(0..start).for_each(|place| turned.push(bit(bits, place), 1));
    turned
}

fn flux(bits: &Bits, ticks: usize) -> Vec<u8> {
    let (mut random, mut flux, mut gap) = (Random::new(1), Vec::new(), 0);
    for place in 0..bits.len {
        gap += 1;
        if bit(bits, place) == 1 {
            flux.push((gap * ticks * 105 / 100 + random.below(3) - 1) as u8);
            gap = 0;
        }
    }
    flux
}
