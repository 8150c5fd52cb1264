//! Keeps damaged bytes out of views, even under `--salvage`.

use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::base::limits::MAX_CONVERTED;
use crate::content::Content;

pub fn verify(fork: &Content) -> Result<()> {
    fork.problem(MAX_CONVERTED)?.map_or(Ok(()), |problem| Err(problem.into()))
}

/// A fork whose damage fails only those who read it.
pub struct Verified<'a> {
    fork: &'a Content,
    len: u64,
}

impl<'a> Verified<'a> {
    pub fn new(fork: &'a Content) -> Result<Self> {
        Ok(Self { fork, len: fork.len()? })
    }
}

impl ReadAt for Verified<'_> {
    fn len(&self) -> u64 {
        self.len
    }

    fn fill(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        verify(self.fork)?;
        self.fork.reader()?.fill(offset, buffer)
    }
}
