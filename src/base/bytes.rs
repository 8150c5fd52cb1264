//! The one bounds-checked way in which parsers and decoders get at bytes.

use std::borrow::Cow;

use zerocopy::{FromBytes, IntoBytes};

use crate::base::error::Result;

/// Bytes of a known length that can be read in any order.
pub trait ReadAt {
    fn len(&self) -> u64;

    /// Fills `buffer`, which the caller has checked to lie within [`Self::len`].
    fn fill(&self, offset: u64, buffer: &mut [u8]) -> Result<()>;
}

impl dyn ReadAt + '_ {
    /// How many of the `len` bytes at `offset` exist.
    pub fn available(&self, offset: u64, len: u64) -> usize {
        usize::try_from(len.min(self.len().saturating_sub(offset))).unwrap_or(usize::MAX)
    }

    /// Up to `len` bytes: fewer only where the input ends.
    pub fn read_up_to(&self, offset: u64, len: u64) -> Result<Vec<u8>> {
        let mut buffer = vec![0; self.available(offset, len)];
        if !buffer.is_empty() {
            self.fill(offset, &mut buffer)?;
        }
        Ok(buffer)
    }

    /// A fixed-size structure, or `None` if the input ends before it does.
    pub fn read<T: FromBytes + IntoBytes>(&self, offset: u64) -> Result<Option<T>> {
        if self.available(offset, size_of::<T>() as u64) < size_of::<T>() {
            return Ok(None);
        }
        let mut value = T::new_zeroed();
        self.fill(offset, value.as_mut_bytes())?;
        Ok(Some(value))
    }
}

impl ReadAt for Vec<u8> {
    fn len(&self) -> u64 {
        self.as_slice().len() as u64
    }

    fn fill(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        ReadAt::fill(&Cow::from(self.as_slice()), offset, buffer)
    }
}

impl ReadAt for Cow<'_, [u8]> {
    fn len(&self) -> u64 {
        <[u8]>::len(self) as u64
    }

    fn fill(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        buffer.copy_from_slice(&self[offset as usize..][..buffer.len()]);
        Ok(())
    }
}

/// The structure at the start of `bytes`, if they are long enough.
pub fn prefix<T: FromBytes>(bytes: &[u8]) -> Option<T> {
    T::read_from_prefix(bytes).ok().map(|(value, _)| value)
}

/// The text after a length byte, if it fits in `field`.
pub fn pascal_string(field: &[u8]) -> Option<&[u8]> {
    let (&len, text) = field.split_first()?;
    text.get(..usize::from(len))
}
