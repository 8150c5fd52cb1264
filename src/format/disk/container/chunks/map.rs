//! Where each of a disk's chunks is.

use std::ops::Range;

use super::coding::Coding;
use crate::base::bytes::ReadAt;
use crate::base::error::{Error, Problem, Result, problem, split_damage};
use crate::base::limits::{KIB, MIB};
use crate::codec::{Extents, Fork, Pieces};
use crate::format::disk::container::integrity::cut_short;
use crate::format::disk::image::{Image, SectorOrder};

const BLOCK_LEN: u64 = 512;
/// What a compressed chunk may expand to. Disk Copy makes them of 256 KiB.
const MAX_EXPANDED_LEN: u64 = 4 * MIB;
/// How much of a chunk that is not compressed is read at a time.
const PIECE_LEN: u64 = 64 * KIB;

#[derive(Debug)]
pub struct Chunks {
    chunks: Vec<Chunk>,
    file_len: u64,
    /// How many bytes each expands to after its share of the disk.
    tags_len: u64,
}

#[derive(Debug)]
struct Chunk {
    on_disk: Range<u64>,
    stored: Range<u64>,
    coding: Coding,
}

impl Chunks {
    pub fn new(file_len: u64, tags_len: u64) -> Self {
        Self { chunks: Vec::new(), file_len, tags_len }
    }

    /// Adds the next `len` bytes of the disk.
    pub fn push(&mut self, len: u64, stored: Range<u64>, coding: Coding) {
        let stored_len = stored.end - stored.start;
        let there = stored_len.min(self.file_len.saturating_sub(stored.start));
        let missing = || Coding::Lost(problem!("Part of it lies past the end of the image."));
        match coding {
            Coding::Zeros => self.add(len, 0..0, coding),
            Coding::Lost(_) => self.add(len, stored, coding),
            Coding::Raw if there < len + self.tags_len => {
                // Without their tags, blocks could not be told from those of a whole chunk.
                let kept = if self.tags_len == 0 { there / BLOCK_LEN * BLOCK_LEN } else { 0 };
                self.add(kept, stored.start..stored.start + kept, coding);
                self.add(len - kept, stored.start + kept..stored.end, missing());
            }
            Coding::Raw => self.add(len, stored.start..stored.start + len + self.tags_len, coding),
            _ if there < stored_len => self.add(len, stored, missing()),
            _ if len.max(stored_len / 2) > MAX_EXPANDED_LEN => {
                let reason = problem!("Part of it is in a compressed chunk of more than 4 MiB.");
                self.add(len, stored, Coding::Lost(reason));
            }
            _ => self.add(len, stored, coding),
        }
    }

    fn add(&mut self, len: u64, stored: Range<u64>, coding: Coding) {
        let start = self.len();
        self.chunks.extend((len > 0).then_some(Chunk {
            on_disk: start..start + len,
            stored,
            coding,
        }));
    }

    fn len(&self) -> u64 {
        self.chunks.last().map_or(0, |last| last.on_disk.end)
    }

    fn chunk_at(&self, offset: u64) -> Option<&Chunk> {
        self.chunks.get(self.chunks.partition_point(|chunk| chunk.on_disk.end <= offset))
    }

    /// A piece's bytes, and then its tags.
    fn expand(&self, file: &dyn ReadAt, piece: &Range<u64>) -> Result<Vec<u8>> {
        let Chunk { on_disk, stored, coding } = self.chunk_at(piece.start).ok_or(Error::Changed)?;
        let len = piece.end - piece.start + self.tags_len;
        let coded = match coding {
            Coding::Zeros | Coding::Lost(_) => Vec::new(),
            Coding::Raw => file.read_up_to(stored.start + (piece.start - on_disk.start), len)?,
            _ => file.read_up_to(stored.start, stored.end - stored.start)?,
        };
        Ok(coding.expand(coded, len as usize)?)
    }

    /// Shows `visit` all the blocks and tags in order, for a checksum, or says why it cannot.
    pub fn scan(
        &self,
        file: &dyn ReadAt,
        mut visit: impl FnMut(&[u8], &[u8]),
    ) -> Result<Option<Problem>> {
        let mut offset = 0;
        while offset < self.len() {
            let piece = self.piece_at(offset);
            match split_damage(self.expand(file, &piece))? {
                Ok(bytes) => {
                    let (data, tags) = bytes.split_at((piece.end - piece.start) as usize);
                    visit(data, tags);
                }
                Err(reason) => {
                    return Ok(Some(problem!("The disk's checksum cannot be verified. {reason}")));
                }
            }
            offset = piece.end;
        }
        Ok(None)
    }

    /// The disk as it lies in the file, if nothing in it is compressed or lost.
    fn extents(&self) -> Option<Extents> {
        self.chunks.iter().try_fold(Extents::default(), |mut extents, chunk| {
            let offset = match chunk.coding {
                Coding::Zeros => None,
                Coding::Raw => Some(chunk.stored.start),
                _ => return None,
            };
            extents.push(offset, chunk.on_disk.end - chunk.on_disk.start);
            Some(extents)
        })
    }

    pub fn into_image(self, file: &dyn ReadAt) -> Image {
        let lost = self.chunks.iter().filter_map(|chunk| match &chunk.coding {
            Coding::Lost(reason) => Some((chunk.on_disk.clone(), reason.clone())),
            _ => None,
        });
        let end = self.chunks.iter().map(|chunk| chunk.stored.end).max().unwrap_or(0);
        Image {
            order: Some(SectorOrder::ProDos),
            unreadable: lost.collect(),
            framing: self.chunks.iter().map(|chunk| chunk.stored.clone()).collect(),
            problems: cut_short(file, end).into_iter().collect(),
            blocks: self
                .extents()
                .map_or_else(|| Fork::of_pieces(self.len(), self), Fork::of_extents),
            ..Image::default()
        }
    }
}

impl Pieces for Chunks {
    fn piece_at(&self, offset: u64) -> Range<u64> {
        match self.chunk_at(offset) {
            Some(Chunk {
                on_disk, coding: Coding::Zeros | Coding::Raw | Coding::Lost(_), ..
            }) => {
                let start = offset - (offset - on_disk.start) % PIECE_LEN;
                start..on_disk.end.min(start + PIECE_LEN)
            }
            Some(chunk) => chunk.on_disk.clone(),
            None => offset..offset,
        }
    }

    fn decode(&self, source: &dyn ReadAt, piece: Range<u64>) -> Result<Vec<u8>> {
        let mut bytes = self.expand(source, &piece)?;
        bytes.truncate((piece.end - piece.start) as usize);
        Ok(bytes)
    }

    fn heap_size(&self) -> usize {
        self.chunks.capacity() * size_of::<Chunk>()
    }
}
