//! PackBits, the run-length code of MacPaint and PICT.

/// Bytes that stand for `count` copies of themselves.
pub struct Run<'a> {
    bytes: &'a [u8],
    count: usize,
}

impl Run<'_> {
    pub fn unpacked_len(&self) -> usize {
        self.bytes.len() * self.count
    }
}

/// Gives runs until the input ends.
pub struct Runs<'a> {
    pub rest: &'a [u8],
    /// The bytes in what is counted: 2 for pixels of 16 bits, and otherwise 1.
    pub unit: usize,
}

impl Runs<'_> {
    /// At most `len` bytes.
    pub fn unpack(mut self, len: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        while bytes.len() < len
            && let Some(run) = self.next()
        {
            (0..run.count).for_each(|_| bytes.extend_from_slice(run.bytes));
        }
        bytes.truncate(len);
        bytes
    }
}

impl<'a> Iterator for Runs<'a> {
    type Item = Run<'a>;

    fn next(&mut self) -> Option<Run<'a>> {
        let (&flag, rest) = self.rest.split_first()?;
        let (units, count) = match usize::from(flag) {
            flag @ ..128 => (flag + 1, 1),
            128 => (0, 0),
            flag => (1, 257 - flag),
        };
        let bytes;
        (bytes, self.rest) = rest.split_at_checked(units * self.unit)?;
        Some(Run { bytes, count })
    }
}
