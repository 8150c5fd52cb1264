//! A fork that is gathered from extents or pieces, each of which can be read and can fail alone.

use std::sync::Arc;

use super::bytes::{Bytes, Content, Via};
use super::note::Note;
use super::store::Store;
use crate::base::cache::{Cached, Key};
use crate::base::error::{Error, Problem, Result, problem, split_damage};
use crate::base::fingerprint::Fingerprint;
use crate::base::limits::VERIFIED_FIRST;
use crate::base::text::printable;
use crate::codec::{Codec, Extents, Fork, Pieces};

/// What salvage gives up on at a time, where extents lie in something damaged.
const SECTOR_LEN: u64 = 256;

pub struct Gathered {
    pub store: Arc<Store>,
    pub parent: Content,
    pub key: Key,
    pub fork: Fork,
    pub note: Note,
    pub label: Arc<str>,
}

struct Piece(Vec<u8>);

impl Cached for Piece {
    fn weight(&self) -> usize {
        self.0.capacity()
    }
}

impl Bytes for Gathered {
    fn key(&self) -> Key {
        self.key
    }

    fn version(&self) -> Fingerprint {
        self.note.mark(self.parent.version())
    }

    fn len(&self) -> Result<u64> {
        // The kernel would not pass on a read of an empty file, and so nobody would see it fail.
        Ok(self.fork.len.unwrap_or(0).max(self.fork.damage.is_some().into()))
    }

    fn fill(&self, offset: u64, buffer: &mut [u8], via: Via) -> Result<()> {
        let (end, len) = (offset + buffer.len() as u64, self.fork.len.unwrap_or(0));
        let effort = if end == len { u64::MAX } else { VERIFIED_FIRST };
        let known = self
            .listing_problem()?
            .map_or_else(|| self.inherited_problem(effort), |own| Ok(Some(own)))?;
        if let Some(problem) = known.filter(|_| !self.store.salvage || end > len) {
            return Err(problem.into());
        }
        match &self.fork.codec {
            Codec::Extents(extents) => self.fill_from_extents(extents, offset, buffer, via),
            Codec::Pieces(pieces) => self.fill_from_pieces(&**pieces, offset, buffer),
            _ => Err(Error::Changed),
        }
    }

    fn describe(&self) -> String {
        format!("{}/{}", self.parent.describe(), printable(&self.label))
    }

    fn parent(&self) -> Option<&Content> {
        Some(&self.parent)
    }

    fn note(&self) -> Option<&Note> {
        Some(&self.note)
    }

    fn problem(&self, effort: u64) -> Result<Option<Problem>> {
        if let Some(problem) = self.listing_problem()? {
            return Ok(Some(problem));
        }
        let len = self.fork.len.unwrap_or(0);
        let own = if len <= effort { self.problem_within(0..len)? } else { None };
        own.map_or_else(|| self.inherited_problem(effort), |own| Ok(Some(own)))
    }

    fn problem_within(&self, range: std::ops::Range<u64>) -> Result<Option<Problem>> {
        match &self.fork.codec {
            Codec::Extents(extents) => {
                let stored =
                    extents.within(range).filter_map(|(offset, len)| Some(offset?..offset? + len));
                stored
                    .map(|stretch| self.parent.problem_within(stretch))
                    .find_map(Result::transpose)
                    .transpose()
            }
            Codec::Pieces(pieces) => {
                let mut offset = range.start;
                while offset < range.end {
                    if let Err(problem) = split_damage(self.piece(&**pieces, offset))? {
                        return Ok(Some(problem));
                    }
                    offset = pieces.piece_at(offset).end.max(offset + 1);
                }
                Ok(None)
            }
            _ => Ok(None),
        }
    }

    fn listing_problem(&self) -> Result<Option<Problem>> {
        Ok(self.fork.damage.clone().inspect(|damage| self.report(damage)))
    }
}

impl Gathered {
    fn inherited_problem(&self, effort: u64) -> Result<Option<Problem>> {
        let is_due = (1..=effort).contains(&self.fork.len.unwrap_or(0));
        if is_due { self.parent.vouchers_problem() } else { Ok(None) }
    }

    fn fill_from_extents(
        &self,
        extents: &Extents,
        offset: u64,
        mut buffer: &mut [u8],
        via: Via,
    ) -> Result<()> {
        let parent_len = self.parent.len()?;
        let fill = |at: u64, stretch: &mut [u8]| match at.checked_add(stretch.len() as u64) {
            Some(end) if end <= parent_len => self.parent.fill(at, stretch, via),
            _ => Err(problem!("Part of it lies past the end of what holds it.").into()),
        };
        for (at, len) in extents.within(offset..offset + buffer.len() as u64) {
            let stretch;
            (stretch, buffer) = buffer.split_at_mut(len as usize);
            match at.map(|at| (at, fill(at, stretch))) {
                None => stretch.fill(0),
                Some((at, Err(Error::Damaged(_)))) if self.store.salvage => {
                    for (sector, at) in stretch
                        .chunks_mut(SECTOR_LEN as usize)
                        .zip((at..).step_by(SECTOR_LEN as usize))
                    {
                        split_damage(fill(at, sector))?.unwrap_or_else(|_| sector.fill(0));
                    }
                }
                Some((_, outcome)) => outcome?,
            }
        }
        buffer.fill(0);
        Ok(())
    }

    fn fill_from_pieces(
        &self,
        pieces: &dyn Pieces,
        mut offset: u64,
        mut buffer: &mut [u8],
    ) -> Result<()> {
        while !buffer.is_empty() {
            let range = pieces.piece_at(offset);
            let len = (range.end.saturating_sub(offset)).clamp(1, buffer.len() as u64) as usize;
            let front;
            (front, buffer) = buffer.split_at_mut(len);
            match self.piece(pieces, offset) {
                Err(Error::Damaged(_)) if self.store.salvage => front.fill(0),
                piece => {
                    let start = offset.checked_sub(range.start).ok_or(Error::Changed)? as usize;
                    front.copy_from_slice(piece?.0.get(start..start + len).ok_or(Error::Changed)?);
                }
            }
            offset += len as u64;
        }
        Ok(())
    }

    fn piece(&self, pieces: &dyn Pieces, offset: u64) -> Result<Arc<Piece>> {
        let range = pieces.piece_at(offset);
        let key = self.key.with("piece").with_number(range.start);
        let piece = self
            .store
            .cache
            .get_or_load(key, || pieces.decode(&self.parent.reader()?, range).map(Piece));
        if let Err(Error::Damaged(problem)) = &piece {
            self.parent.check_unchanged()?;
            self.report(problem);
        }
        piece
    }

    fn report(&self, problem: &Problem) {
        self.store.journal.log_once(self.key, problem, || self.describe());
    }
}
