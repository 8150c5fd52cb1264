//! Reads a string of bits, the highest of each byte first.

pub struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Bits<'a> {
    /// How many bits a window is sure to hold.
    pub const WINDOW: u32 = 57;

    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    /// Whether it has read past the end, where there are zeros.
    pub fn has_run_out(&self) -> bool {
        self.position > self.bytes.len() * 8
    }

    /// The next bits, from the top down.
    #[inline]
    pub fn window(&self) -> u64 {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let eight = rest.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 8];
            padded[..rest.len()].copy_from_slice(rest);
            padded
        });
        u64::from_be_bytes(eight) << (self.position % 8)
    }

    #[inline]
    pub fn skip(&mut self, width: u32) {
        self.position += width as usize;
    }

    /// The next `width` bits, 32 at most.
    #[inline]
    pub fn read(&mut self, width: u32) -> usize {
        let value = self.window() >> 1 >> (63 - width);
        self.skip(width);
        value as usize
    }
}
