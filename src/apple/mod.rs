//! What an Apple file records besides its forks, whichever format it travelled in.

mod date;
mod finder;
pub mod from_xattrs;
mod prodos;
pub mod resource_map;
pub mod xattr;

use std::sync::Arc;

pub use date::Date;
pub use finder::{FinderInfo, OsType};
pub use prodos::ProdosType;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    /// The recorded name, decoded but with no character replaced.
    pub name: Option<Arc<str>>,
    pub prodos_type: Option<ProdosType>,
    pub access: Option<u16>,
    pub storage_type: Option<u16>,
    pub blocks: Option<u32>,
    pub finder: Option<FinderInfo>,
    pub mac_locked: bool,
    pub mac_protected: bool,
    pub msdos: Option<u16>,
    pub created: Option<Date>,
    pub modified: Option<Date>,
    pub comment: Option<Box<str>>,
    /// Set on a disk image: what its record holds in place of a file type and aux type.
    pub disk_image: Option<ProdosType>,
    pub extras: Vec<Extra>,
}

/// An attribute that few files have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extra {
    BackedUp(Date),
    Accessed(Date),
    NativeOs(String),
    NativeType(u16),
    NativeName(String),
    DataFlags(u8),
    /// A Binary II phantom file beside this one, by its place among the archive's phantoms.
    Phantom(usize, Blob),
    /// What MacBinary II allows between its header and the forks.
    SecondaryHeader(Blob),
    /// Text that needs no more than its xattr's name, less `user.`, such as a volume's.
    Text(&'static str, String),
    Icon(Blob),
    ColorIcon(Blob),
    AfpShortName(String),
    AfpFileInfo(u32),
    AfpDirectoryId(u32),
    /// An AppleSingle entry with no meaning here, by its ID.
    Entry(u32, Blob),
    /// One of macOS's own extended attributes, by its name.
    MacOs(Vec<u8>, Blob),
}

/// A value that is bound for an xattr.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Blob {
    Text(String),
    Bytes(Vec<u8>),
    /// Longer than Linux lets an xattr be, and therefore never read.
    TooLarge,
}

impl Blob {
    pub fn bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Text(text) => Some(text.as_bytes()),
            Self::Bytes(bytes) => Some(bytes),
            Self::TooLarge => None,
        }
    }
}

const PRODOS_WRITE_ENABLED: u16 = 0x02;
const MSDOS_READ_ONLY: u16 = 0x01;

impl Attributes {
    pub fn is_locked(&self) -> bool {
        self.mac_locked
            || self.access.is_some_and(|bits| bits & PRODOS_WRITE_ENABLED == 0)
            || self.msdos.is_some_and(|bits| bits & MSDOS_READ_ONLY != 0)
    }

    /// The recorded ProDOS type, or the one that the Mac type stands for.
    pub fn effective_prodos_type(&self) -> Option<ProdosType> {
        self.prodos_type.or_else(|| {
            let finder = self.finder?;
            ProdosType::from_mac(finder.file_type(), finder.creator())
        })
    }

    /// The Finder information, with a type made from the ProDOS one if it records none.
    pub fn effective_finder_info(&self) -> Option<FinderInfo> {
        let recorded = self.finder.unwrap_or_default();
        match self.prodos_type {
            Some(prodos) if !recorded.file_type().is_set() => {
                let (file_type, creator) = prodos.to_mac();
                Some(recorded.with_type(file_type, creator))
            }
            _ => self.finder,
        }
    }

    /// These attributes, with their gaps filled from `own`: a header's over its data file's.
    #[must_use]
    pub fn over(&self, own: &Self) -> Self {
        Self {
            name: self.name.clone().or_else(|| own.name.clone()),
            prodos_type: match own.prodos_type {
                Some(own_type) => self.effective_prodos_type().or(Some(own_type)),
                None => self.prodos_type,
            },
            access: self.access.or(own.access),
            storage_type: self.storage_type.or(own.storage_type),
            blocks: self.blocks.or(own.blocks),
            finder: self.finder.or(own.finder),
            mac_locked: self.mac_locked || own.mac_locked,
            mac_protected: self.mac_protected || own.mac_protected,
            msdos: self.msdos.or(own.msdos),
            created: self.created.or(own.created),
            modified: self.modified.or(own.modified),
            comment: self.comment.clone().or_else(|| own.comment.clone()),
            disk_image: own.disk_image,
            extras: [&self.extras[..], &own.extras].concat(),
        }
    }

    /// Roughly the heap that these attributes hold, for the cache's accounts.
    pub fn heap_size(&self) -> usize {
        let extra = |extra: &Extra| {
            let blob_len = |blob: &Blob| blob.bytes().map_or(0, <[u8]>::len);
            2 * size_of::<Extra>()
                + match extra {
                    Extra::Icon(blob)
                    | Extra::ColorIcon(blob)
                    | Extra::Entry(_, blob)
                    | Extra::Phantom(_, blob)
                    | Extra::SecondaryHeader(blob) => blob_len(blob),
                    Extra::MacOs(name, blob) => name.len() + blob_len(blob),
                    Extra::NativeName(text) | Extra::AfpShortName(text) => text.len(),
                    _ => 0,
                }
        };
        self.name.as_deref().map_or(0, str::len)
            + self.comment.as_deref().map_or(0, str::len)
            + self.extras.iter().map(extra).sum::<usize>()
    }
}
