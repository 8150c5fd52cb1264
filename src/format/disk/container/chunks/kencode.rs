//! KenCode: LZ77 with fixed codes, whose distances widen as the output grows.

use super::adc::repeat;
use crate::format::disk::container::bits::Bits;

/// A shorter run of literals is always followed by a copy.
const LONGEST_RUN: usize = 63;
/// How much output there is when distances next widen.
const WIDENINGS: [usize; 10] = [0xB, 0x15, 0x29, 0x51, 0xA1, 0x2A1, 0x3E9, 0xA81, 0x1501, 0x2A01];

/// The `len` bytes that `coded` stands for, unless it is corrupt.
pub fn expand(coded: &[u8], len: usize) -> Option<Vec<u8>> {
    let (mut bits, mut output) = (Bits::new(coded), Vec::with_capacity(len));
    let mut must_copy = false;
    while output.len() < len && !bits.has_run_out() {
        let code = length_code(&mut bits);
        if code > 0 || must_copy {
            let distance = distance(&mut bits, output.len());
            repeat(&mut output, distance, code + 2 + usize::from(must_copy))?;
            must_copy = false;
        } else {
            let count = run_len(&mut bits);
            output.extend((0..count.min(len - output.len())).map(|_| bits.read(8) as u8));
            must_copy = count < LONGEST_RUN;
        }
    }
    output.truncate(len);
    (!bits.has_run_out()).then_some(output)
}

fn length_code(bits: &mut Bits<'_>) -> usize {
    match (0..10).take_while(|_| bits.read(1) == 1).count() as u32 {
        0 => bits.read(1),
        1 if bits.read(1) == 0 => 2,
        1 => 3 + bits.read(1),
        2 if bits.read(1) == 0 => 5 + bits.read(1),
        2 => 7 + bits.read(2),
        3 => 11 + bits.read(3),
        4 => 19 + bits.read(3),
        ones => (1 << ones) - 5 + bits.read(ones),
    }
}

fn run_len(bits: &mut Bits<'_>) -> usize {
    if bits.read(1) == 0 {
        return 1;
    }
    match bits.read(2) {
        short @ 0..=1 => 2 + short,
        2 => 4 + bits.read(2),
        _ => match bits.read(4) {
            high @ 0..=7 => 8 + high,
            high @ 8..=11 => 4 * high - 16 + bits.read(2),
            high => 8 * high - 64 + bits.read(3),
        },
    }
}

fn distance(bits: &mut Bits<'_>, written: usize) -> usize {
    let class = WIDENINGS.partition_point(|&at| at <= written) as u32;
    if bits.read(1) == 0 {
        return 1 + bits.read(class);
    }
    if bits.read(1) == 0 {
        return 1 + (1 << class) + bits.read(class + 2);
    }
    let base = 5 << class;
    // Disk Copy's table has one wrong entry, and its streams are written to suit.
    let reach = |width: u32| match base + (1 << width) {
        0x680 => 0x66C,
        reach => reach,
    };
    let width = (1..class + 4).find(|&width| written <= reach(width)).unwrap_or(class + 4);
    1 + base + bits.read(width)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_run_is_followed_by_a_copy() {
        let coded = [0b0010_1011, 0b0000_1011, 0b0001_0011, 0b0001_1001, 0b0010_0000];
        assert_eq!(expand(&coded, 6).unwrap(), b"abcabc");
        assert_eq!(expand(&coded[..3], 6), None);
    }
}
