//! Walks a volume's directories.

use std::collections::HashSet;

use super::layout::{
    DELETED, DirectoryBlock, Entry, SUBDIRECTORY, SUBDIRECTORY_HEADER, VOLUME_DIRECTORY,
    VolumeHeader,
};
use super::storage::Files;
use crate::apple::{Attributes, ProdosType};
use crate::base::bytes::ReadAt;
use crate::base::encoding::Encoding;
use crate::base::error::{Result, problem, split_damage};
use crate::base::limits::{MAX_MEMBERS, MAX_PATH_DEPTH};
use crate::format::disk::apple2::reading::{BLOCK_LEN, UsedIndexes, structure};
use crate::format::disk::volume::Volume;
use crate::format::{Member, MemberKind};

/// Each member keeps the names of the folders above it, so it is their total that takes memory.
const MAX_COMPONENTS: usize = MAX_MEMBERS;

struct Walk<'a> {
    files: Files<'a>,
    encoding: Option<Encoding>,
    /// The directory blocks that have been listed. None is listed twice.
    listed: HashSet<u16>,
    /// The folders above the entry in hand.
    path: Vec<String>,
    components: usize,
    volume: Volume,
}

pub fn read_volume(blocks: &dyn ReadAt, encoding: Option<Encoding>) -> Result<Volume> {
    let header: VolumeHeader = structure(blocks, u64::from(VOLUME_DIRECTORY) * BLOCK_LEN)?;
    // A volume of 32 MB has one block more than the field can count.
    let total_blocks = Some(header.total_blocks.get()).filter(|&total| total > VOLUME_DIRECTORY);
    let total_blocks = total_blocks.unwrap_or(u16::MAX);
    let name = Some(header.label.name(header.case_bits, encoding));
    let mut walk = Walk {
        files: Files { blocks, total_blocks, used: UsedIndexes::default() },
        encoding,
        listed: HashSet::new(),
        path: Vec::new(),
        components: 0,
        volume: Volume { name, ..Volume::default() },
    };
    walk.directory(VOLUME_DIRECTORY)?;
    Ok(walk.volume)
}

impl Walk<'_> {
    /// Lists as much of a directory as can be, and notes why if that is not all.
    fn directory(&mut self, key_block: u16) -> Result<()> {
        let mut entries = Vec::new();
        if let Err(reason) = split_damage(self.collect(key_block, &mut entries))? {
            self.volume.problems.push(match self.path.join("/") {
                path if path.is_empty() => problem!("The volume directory is damaged. {reason}"),
                path => problem!("The folder {path} is damaged. {reason}"),
            });
        }
        entries.iter().try_for_each(|entry| self.add(entry))
    }

    fn collect(&mut self, key_block: u16, entries: &mut Vec<Entry>) -> Result<()> {
        if self.path.len() >= MAX_PATH_DEPTH {
            return Err(problem!("It lies deeper than the limit of {MAX_PATH_DEPTH}.").into());
        }
        let first = self.block(key_block, |block| {
            self.path.is_empty() || block.entries[0].label.storage_type() == SUBDIRECTORY_HEADER
        })?;
        let is_in_use = |entry: &Entry| entry.label.storage_type() != DELETED;
        let file_count = first.entries[0].file_count();
        let (mut current, mut block, mut headers) = (key_block, first, 1);
        loop {
            let before = entries.len();
            self.listed.insert(current);
            entries.extend(block.entries.into_iter().skip(headers).filter(is_in_use));
            self.components += (entries.len() - before) * self.path.len();
            if self.components > MAX_COMPONENTS {
                entries.truncate(before);
                return Err(problem!("The volume has too many files in deep folders.").into());
            }
            let next = block.next.get();
            if next == 0 {
                break;
            }
            // ProDOS never follows a link back, so a wrong one alone does no harm.
            block = self.block(next, |block| {
                let mut in_use = block.entries.iter().filter(|entry| is_in_use(entry));
                block.previous == current || in_use.all(|entry| entry.directory == key_block)
            })?;
            (current, headers) = (next, 0);
        }
        match entries.len() {
            found if found < usize::from(file_count) => {
                Err(problem!("It has {found} of the {file_count} entries that it counts.").into())
            }
            _ => Ok(()),
        }
    }

    fn block(
        &self,
        number: u16,
        belongs: impl Fn(&DirectoryBlock) -> bool,
    ) -> Result<DirectoryBlock> {
        let Some(offset) = self.files.offset(number) else {
            return Err(problem!("It leads off the disk, to block {number}.").into());
        };
        if self.listed.contains(&number) {
            return Err(problem!("It loops back to block {number}.").into());
        }
        let block = structure(self.files.blocks, offset)?;
        if !belongs(&block) {
            return Err(problem!("It leads to block {number}, which is no part of it.").into());
        }
        Ok(block)
    }

    fn add(&mut self, entry: &Entry) -> Result<()> {
        let storage_type = entry.label.storage_type();
        let (kind, finder) = match storage_type {
            SUBDIRECTORY => (MemberKind::Folder, None),
            _ => self.files.forks(entry)?,
        };
        let attributes = Attributes {
            prodos_type: Some(ProdosType::new(entry.file_type.into(), entry.aux_type.into())),
            access: Some(entry.access.into()),
            storage_type: Some(storage_type.into()),
            blocks: Some(entry.storage.blocks_used.into()),
            finder,
            created: entry.created.date(),
            modified: entry.modified.date(),
            ..Attributes::default()
        };
        let name = entry.label.name(entry.case_bits, self.encoding);
        let member = Member::at(&name, None, kind, attributes);
        self.volume.members.push(Member {
            folders: self.path.clone(),
            name: Some(name.clone()),
            ..member
        });
        if storage_type == SUBDIRECTORY {
            self.path.push(name);
            self.directory(entry.storage.key_block.get())?;
            self.path.pop();
        }
        Ok(())
    }
}
