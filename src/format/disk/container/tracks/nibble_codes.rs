//! The codes in which nibbles stand for a sector's bytes. Each decoder verifies the checksum.

const INVALID: u8 = 0xFF;
static FIVE_BITS: [u8; 256] = values(5);
static SIX_BITS: [u8; 256] = values(6);

pub const FIVE_AND_THREE_LEN: usize = 411;
pub const SIX_AND_TWO_LEN: usize = 343;
pub const TAGGED_LEN: usize = 703;
const TAG_LEN: usize = 12;

/// What each nibble stands for. Those that a drive can read are numbered in order.
const fn values(width: u32) -> [u8; 256] {
    let (mut table, mut nibble, mut value) = ([INVALID; 256], 0x80_usize, 0);
    while nibble < 256 {
        let (zeros, ones) = (!nibble & 0xFF, nibble & 0x7F);
        let zero_pairs = (zeros & (zeros >> 1)).count_ones();
        let is_used = match width {
            5 => zero_pairs == 0 && nibble != 0xAA && nibble != 0xD5,
            _ => zero_pairs <= 1 && ones & (ones >> 1) != 0,
        };
        if is_used {
            table[nibble] = value;
            value += 1;
        }
        nibble += 1;
    }
    table
}

/// What one nibble stands for, or more than 63 if nothing.
pub fn six_bits(nibble: u8) -> u8 {
    SIX_BITS[usize::from(nibble)]
}

fn translate<const N: usize>(nibbles: &[u8], table: &[u8; 256]) -> Option<[u8; N]> {
    let mut values = *nibbles.first_chunk::<N>()?;
    for value in &mut values {
        *value = table[usize::from(*value)];
        if *value == INVALID {
            return None;
        }
    }
    Some(values)
}

/// Values that were each written as the difference from the one before, and end with a zero.
fn unchain<const N: usize>(nibbles: &[u8], table: &[u8; 256]) -> Option<[u8; N]> {
    let (mut values, mut last) = (translate::<N>(nibbles, table)?, 0);
    for value in &mut values {
        last ^= *value;
        *value = last;
    }
    (last == 0).then_some(values)
}

/// The four bytes of a 5.25-inch disk's address field.
pub fn four_and_four(nibbles: &[u8]) -> Option<[u8; 4]> {
    let pairs = nibbles.as_chunks::<2>().0.first_chunk::<4>()?;
    let bytes = pairs.map(|[odd, even]| (odd << 1 | 1) & even);
    (bytes.iter().fold(0, |sum, byte| sum ^ byte) == 0).then_some(bytes)
}

/// The five values of a 3.5-inch disk's address field.
pub fn six_bit_address(nibbles: &[u8]) -> Option<[u8; 5]> {
    translate(nibbles, &SIX_BITS).filter(|values| values.iter().fold(0, |sum, v| sum ^ v) == 0)
}

/// A sector of a 13-sector disk.
pub fn five_and_three(nibbles: &[u8]) -> Option<Vec<u8>> {
    const GROUPS: usize = 51;
    let values = unchain::<FIVE_AND_THREE_LEN>(nibbles, &FIVE_BITS)?;
    let (lows, highs) = values.split_at(3 * GROUPS + 1);
    let mut sector = Vec::with_capacity(256);
    for group in (0..GROUPS).rev() {
        let [a, b, c] = [0, 1, 2].map(|row| lows[3 * GROUPS - row * GROUPS - group]);
        let spread = |bit: u8| (a >> bit & 1) << 2 | (b >> bit & 1) << 1 | (c >> bit & 1);
        let five = [a >> 2, b >> 2, c >> 2, spread(1), spread(0)].into_iter().enumerate();
        sector.extend(five.map(|(row, low)| highs[row * GROUPS + group] << 3 | low));
    }
    sector.push(highs[255] << 3 | lows[0] & 7);
    Some(sector)
}

/// A sector of a 16-sector disk.
pub fn six_and_two(nibbles: &[u8]) -> Option<Vec<u8>> {
    const GROUPS: usize = 86;
    let values = unchain::<SIX_AND_TWO_LEN>(nibbles, &SIX_BITS)?;
    let (lows, mut sector) = (&values[..GROUPS], values[GROUPS..][..256].to_vec());
    for (row, highs) in sector.chunks_mut(GROUPS).enumerate() {
        for (byte, low) in highs.iter_mut().zip(lows) {
            let swapped = low >> (2 * row);
            *byte = *byte << 2 | (swapped & 1) << 1 | (swapped >> 1 & 1);
        }
    }
    Some(sector)
}

/// A block of a 3.5-inch disk, less its tag. Each byte is scrambled by one of three running sums.
pub fn tagged(nibbles: &[u8]) -> Option<Vec<u8>> {
    let values = translate::<TAGGED_LEN>(nibbles, &SIX_BITS)?;
    let (body, checksum) = values.split_last_chunk::<4>()?;
    // The first of a group has the high bits of the others.
    let byte = |group: &[u8], place: usize| group[place + 1] | group[0] << (2 * place + 2) & 0xC0;
    let (mut sums, mut sector) = ([0_u8; 3], Vec::with_capacity(TAG_LEN + 512));
    for group in body.chunks(4) {
        sums[2] = sums[2].rotate_left(1);
        let (mut key, mut carry) = (sums[2], sums[2] & 1);
        for (place, sum) in sums.iter_mut().enumerate().take(group.len() - 1) {
            let plain = byte(group, place) ^ key;
            [carry, *sum] = (u16::from(*sum) + u16::from(plain) + u16::from(carry)).to_be_bytes();
            key = *sum;
            sector.push(plain);
        }
    }
    (sums == [0, 1, 2].map(|place| byte(checksum, place))).then(|| sector.split_off(TAG_LEN))
}
