//! Big-endian fields, one after another.

use zerocopy::FromBytes;
use zerocopy::big_endian::{I16, U16, U32};

use crate::base::error::{Error, Result, problem};

pub struct Reader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position..]
    }

    pub fn take(&mut self, len: usize) -> Result<&'a [u8]> {
        let taken = self.rest().get(..len).ok_or_else(cut_short)?;
        self.position += len;
        Ok(taken)
    }

    pub fn skip(&mut self, len: usize) -> Result<()> {
        self.take(len).map(drop)
    }

    pub fn read<T: FromBytes>(&mut self) -> Result<T> {
        T::read_from_bytes(self.take(size_of::<T>())?).map_err(|_| cut_short())
    }

    pub fn byte(&mut self) -> Result<u8> {
        self.read()
    }

    pub fn word(&mut self) -> Result<u16> {
        self.read().map(U16::get)
    }

    pub fn long(&mut self) -> Result<u32> {
        self.read().map(U32::get)
    }

    /// A signed word, widened so that sums of a few cannot overflow.
    pub fn integer(&mut self) -> Result<i32> {
        Ok(self.read::<I16>()?.get().into())
    }
}

fn cut_short() -> Error {
    problem!("the picture is cut short").into()
}
