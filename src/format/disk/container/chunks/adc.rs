//! Apple Data Compression: LZ77 in whole bytes.

/// The `len` bytes that `coded` stands for, unless it is corrupt.
pub fn expand(mut coded: &[u8], len: usize) -> Option<Vec<u8>> {
    let mut output = Vec::with_capacity(len);
    while output.len() < len {
        let code = usize::from(*coded.split_off_first()?);
        let mut next = || coded.split_off_first().map(|&byte| usize::from(byte));
        let (count, distance) = match code {
            0x80.. => {
                output.extend_from_slice(coded.split_off(..code - 0x7F)?);
                continue;
            }
            0x40.. => (code - 0x40 + 4, next()? << 8 | next()?),
            _ => ((code >> 2) + 3, (code & 3) << 8 | next()?),
        };
        repeat(&mut output, distance + 1, count)?;
    }
    (output.len() == len).then_some(output)
}

/// Appends `count` bytes from `distance` back, which is at least 1, if the output reaches so far.
pub fn repeat(output: &mut Vec<u8>, distance: usize, count: usize) -> Option<()> {
    let (from, end) = (output.len().checked_sub(distance)?, output.len() + count);
    while output.len() < end {
        output.extend_from_within(from..output.len().min(from + end - output.len()));
    }
    Some(())
}
