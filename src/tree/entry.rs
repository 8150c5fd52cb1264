//! One thing in a folder, before a layout decides how it looks.

use std::sync::Arc;
use std::time::SystemTime;

use super::Lifetime;
use super::dir::Dir;
use crate::apple::{Attributes, Date};
use crate::base::error::{Error, Problem, problem};
use crate::base::fingerprint::Fingerprint;
use crate::codec::Fork;
use crate::content::Content;
use crate::source::{Access, FileKind, Status};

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
    /// Of the file in SOURCE that this comes from.
    pub source_identity: Fingerprint,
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
            source_identity: status.identity,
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

#[derive(Clone)]
pub enum Body {
    /// A regular file's data fork.
    Data(Content),
    Folder(Dir),
    Link(Arc<[u8]>),
    /// A FIFO, socket or device, or an applefs mount point.
    Hollow,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pairing {
    None,
    /// It has taken attributes from a header.
    Paired,
    /// It is a header that no file has taken.
    LoneHeader,
}

#[derive(Clone)]
pub struct Entry {
    pub name: Vec<u8>,
    /// A member's name before slashes, length or a collision changed it.
    pub wanted_name: Option<Arc<str>>,
    pub body: Body,
    pub resource: Option<Content>,
    pub attributes: Option<Arc<Attributes>>,
    /// The size of a data fork is filled in later, since finding it can be costly.
    pub stat: Stat,
    /// Those that are not a fork's own.
    pub problems: Vec<Problem>,
    pub pairing: Pairing,
    /// The name that its header records.
    pub real_name: Option<Arc<str>>,
    /// The file that a lone header's Data Pathname names.
    pub linked_data: Option<Arc<Entry>>,
    /// How many archives it is inside.
    pub level: u8,
    pub lifetime: Lifetime,
}

impl Entry {
    pub fn new(name: &[u8], body: Body, stat: Stat, lifetime: Lifetime) -> Self {
        Self {
            name: name.to_vec(),
            wanted_name: None,
            body,
            resource: None,
            attributes: None,
            stat,
            problems: Vec::new(),
            pairing: Pairing::None,
            real_name: None,
            linked_data: None,
            level: 0,
            lifetime,
        }
    }

    pub fn source_folder(name: &[u8], dir: &Dir) -> Self {
        Self::new(name, Body::Folder(dir.clone()), dir.stat(), dir.lifetime())
    }

    /// Stands in for something in `dir` that cannot be examined, so that it fails alone.
    pub fn unexaminable(name: &[u8], dir: &Dir, error: &Error) -> Self {
        let fork = Fork::unreadable(0, problem!("It cannot be examined: {error}."));
        let content = Content::generated(name.to_vec(), None).part(
            0,
            String::from_utf8_lossy(name).into(),
            fork,
        );
        Self::new(name, Body::Data(content), dir.stat().as_file(0), Lifetime::Brief)
    }

    pub fn data(&self) -> Option<&Content> {
        match &self.body {
            Body::Data(content) => Some(content),
            _ => None,
        }
    }

    pub fn is_in_source(&self) -> bool {
        self.level == 0
    }

    pub fn shorten_life(&mut self, lifetime: Lifetime) {
        self.lifetime = self.lifetime.min(lifetime);
    }
}
