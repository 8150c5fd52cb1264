//! PackBytes, the run-length code of the IIgs toolbox. It can be measured without being unpacked.

use std::iter::from_fn;

use crate::base::bytes::ReadAt;
use crate::base::error::Result;

/// What a transfer or a disk's last block leaves after a file.
const PADDING: [u8; 2] = [0x00, 0x1A];

struct Run<'a> {
    pattern: &'a [u8],
    times: usize,
}

impl<'a> Run<'a> {
    /// Takes a run off the front of `packed`, if a whole one is there.
    fn take(packed: &mut &'a [u8]) -> Option<Self> {
        let (flag, rest) = packed.split_first()?;
        let count = usize::from(flag & 0x3F) + 1;
        let (pattern_len, times) = match flag >> 6 {
            0 => (count, 1),
            1 => (1, count),
            2 => (4, count),
            _ => (1, 4 * count),
        };
        let (pattern, rest) = rest.split_at_checked(pattern_len)?;
        *packed = rest;
        Some(Self { pattern, times })
    }

    fn len(&self) -> usize {
        self.pattern.len() * self.times
    }
}

/// How many bytes the whole runs in `packed` stand for.
pub fn unpacked_len(mut packed: &[u8]) -> usize {
    from_fn(|| Run::take(&mut packed)).map(|run| run.len()).sum()
}

/// Whether `packed` stands for exactly `len` bytes, with only padding after them.
pub fn holds(mut packed: &[u8], len: usize) -> bool {
    let mut total = 0;
    while total < len {
        let Some(run) = Run::take(&mut packed) else { return false };
        total += run.len();
    }
    total == len && packed.iter().all(|byte| PADDING.contains(byte))
}

/// The first `len` bytes, or as many as there are.
pub fn unpack(mut packed: &[u8], len: usize) -> Vec<u8> {
    let runs = from_fn(|| Run::take(&mut packed));
    runs.flat_map(|run| run.pattern.iter().cycle().take(run.len())).take(len).copied().collect()
}

/// All that could be the packed form of `len` bytes at `offset`: nothing, if there is too much.
pub fn read(data: &dyn ReadAt, offset: u64, len: usize) -> Result<Vec<u8>> {
    // At worst, each byte is a run of its own.
    let most = 2 * len as u64;
    if data.len() > offset + most { Ok(Vec::new()) } else { data.read_up_to(offset, most) }
}

/// How the bytes of a screen are kept in a file.
#[derive(Clone, Copy)]
pub enum Storage {
    Plain,
    Packed,
}

impl Storage {
    /// [`Self::Packed`], if the file holds `len` packed bytes at `offset`.
    pub fn if_packed(data: &dyn ReadAt, offset: u64, len: usize) -> Result<Option<Self>> {
        Ok(holds(&read(data, offset, len)?, len).then_some(Self::Packed))
    }

    /// Exactly `len` bytes. Those that the file lacks are zero.
    pub fn load(self, data: &dyn ReadAt, offset: u64, len: usize) -> Result<Vec<u8>> {
        let mut bytes = match self {
            Self::Plain => data.read_up_to(offset, len as u64)?,
            Self::Packed => unpack(&read(data, offset, len)?, len),
        };
        bytes.resize(len, 0);
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EACH_KIND: &[u8] = b"\x01ab\x42c\x81defg\xC0h";

    #[test]
    fn each_kind_of_run_unpacks() {
        assert_eq!(unpack(EACH_KIND, 99), b"abcccdefgdefghhhh");
        assert_eq!(unpack(EACH_KIND, 4), b"abcc");
        assert_eq!(unpacked_len(EACH_KIND), 17);
    }

    #[test]
    fn only_padding_may_follow() {
        assert!(holds(EACH_KIND, 17) && holds(&[EACH_KIND, b"\x1A\x1A"].concat(), 17));
        assert!([13, 16, 18].iter().all(|&len| !holds(EACH_KIND, len)));
    }
}
