//! What each convention that is read says of itself.
//!
//! Readers lie one on another, with AppleDouble at the bottom. Each asks those beneath it for a
//! name, and then adds to the answer or hides it. A sidecar is hidden only if its file has taken it.

use std::path::Path;
use std::sync::Arc;

use super::appledouble::pairing;
use super::folder::{Folder, Standing};
use super::paired::Paired;
use super::reach::Reach;
use crate::base::error::{Error, Result};
use crate::catalogue::Names;
use crate::source::Purpose;

pub struct Reader {
    /// For `--formats`.
    pub name: &'static str,
    /// The names of the folders that it keeps sidecars in.
    pub folders: &'static [&'static [u8]],
    /// The xattrs that it reads, less `user.`.
    pub xattrs: &'static [&'static [&'static str]],
    /// What a name in a folder stands for.
    pub find: fn(Beneath<'_>, &Arc<Folder>, &[u8]) -> Result<Paired>,
    /// A folder's names, with those added that it may show something under.
    pub names: fn(&Folder, Names) -> Names,
    /// Adds to what a change to a name in a folder of SOURCE bears on.
    pub reach: fn(&Path, &[u8], &mut Vec<Reach>),
}

impl Reader {
    /// For a reader to start from: it changes nothing.
    pub(super) const IDLE: Self = Self {
        name: "",
        folders: &[],
        xattrs: &[],
        find: |beneath, folder, name| beneath.find(folder, name),
        names: |_, names| names,
        reach: |_, _, _| {},
    };

    pub(super) fn applies_in(&self, folder: &Folder) -> bool {
        match folder.standing {
            Standing::Unread => false,
            Standing::Ordinary => folder.scope.conventions.names.contains(&self.name),
            Standing::Sidecars(name) => self.folders.contains(&name),
        }
    }
}

/// The readers beneath one, on one errand.
#[derive(Clone, Copy)]
pub struct Beneath<'a> {
    pub readers: &'a [&'static Reader],
    pub purpose: Purpose,
}

impl Beneath<'_> {
    pub fn find(self, folder: &Arc<Folder>, name: &[u8]) -> Result<Paired> {
        let Some(top) = self.readers.iter().rposition(|reader| reader.applies_in(folder)) else {
            return pairing::find(folder, name, self.purpose);
        };
        (self.readers[top].find)(Self { readers: &self.readers[..top], ..self }, folder, name)
    }

    /// The same for a name that only bears on another. One that cannot be examined is absent.
    pub fn glance(self, folder: &Arc<Folder>, name: &[u8]) -> Result<Paired> {
        match (Self { purpose: Purpose::Glance, ..self }).find(folder, name) {
            Err(Error::Io(_)) => {
                Ok(Paired { entry: None, is_hidden: false, freshness: folder.untraced() })
            }
            outcome => outcome,
        }
    }
}
