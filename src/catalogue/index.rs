//! An archive's members, arranged in folders under the names that they are shown by.
//!
//! It is a few long arrays, so that several archives of 200,000 members fit in the cache at once.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::entry::{Body, Recorded, Renaming};
use super::member_names::MEDIUM;
use super::names::Names;
use crate::apple::{Attributes, Date, Extra};
use crate::base::cache::Cached;
use crate::base::error::Problem;
use crate::codec::Fork;
use crate::content::{self, Content, Notes, Store};
use crate::format::{Audit, DataPathname, Phantom};

pub type FolderNumber = u32;
/// A place in [`Index::forks`].
pub type ForkNumber = u32;
pub const TOP: FolderNumber = 0;

pub struct Index {
    /// Each folder's are together, in the archive's order.
    pub(super) slots: Vec<Slot>,
    /// In the order of `slots`.
    pub(super) names: Names,
    /// Where each folder's slots end.
    pub(super) folder_ends: Vec<u32>,
    pub(super) forks: Vec<Fork>,
    /// The fork that all the others lie in, if they do not lie in the archive as it is.
    pub(super) medium: Option<ForkNumber>,
    /// For a folder, another that holds what opens in it without being listed.
    pub(super) unlisted: HashMap<FolderNumber, FolderNumber>,
    pub(super) audit: Option<Audit>,
    pub(super) notes: Notes,
    /// Without what tells one member from the next, so that most members share theirs.
    pub(super) attributes: Vec<Attributes>,
    /// The names that members are shown by, where those are not the recorded ones.
    pub(super) renamed: HashMap<FolderNumber, HashMap<Recorded<'static>, Box<[u8]>>>,
    /// Forks that are damaged, or that listing has to expand, each with its pathname.
    pub(super) suspects: Vec<(Arc<str>, ForkNumber)>,
    /// Empty resource forks that have a checksum. They are not shown, so no read verifies them.
    pub(super) unshown: Vec<(Arc<str>, ForkNumber)>,
    /// The members' caveats, each after its pathname.
    pub(super) caveats: Vec<Problem>,
    pub(super) weight: usize,
    /// Those that are not a member's.
    pub problems: Vec<Problem>,
    pub comment: Option<Box<str>>,
    pub extras: Vec<Extra>,
    pub phantoms: Vec<Phantom>,
    pub data_pathname: Option<DataPathname>,
}

/// A member, in the least room.
pub struct Slot {
    pub body: Body<ForkNumber, FolderNumber>,
    pub resource: Option<ForkNumber>,
    /// A place in [`Index::attributes`].
    pub attributes: Option<u32>,
    pub modified: Option<Date>,
    /// Whether the name that it is shown by belongs in its attributes.
    pub lends_name: bool,
    pub rarities: Option<Box<Rarities>>,
}

#[derive(Default)]
pub struct Rarities {
    pub renaming: Option<Arc<Renaming>>,
    pub caveat: Option<Problem>,
}

impl Slot {
    pub fn renaming(&self) -> Option<&Arc<Renaming>> {
        self.rarities.as_ref()?.renaming.as_ref()
    }
}

impl Cached for Index {
    fn weight(&self) -> usize {
        self.weight
    }
}

/// The places of a folder's slots, given where each folder's end.
pub fn places(folder_ends: &[u32], folder: FolderNumber) -> Option<Range<usize>> {
    let end = *folder_ends.get(folder as usize)?;
    let start = folder.checked_sub(1).map_or(0, |before| folder_ends[before as usize]);
    Some(start as usize..end as usize)
}

impl Index {
    pub(super) fn names_in(&self, folder: FolderNumber) -> Option<Names> {
        places(&self.folder_ends, folder).map(|places| self.names.within(places))
    }

    pub(super) fn place_of(&self, folder: FolderNumber, name: &[u8]) -> Option<usize> {
        self.names_in(folder)?.place_of(name)
    }

    pub(super) fn place_of_recorded(
        &self,
        folder: FolderNumber,
        recorded: &Recorded<'_>,
    ) -> Option<usize> {
        let renamed: Option<&HashMap<Recorded<'_>, _>> = self.renamed.get(&folder);
        match renamed.and_then(|renamed| renamed.get(recorded)) {
            Some(shown) => self.place_of(folder, shown),
            None if recorded.repeat > 0 => None,
            None => self
                .place_of(folder, &recorded.name)
                .filter(|&place| self.slots[place].renaming().is_none()),
        }
    }

    /// One of the forks of `archive`, which this is the index of.
    pub(super) fn content(
        &self,
        store: &Arc<Store>,
        archive: &Content,
        fork: ForkNumber,
        label: Arc<str>,
    ) -> Content {
        let medium = self.medium.filter(|&medium| medium != fork);
        let medium = medium.map(|medium| self.content(store, archive, medium, MEDIUM.into()));
        let (fork, note) = (self.forks[fork as usize].clone(), self.notes.of_fork(fork as usize));
        content::part(store, medium.as_ref().unwrap_or(archive), fork, note, label)
    }

    pub(super) fn attributes_of(&self, place: usize) -> Option<Attributes> {
        let slot = &self.slots[place];
        let mut attributes = self.attributes[slot.attributes? as usize].clone();
        attributes.modified = slot.modified;
        if slot.lends_name {
            attributes.name = Some(String::from_utf8_lossy(self.names.get(place)).into());
        }
        Some(attributes)
    }
}
