//! Several contents, and bytes that applefs makes up, one after another. Nothing is copied.

use super::bytes::{Bytes, Content, Via};
use super::generated::generated;
use crate::base::cache::Key;
use crate::base::error::{Error, Problem, Result};
use crate::base::fingerprint::Fingerprint;

/// Content that is being put together. Its pieces may come from different files of SOURCE.
#[derive(Default)]
pub struct Joined {
    /// Each with the offset at which it ends.
    pieces: Vec<(Content, u64)>,
    refusal: Option<Problem>,
}

impl Joined {
    pub fn push(&mut self, piece: &Content) -> Result<()> {
        self.pieces.push((piece.clone(), self.end().saturating_add(piece.len()?)));
        Ok(())
    }

    pub fn push_bytes(&mut self, bytes: Vec<u8>) {
        if !bytes.is_empty() {
            let end = self.end().saturating_add(bytes.len() as u64);
            self.pieces.push((generated(bytes, None), end));
        }
    }

    /// Adds zeros up to the next multiple of `block`.
    pub fn pad_to(&mut self, block: u64) {
        self.push_bytes(vec![0; (self.end().wrapping_neg() % block) as usize]);
    }

    /// Has every read fail if there is a `reason` why the bytes would not mean what they should.
    pub fn refuse(&mut self, reason: Option<Problem>) {
        self.refusal = self.refusal.take().or(reason);
    }

    pub fn finish(self) -> Content {
        Content::new(self)
    }

    fn end(&self) -> u64 {
        self.pieces.last().map_or(0, |&(_, end)| end)
    }

    fn contents(&self) -> impl Iterator<Item = &Content> {
        self.pieces.iter().map(|(piece, _)| piece)
    }
}

impl Bytes for Joined {
    fn key(&self) -> Key {
        let start = self.parent().map(|parent| parent.key()).unwrap_or_default();
        self.contents().fold(start, |key, piece| key.with_number(piece.key().item.0))
    }

    fn version(&self) -> Fingerprint {
        let add = |version: Fingerprint, piece: &Content| version.with_number(piece.version().0);
        self.contents().fold(Fingerprint::default(), add)
    }

    fn len(&self) -> Result<u64> {
        // File sizes are signed in the kernel.
        Ok(self.end().min(i64::MAX as u64))
    }

    fn fill(&self, mut offset: u64, mut buffer: &mut [u8], via: Via) -> Result<()> {
        if let Some(problem) = &self.refusal {
            return Err(problem.clone().into());
        }
        let mut start = 0;
        for (piece, end) in &self.pieces {
            let len = end.saturating_sub(offset).min(buffer.len() as u64);
            if len > 0 {
                let (own, rest) = buffer.split_at_mut(len as usize);
                let outcome = piece.fill(offset - start, own, via);
                // The caller checks one file of SOURCE, and this piece may be from another.
                piece.check_unchanged()?;
                outcome?;
                (offset, buffer) = (offset + len, rest);
            }
            start = *end;
        }
        if buffer.is_empty() { Ok(()) } else { Err(Error::Changed) }
    }

    fn describe(&self) -> String {
        self.parent().map_or_else(|| "SOURCE".to_owned(), |parent| parent.describe())
    }

    fn parent(&self) -> Option<&Content> {
        self.contents().find(|piece| piece.origin().is_some())
    }

    fn problem(&self, effort: u64) -> Result<Option<Problem>> {
        let of_pieces = self.contents().filter_map(|piece| piece.problem(effort).transpose());
        self.refusal.clone().map(Ok).into_iter().chain(of_pieces).next().transpose()
    }
}
