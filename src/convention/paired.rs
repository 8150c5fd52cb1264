//! What pairing makes of one name.

use crate::catalogue::Entry;
use crate::source::Freshness;

/// A name in a folder, after pairing.
pub struct Paired {
    pub entry: Option<Entry>,
    /// It is a part of some other entry, or a folder with nothing but such parts.
    pub is_hidden: bool,
    pub freshness: Freshness,
}

impl Paired {
    pub(super) fn shown(entry: Entry) -> Self {
        Self { freshness: entry.freshness, entry: Some(entry), is_hidden: false }
    }

    pub(super) fn hidden(entry: Entry) -> Self {
        Self { is_hidden: true, ..Self::shown(entry) }
    }

    /// The entry, if it is a file or folder that can be given a fork and a type.
    pub(super) fn owner(&mut self) -> Option<&mut Entry> {
        let can_own = |entry: &&mut Entry| entry.can_be_paired() && !entry.is_lone_header();
        self.entry.as_mut().filter(|_| !self.is_hidden).filter(can_own)
    }

    pub(super) fn into_owner(mut self) -> Option<Entry> {
        self.owner()?;
        self.entry
    }

    /// This answer, for no longer than `freshness` or its entry holds.
    pub(super) fn resting_on(mut self, freshness: Freshness) -> Self {
        self.freshness = self.freshness.min(freshness);
        if let Some(entry) = &mut self.entry {
            entry.rests_on(self.freshness);
            self.freshness = entry.freshness;
        }
        self
    }
}
