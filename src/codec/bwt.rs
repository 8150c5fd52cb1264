//! The inverse of the Burrows-Wheeler transform.

/// A position and a byte share 32 bits.
const MAX_BLOCK_LEN: usize = 1 << 24;

/// Turns the last column of a block's sorted rotations back into the block, which was at `row`.
///
/// It gives `None` if there is no such row, or the block is over 16 MiB.
pub fn unsort(block: &mut [u8], row: usize) -> Option<()> {
    if row >= block.len() || block.len() > MAX_BLOCK_LEN {
        return None;
    }
    let mut starts = [0; 256];
    for &byte in &*block {
        starts[usize::from(byte)] += 1;
    }
    let mut total = 0;
    for start in &mut starts {
        (*start, total) = (total, total + *start);
    }
    // Each row's first byte lies beside the row that follows it, so a step is one cache miss.
    let mut links = vec![0_u32; block.len()];
    for (position, &byte) in (0..).zip(&*block) {
        let start = &mut starts[usize::from(byte)];
        links[*start] = position << 8 | u32::from(byte);
        *start += 1;
    }
    let mut row = row;
    for byte in block {
        let link = links[row];
        (*byte, row) = (link as u8, (link >> 8) as usize);
    }
    Some(())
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
}
