//! Finds the sectors among the bits of a 1440K disk's track, where every other bit is a clock.

use super::sector::{Fault, Place, Sector};
use crate::codec::crc16;
use crate::format::disk::container::bits::Bits;

/// Three bytes of $A1 that each lack a clock, as no others can.
const SYNC: u64 = 0x4489_4489_4489;
const SYNC_BITS: u32 = 48;
const ADDRESS_MARK: u8 = 0xFE;
const DATA_MARK: u8 = 0xFB;
/// How an address says that its sector has 512 bytes.
const SIZE_CODE: u8 = 2;
/// How many bits a data field may be from its address: too near to be that of the next sector.
const MAX_GAP: usize = 100 * 16;

pub fn sectors(track: &[u8]) -> Vec<Sector> {
    let (mut bits, mut found) = (Bits::new(track), Vec::new());
    let mut address_end = None;
    while !bits.has_run_out() {
        let window = bits.window();
        let Some(skipped) = (0..8).find(|skipped| window << skipped >> (64 - SYNC_BITS) == SYNC)
        else {
            bits.skip(8);
            continue;
        };
        bits.skip(skipped + SYNC_BITS);
        let follows_address =
            address_end.take().is_some_and(|end| bits.position() - end <= MAX_GAP);
        match (next_byte(&mut bits), found.last_mut()) {
            (ADDRESS_MARK, _) => {
                if let Some(&[track, side, number @ 1..=255, SIZE_CODE]) =
                    field(&mut bits, ADDRESS_MARK, 4).as_deref()
                {
                    let (place, data) = (Place { track, side }, Err(Fault::Unwritten));
                    found.push(Sector { place, number: number - 1, is_two_sided: true, data });
                    address_end = Some(bits.position());
                }
            }
            (DATA_MARK, Some(sector)) if follows_address => {
                sector.data = field(&mut bits, DATA_MARK, 512).ok_or(Fault::Corrupt);
            }
            _ => {}
        }
    }
    found
}

/// The `len` bytes after `mark`, if the CRC that follows them is right.
fn field(bits: &mut Bits<'_>, mark: u8, len: usize) -> Option<Vec<u8>> {
    let mut bytes: Vec<u8> = (0..len + 2).map(|_| next_byte(bits)).collect();
    let is_sound = crc16(crc16(0xFFFF, &[0xA1, 0xA1, 0xA1, mark]), &bytes) == 0;
    bytes.truncate(len);
    is_sound.then_some(bytes)
}

fn next_byte(bits: &mut Bits<'_>) -> u8 {
    let ones = bits.read(16) & 0x5555;
    let twos = (ones | ones >> 1) & 0x3333;
    let fours = (twos | twos >> 2) & 0x0F0F;
    (fours | fours >> 4) as u8
}
