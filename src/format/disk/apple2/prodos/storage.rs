//! Follows a file's index blocks to its forks.

use super::layout::{
    Entry, FORKED, ForksBlock, IndexBlock, PASCAL_AREA, SAPLING, SEEDLING, Storage, TREE,
};
use crate::apple::FinderInfo;
use crate::base::bytes::ReadAt;
use crate::base::error::{Problem, Result, problem, split_damage};
use crate::codec::Fork;
use crate::format::MemberKind;
use crate::format::disk::apple2::reading::{BLOCK_LEN, Gathering, UsedIndexes, structure};

pub struct Files<'a> {
    pub blocks: &'a dyn ReadAt,
    pub total_blocks: u16,
    pub used: UsedIndexes,
}

impl Files<'_> {
    /// Where a block starts, unless it is off the volume.
    pub fn offset(&self, block: u16) -> Option<u64> {
        (block < self.total_blocks).then_some(u64::from(block) * BLOCK_LEN)
    }

    pub fn forks(&mut self, entry: &Entry) -> Result<(MemberKind, Option<FinderInfo>)> {
        let data = match entry.label.storage_type() {
            FORKED => match split_damage(self.forks_block(entry.storage.key_block.get()))? {
                Ok(key) => {
                    let data = self.fork(key.data.storage_type, key.data.storage)?;
                    let resource =
                        Some(self.fork(key.resource.storage_type, key.resource.storage)?);
                    return Ok((MemberKind::File { data, resource }, key.finder_info()));
                }
                Err(problem) => {
                    let data = Fork::unreadable(0, problem);
                    return Ok((MemberKind::File { resource: Some(data.clone()), data }, None));
                }
            },
            PASCAL_AREA => {
                let Storage { key_block, blocks_used, .. } = entry.storage;
                let mut fork = Gathering::default();
                fork.push(
                    Some(u64::from(key_block) * BLOCK_LEN),
                    u64::from(blocks_used) * BLOCK_LEN,
                );
                fork.finish()
            }
            storage_type => self.fork(storage_type, entry.storage)?,
        };
        Ok((MemberKind::File { data, resource: None }, None))
    }

    fn forks_block(&self, block: u16) -> Result<ForksBlock> {
        structure(self.blocks, self.offset(block).ok_or_else(|| off_the_disk(block))?)
    }

    fn fork(&mut self, storage_type: u8, storage: Storage) -> Result<Fork> {
        let (mut fork, len) = (Gathering::default(), storage.len());
        match storage_type {
            _ if storage.key_block == 0 && storage.blocks_used != 0 && len > 0 => {
                fork.lose(len, || problem!("It points to block 0, which no file can have."));
            }
            SEEDLING | SAPLING | TREE => {
                self.gather(storage.key_block.get(), storage_type - SEEDLING, len, &mut fork)?;
            }
            _ => fork.lose(len, || problem!("It has the unknown storage type {storage_type}.")),
        }
        // The length may be more than the storage type can address.
        fork.push(None, len - fork.len());
        Ok(fork.finish())
    }

    /// Adds what `block` stands for, until `fork` is `len` long. It has `levels` of indexes.
    fn gather(&mut self, block: u16, levels: u8, len: u64, fork: &mut Gathering) -> Result<()> {
        let span = (BLOCK_LEN << (8 * levels)).min(len - fork.len());
        match self.offset(block) {
            _ if block == 0 || span == 0 => fork.push(None, span),
            None => fork.lose(span, || off_the_disk(block)),
            Some(offset) if levels == 0 => fork.push(Some(offset), span),
            Some(offset) => {
                match split_damage(self.used.read::<IndexBlock>(self.blocks, offset))? {
                    Err(problem) => fork.lose(span, || problem),
                    Ok(index) => {
                        let needed = span.div_ceil(BLOCK_LEN << (8 * (levels - 1)));
                        for pointer in index.pointers().take(needed as usize) {
                            if pointer == block {
                                let lost = (BLOCK_LEN << (8 * (levels - 1))).min(len - fork.len());
                                fork.lose(lost, || {
                                    problem!("Its index loops back to block {block}.")
                                });
                            } else {
                                self.gather(pointer, levels - 1, len, fork)?;
                            }
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

fn off_the_disk(block: u16) -> Problem {
    problem!("It points off the disk, to block {block}.")
}
