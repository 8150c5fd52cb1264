//! Apple Pascal's file system: one directory, and each file in one run of blocks.

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, IntoBytes};

use super::reading::{BLOCK_LEN, CERTAIN, Gathering, access, decode_name, structure};
use crate::apple::{Attributes, Date, ProdosType};
use crate::base::bytes::{ReadAt, pascal_string};
use crate::base::encoding::Encoding;
use crate::base::error::{Result, problem, split_damage};
use crate::codec::Fork;
use crate::format::disk::volume::{FileSystem, Volume};
use crate::format::{Member, MemberKind};

pub static PASCAL: FileSystem = FileSystem {
    title: "Pascal",
    folder_name: None,
    recognises: |blocks| {
        Ok(blocks.read::<Header>(DIRECTORY)?.filter(Header::is_valid).map(|_| CERTAIN))
    },
    read,
};

const DIRECTORY: u64 = 2 * BLOCK_LEN;
const MAX_FILES: u16 = 77;

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Header {
    first_block: U16,
    /// The first block after the directory, or after its spare copy.
    next_block: U16,
    kind: U16,
    name: [u8; 8],
    total_blocks: U16,
    file_count: U16,
    _dates: [u8; 8],
}

impl Header {
    fn is_valid(&self) -> bool {
        let is_name = |name: &[u8]| !name.is_empty() && name.iter().all(|&byte| byte >= b' ');
        self.first_block == 0
            && matches!(self.next_block.get(), 6 | 10)
            && self.kind == 0
            && pascal_string(&self.name).is_some_and(is_name)
            && self.total_blocks >= self.next_block
            && self.file_count <= MAX_FILES
    }
}

#[derive(FromBytes, IntoBytes)]
#[repr(C)]
struct Entry {
    first_block: U16,
    next_block: U16,
    kind: U16,
    name: [u8; 16],
    bytes_in_last_block: U16,
    date: U16,
}

impl Entry {
    fn prodos_type(&self) -> u16 {
        match self.kind.get() & 0x0F {
            // Bad blocks, code, text and data have the same numbers in ProDOS.
            kind @ (1 | 2 | 3 | 5) => kind,
            7 => 0x08,
            _ => 0x00,
        }
    }

    /// The fields are ProDOS's, with the day and the month changed round.
    fn date(&self) -> Option<Date> {
        let date = self.date.get();
        Date::prodos(date & 0xFE00 | (date & 0x0F) << 5 | (date >> 4) & 0x1F, 0)
    }

    fn fork(&self, header: &Header) -> Fork {
        let (first, next) = (self.first_block.get(), self.next_block.get());
        let in_last = u64::from(self.bytes_in_last_block);
        let spare = BLOCK_LEN.saturating_sub(in_last);
        let len = (u64::from(next.saturating_sub(first)) * BLOCK_LEN).saturating_sub(spare);
        let room = u64::from(header.total_blocks.get().saturating_sub(first)) * BLOCK_LEN;

        let mut fork = Gathering::default();
        fork.push(Some(u64::from(first) * BLOCK_LEN), len.min(room));
        if next < first || first < header.next_block.get() {
            fork.lose(0, || problem!("It cannot run from block {first} to block {next}."));
        } else if len > room {
            fork.lose(0, || problem!("It runs off the disk, to block {next}."));
        } else if in_last > BLOCK_LEN {
            fork.lose(0, || problem!("It claims {in_last} bytes of its last block."));
        }
        fork.finish()
    }
}

fn read(blocks: &dyn ReadAt, encoding: Option<Encoding>) -> Result<Volume> {
    let header: Header = structure(blocks, DIRECTORY)?;
    let name = pascal_string(&header.name).map(|name| decode_name(name, encoding));
    let mut volume = Volume { name, ..Volume::default() };
    for number in 1..=header.file_count.get() {
        let offset = DIRECTORY + u64::from(number) * size_of::<Entry>() as u64;
        let entry: Entry = match split_damage(structure(blocks, offset))? {
            Ok(entry) => entry,
            Err(reason) => {
                let problem = problem!("Entry {number} of the directory cannot be read. {reason}");
                volume.problems.push(problem);
                continue;
            }
        };
        let Some(name) = pascal_string(&entry.name).filter(|name| !name.is_empty()) else {
            volume.problems.push(problem!("Entry {number} of the directory has no name."));
            continue;
        };
        let attributes = Attributes {
            prodos_type: Some(ProdosType::new(entry.prodos_type(), 0)),
            access: Some(access(false)),
            modified: entry.date(),
            ..Attributes::default()
        };
        let kind = MemberKind::File { data: entry.fork(&header), resource: None };
        volume.members.push(Member::at(&decode_name(name, encoding), None, kind, attributes));
    }
    Ok(volume)
}
