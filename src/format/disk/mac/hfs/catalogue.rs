//! The records of the catalogue.

use std::collections::HashMap;

use zerocopy::FromBytes;
use zerocopy::big_endian::{U16, U32};

use super::overflow::{ExtentRecord, ForkKind, Overflow};
use super::tree::Tree;
use crate::apple::{Attributes, Date, Extra, FinderInfo};
use crate::base::bytes::{pascal_string, prefix};
use crate::base::encoding::Encoding;
use crate::base::error::{Problem, problem};
use crate::base::limits::MAX_MEMBERS;
use crate::format::{Member, MemberKind};

pub type FolderId = u32;
pub const ROOT: FolderId = 2;

const FOLDER: u8 = 1;
const FILE: u8 = 2;
const FOLDER_THREAD: u8 = 3;
const FILE_THREAD: u8 = 4;
const LOCKED: u8 = 0x01;

/// A key, up to its name.
#[derive(FromBytes)]
#[repr(C)]
struct Key {
    _reserved: u8,
    parent: U32,
}

#[derive(FromBytes)]
#[repr(C)]
struct FolderRecord {
    _kind: [u8; 2],
    _flags: U16,
    item_count: U16,
    id: U32,
    dates: Dates,
    finder: [u8; 32],
}

#[derive(FromBytes)]
#[repr(C)]
struct FileRecord {
    _kind: [u8; 2],
    flags: u8,
    _version: u8,
    finder: [u8; 16],
    id: U32,
    data: ForkLengths,
    resource: ForkLengths,
    dates: Dates,
    extended_finder: [u8; 16],
    _clump_len: U16,
    data_extents: ExtentRecord,
    resource_extents: ExtentRecord,
}

#[derive(FromBytes)]
#[repr(C)]
struct ForkLengths {
    _first_block: U16,
    len: U32,
    _allocated_len: U32,
}

#[derive(FromBytes)]
#[repr(C)]
struct Dates {
    created: U32,
    modified: U32,
    backed_up: U32,
}

/// Says again where a folder is, up to its name. Its key has the folder's own ID.
#[derive(FromBytes)]
#[repr(C)]
struct ThreadRecord {
    _kind: [u8; 2],
    _reserved: [u8; 8],
    parent: U32,
}

/// A file or folder, whose `member` has no folders above it yet.
pub struct Item {
    pub parent: FolderId,
    pub member: Member,
}

pub struct Folder {
    pub parent: FolderId,
    pub name: String,
    /// `None` where its own record is lost, and only its thread is left.
    pub item_count: Option<u16>,
}

#[derive(Default)]
pub struct Catalogue {
    pub items: Vec<Item>,
    pub folders: HashMap<FolderId, Folder>,
    /// Whether there is no sign that a record is lost.
    pub is_complete: bool,
}

impl Catalogue {
    pub fn read(
        tree: Tree,
        overflow: &mut Overflow,
        encoding: Encoding,
        problems: &mut Vec<Problem>,
    ) -> Self {
        let mut catalogue = Self { is_complete: tree.is_complete, ..Self::default() };
        let mut last_damaged = None;
        for record in tree.records() {
            let added = record.and_then(|(node, key, data)| {
                catalogue.add(key, data, overflow, encoding).ok_or(node)
            });
            if let Err(node) = added
                && last_damaged.replace(node) != Some(node)
            {
                catalogue.is_complete = false;
                problems.push(problem!("Node {node} of the catalogue has a damaged record."));
            }
            // With one too many, whoever lists them reports the limit.
            if catalogue.items.len() > MAX_MEMBERS {
                catalogue.is_complete = true;
                break;
            }
        }
        catalogue
    }

    fn add(
        &mut self,
        key: &[u8],
        data: &[u8],
        overflow: &mut Overflow,
        encoding: Encoding,
    ) -> Option<()> {
        let (key, name) = Key::read_from_prefix(key).ok()?;
        let (parent, name) = (key.parent.get(), encoding.decode(pascal_string(name)?));
        let (kind, attributes) = match *data.first()? {
            FILE => prefix::<FileRecord>(data)?.contents(overflow),
            FOLDER => {
                let record: FolderRecord = prefix(data)?;
                let item_count = Some(record.item_count.get());
                self.learn(record.id.get(), Folder { parent, name: name.clone(), item_count });
                if record.id == ROOT {
                    return Some(());
                }
                let finder = FinderInfo::parse(&record.finder);
                (MemberKind::Folder, Attributes { finder, ..record.dates.attributes() })
            }
            FOLDER_THREAD => {
                let (thread, name) = ThreadRecord::read_from_prefix(data).ok()?;
                let name = encoding.decode(pascal_string(name)?);
                self.learn(parent, Folder { parent: thread.parent.get(), name, item_count: None });
                return Some(());
            }
            FILE_THREAD => return Some(()),
            _ => return None,
        };
        let attributes = Attributes { name: Some(name.as_str().into()), ..attributes };
        let member =
            Member { folders: Vec::new(), name: Some(name), kind, attributes, caveat: None };
        self.items.push(Item { parent, member });
        Some(())
    }

    /// A folder's own record counts for more than its thread.
    fn learn(&mut self, id: FolderId, folder: Folder) {
        if self.folders.get(&id).is_none_or(|known| known.item_count.is_none()) {
            self.folders.insert(id, folder);
        }
    }
}

impl FileRecord {
    fn contents(&self, overflow: &mut Overflow) -> (MemberKind, Attributes) {
        let mut fork = |kind, lengths: &ForkLengths, first| {
            overflow.gather(self.id.get(), kind, lengths.len.get(), first).into_fork()
        };
        let data = fork(ForkKind::Data, &self.data, &self.data_extents);
        let resource = (self.resource.len != 0)
            .then(|| fork(ForkKind::Resource, &self.resource, &self.resource_extents));
        let attributes = Attributes {
            finder: FinderInfo::parse([self.finder, self.extended_finder].as_flattened()),
            mac_locked: self.flags & LOCKED != 0,
            ..self.dates.attributes()
        };
        (MemberKind::File { data, resource }, attributes)
    }
}

impl Dates {
    fn attributes(&self) -> Attributes {
        Attributes {
            created: Date::since_1904(self.created.get()),
            modified: Date::since_1904(self.modified.get()),
            extras: Vec::from_iter(Date::since_1904(self.backed_up.get()).map(Extra::BackedUp)),
            ..Attributes::default()
        }
    }
}
