//! Hi-res and double hi-res screens, and Print Shop graphics. Each is drawn by a function of x and y.

/// Where each row of a page starts, from the top.
fn row_offsets() -> impl Iterator<Item = usize> {
    let eights = (0..3).flat_map(|third| (0..8).map(move |group| 40 * third + 128 * group));
    eights.flat_map(|start| (0..8).map(move |line| start + 1024 * line))
}

fn page(byte_at: impl Fn(usize, usize) -> u8) -> Vec<u8> {
    let mut page = vec![0; 8192];
    for (y, offset) in row_offsets().enumerate() {
        (0..40).for_each(|column| page[offset + column] = byte_at(column, y));
    }
    page
}

fn seven_dots(first: usize, is_lit: impl Fn(usize) -> bool) -> u8 {
    (0..7).map(|bit| u8::from(is_lit(first + bit)) << bit).sum()
}

/// 280 by 192, in Applesoft's colours: black, green, purple, white, and from 4 black, orange, blue
/// and white. Seven dots share a byte, so one of the second four brings in its neighbours.
pub fn hires(colour_at: impl Fn(usize, usize) -> u8) -> Vec<u8> {
    page(|column, y| {
        let is_late = (0..7).any(|bit| colour_at(7 * column + bit, y) >= 4);
        seven_dots(7 * column, |x| colour_at(x, y) & [2, 1][x % 2] != 0) | u8::from(is_late) << 7
    })
}

/// 140 by 192, in the sixteen lo-res colours.
pub fn double_hires(colour_at: impl Fn(usize, usize) -> u8) -> Vec<u8> {
    let bank = |first: usize| {
        page(|column, y| {
            seven_dots(14 * column + first, |x| colour_at(x / 4, y) & [2, 4, 8, 1][x % 4] != 0)
        })
    };
    [bank(0), bank(7)].concat()
}

/// 88 by 52, in black.
pub fn print_shop(is_inked: impl Fn(usize, usize) -> bool) -> Vec<u8> {
    let byte = |at: usize| -> u8 {
        (0..8).map(|bit| u8::from(is_inked(at % 11 * 8 + bit, at / 11)) << (7 - bit)).sum()
    };
    (0..11 * 52).map(byte).collect()
}

/// 88 by 52. An ink is a sum of 4 for yellow, 2 for red and 1 for blue.
pub fn print_shop_colour(ink_at: impl Fn(usize, usize) -> u8) -> Vec<u8> {
    [4, 2, 1].map(|plane| print_shop(|x, y| ink_at(x, y) & plane != 0)).concat()
}
