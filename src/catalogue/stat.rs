//! What `stat` says of an entry.

use std::time::SystemTime;

use crate::apple::{Attributes, Date};
use crate::source::{Access, FileId, FileKind, Status};

#[derive(Clone, Copy, Debug)]
pub struct Stat {
    pub kind: FileKind,
    pub access: Access,
    pub size: u64,
    /// In units of 512 bytes.
    pub blocks: u64,
    pub special_device: u64,
    pub accessed: SystemTime,
    pub modified: SystemTime,
    pub changed: SystemTime,
    pub created: Option<SystemTime>,
    /// The file in SOURCE that this comes from.
    pub origin: FileId,
}

impl From<&Status> for Stat {
    fn from(status: &Status) -> Self {
        Self {
            kind: status.kind,
            access: status.access,
            size: status.size,
            blocks: status.blocks,
            special_device: status.special_device,
            accessed: status.accessed,
            modified: status.modified,
            changed: status.changed,
            created: status.created,
            origin: status.id,
        }
    }
}

impl Stat {
    /// For a regular file that is made from this one.
    #[must_use]
    pub fn as_file(self, size: u64) -> Self {
        Self {
            kind: FileKind::RegularFile,
            access: self.access.for_member(),
            size,
            blocks: size.div_ceil(512),
            special_device: 0,
            ..self
        }
    }

    /// For a folder that is made from this file.
    #[must_use]
    pub fn as_folder(self) -> Self {
        Self { kind: FileKind::Directory, access: self.access.for_folder(), ..self.as_file(0) }
    }

    /// For a member of the archive that has this stat.
    #[must_use]
    pub fn of_member(self, attributes: Option<&Attributes>) -> Self {
        let instant = |date: Option<Date>| date.and_then(Date::instant);
        let modified =
            instant(attributes.and_then(|recorded| recorded.modified)).unwrap_or(self.modified);
        let created = instant(attributes.and_then(|recorded| recorded.created));
        Self { accessed: modified, modified, created, ..self.as_file(0) }
    }
}
