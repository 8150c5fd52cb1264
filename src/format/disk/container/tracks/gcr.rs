//! Finds the sectors among a track's nibbles.

use super::nibble_codes::{self as codes, FIVE_AND_THREE_LEN, SIX_AND_TWO_LEN, TAGGED_LEN};
use super::sector::{Fault, Place, Sector};

/// No field holds these nibbles, and each begins with them and a third.
const MARK: [u8; 2] = [0xD5, 0xAA];
const DATA_MARK: u8 = 0xAD;
const USUAL_CLOSING: u8 = 0xDE;
/// How many data fields have to close alike to show that it is their disk's way.
const ALIKE: usize = 4;
/// How far a data field may be from its address: too near to be that of the next sector.
const MAX_GAP: usize = 100;

/// One way of formatting a track.
pub struct Gcr {
    address_mark: u8,
    address: fn(&[u8]) -> Option<Sector>,
    /// It is given the field and the number of the sector that it should be.
    data: fn(&[u8], u8) -> Option<Vec<u8>>,
    data_len: usize,
}

pub static THIRTEEN_SECTORS: Gcr = Gcr {
    address_mark: 0xB5,
    address: large_disk_address,
    data: |field, _| codes::five_and_three(field),
    data_len: FIVE_AND_THREE_LEN,
};

pub static SIXTEEN_SECTORS: Gcr = Gcr {
    address_mark: 0x96,
    address: large_disk_address,
    data: |field, _| codes::six_and_two(field),
    data_len: SIX_AND_TWO_LEN,
};

pub static ZONED: Gcr = Gcr {
    address_mark: 0x96,
    address: small_disk_address,
    data: |field, number| {
        let (&own_number, rest) = field.split_first()?;
        codes::tagged(rest).filter(|_| codes::six_bits(own_number) == number)
    },
    data_len: 1 + TAGGED_LEN,
};

fn large_disk_address(field: &[u8]) -> Option<Sector> {
    let [_volume, track, number, _checksum] = codes::four_and_four(field)?;
    let place = Place { track, side: 0 };
    Some(Sector { place, number, is_two_sided: false, data: Err(Fault::Unwritten) })
}

fn small_disk_address(field: &[u8]) -> Option<Sector> {
    let [low_track, number, high, format, _checksum] = codes::six_bit_address(field)?;
    let place = Place { track: (high & 1) << 6 | low_track, side: high >> 5 };
    Some(Sector { place, number, is_two_sided: format & 0x20 != 0, data: Err(Fault::Unwritten) })
}

impl Gcr {
    pub fn sectors(&self, nibbles: &[u8]) -> Vec<Sector> {
        let mut marks = memchr::memmem::find_iter(nibbles, &MARK).peekable();
        let field = |at: usize, mark: u8| nibbles[at + MARK.len()..].strip_prefix(&[mark]);
        let (mut found, mut closings) = (Vec::new(), [0; 256]);
        while let Some(at) = marks.next() {
            let Some(mut sector) = field(at, self.address_mark).and_then(self.address) else {
                continue;
            };
            let next = marks.peek().filter(|&next| next - at <= MAX_GAP);
            let mut closing = USUAL_CLOSING;
            if let Some(data) = next.and_then(|&next| field(next, DATA_MARK)) {
                sector.data = (self.data)(data, sector.number).ok_or(Fault::Corrupt);
                closing = data.get(self.data_len).copied().unwrap_or(0);
                closings[usize::from(closing)] += usize::from(sector.data.is_ok());
            }
            found.push((sector, closing));
        }
        // A field that has gained or lost a nibble can pass so short a checksum, but it closes in
        // the wrong place. Copy protection often changes the closing of them all.
        let vetted = found.into_iter().map(|(sector, closing)| {
            let is_whole = closing == USUAL_CLOSING || closings[usize::from(closing)] >= ALIKE;
            if is_whole { sector } else { Sector { data: Err(Fault::Corrupt), ..sector } }
        });
        vetted.collect()
    }
}
