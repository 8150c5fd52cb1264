//! The inverse of the Burrows-Wheeler transform.

use std::ops::Range;

/// A position and a byte share 32 bits.
const MAX_BLOCK_LEN: usize = 1 << 24;
/// One row in so many starts a stretch.
const STRETCH_SPACING: usize = 512;
const WALKERS: usize = 12;

/// Turns the last column of a block's sorted rotations back into the block, which was at `row`.
///
/// It gives `None` if there is no such row, or the block is over 16 MiB.
pub fn unsort(block: &mut [u8], row: usize) -> Option<()> {
    if row >= block.len() || block.len() > MAX_BLOCK_LEN {
        return None;
    }
    let (stretches, trails) = walk(&link(block), row % STRETCH_SPACING);
    // A block that repeats itself goes round the same stretches more than once.
    let (mut rest, mut stretch) = (block, &stretches[row / STRETCH_SPACING]);
    while !rest.is_empty() {
        let bytes = &trails[stretch.walker][stretch.bytes.clone()];
        let (front, back) = rest.split_at_mut(bytes.len().min(rest.len()));
        front.copy_from_slice(&bytes[..front.len()]);
        (rest, stretch) = (back, &stretches[stretch.next]);
    }
    Some(())
}

/// For each row, the row that follows it, and in the low eight bits its first byte.
fn link(last_column: &[u8]) -> Vec<u32> {
    let mut starts = [0_u32; 256];
    for &byte in last_column {
        starts[usize::from(byte)] += 1;
    }
    let mut total = 0;
    for start in &mut starts {
        (*start, total) = (total, total + *start);
    }
    let mut links = vec![0; last_column.len()];
    for (position, &byte) in (0..).zip(last_column) {
        let start = &mut starts[usize::from(byte)];
        links[*start as usize] = position << 8 | u32::from(byte);
        *start += 1;
    }
    links
}

/// The part of the block from one starting row to the next that the links lead to.
#[derive(Clone, Default)]
struct Stretch {
    walker: usize,
    /// In that walker's trail.
    bytes: Range<usize>,
    next: usize,
}

/// Follows the links from every row that is `phase` past a multiple of the spacing.
///
/// Each step misses the cache. Several walkers take turns, so that their misses overlap.
fn walk(links: &[u32], phase: usize) -> (Vec<Stretch>, [Vec<u8>; WALKERS]) {
    let mut unwalked = (phase..links.len()).step_by(STRETCH_SPACING).enumerate();
    let mut stretches = vec![Stretch::default(); unwalked.len()];
    let mut trails = [(); WALKERS].map(|()| Vec::with_capacity(links.len() / (WALKERS - 1)));
    // The stretch that each is in, and the row.
    let mut places = [(); WALKERS].map(|()| unwalked.next());
    let mut unfinished = stretches.len();
    while unfinished > 0 {
        for (walker, (place, trail)) in places.iter_mut().zip(&mut trails).enumerate() {
            let Some((stretch, row)) = place else {
                continue;
            };
            let link = links[*row];
            trail.push(link as u8);
            *row = (link >> 8) as usize;
            if *row % STRETCH_SPACING == phase {
                let bytes = stretches[*stretch].bytes.start..trail.len();
                stretches[*stretch] = Stretch { walker, bytes, next: *row / STRETCH_SPACING };
                unfinished -= 1;
                *place = unwalked.next();
                if let Some((stretch, _)) = *place {
                    stretches[stretch].bytes.start = trail.len();
                }
            }
        }
    }
    (stretches, trails)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sorted_block_comes_back() {
        let mut block = *b"nnbaaa";
        assert_eq!(unsort(&mut block, 3), Some(()));
        assert_eq!(&block, b"banana");
        assert_eq!(unsort(&mut block, 6), None);
    }

    #[test]
    fn so_does_one_that_repeats_itself() {
        let mut block = [[b'b'; 2000], [b'a'; 2000]].concat();
        assert_eq!(unsort(&mut block, 700), Some(()));
        assert_eq!(block, b"ab".repeat(2000));
    }
}
