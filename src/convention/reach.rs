//! How far a change to one file in SOURCE can reach, by way of pairing.

use std::path::{Path, PathBuf};

use super::appledouble::header_names::data_names;

/// What may look different after a change.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// One name in a folder, and all below it.
    Name(PathBuf, Vec<u8>),
    /// A folder, and all below it.
    Folder(PathBuf),
    /// The names in a folder that a header fits if it has only their start.
    Prefix(PathBuf, Vec<u8>),
}

impl Reach {
    pub fn folder(&self) -> &Path {
        match self {
            Self::Name(folder, _) | Self::Folder(folder) | Self::Prefix(folder, _) => folder,
        }
    }

    /// Whether it takes in `name`, in its folder.
    pub fn includes(&self, name: &[u8]) -> bool {
        match self {
            Self::Name(_, own) => own == name,
            Self::Folder(_) => true,
            // Any header of a file that it fits may be displaced too.
            Self::Prefix(_, prefix) => {
                [name].into_iter().chain(data_names(name)).any(|own| own.starts_with(prefix))
            }
        }
    }
}
