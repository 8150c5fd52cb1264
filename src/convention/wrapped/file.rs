//! An Apple file on its way into a wrapper.

use std::borrow::Cow;
use std::time::UNIX_EPOCH;

use crate::apple::{Attributes, Date};
use crate::base::encoding::Encoding;
use crate::base::error::Result;
use crate::base::text::from_pictures;
use crate::catalogue::{Entry, Pairing};
use crate::content::{self, Content};
use crate::convention::layout::Subject;

/// ProDOS's access bits as Binary II's specification gives them for a file that records none.
const UNLOCKED_ACCESS: u16 = 0xE3;
const DESTROY_RENAME_WRITE: u16 = 0xC2;

pub struct AppleFile<'a> {
    /// As a Mac or an Apple II would have it.
    pub name: String,
    pub data: Content,
    pub resource: Option<&'a Content>,
    pub attributes: Cow<'a, Attributes>,
    pub modified: Option<Date>,
    /// Whether its data fork is shown as stored, for a reason that its problem gives.
    pub has_caveat: bool,
}

impl<'a> AppleFile<'a> {
    /// A folder's resource fork makes a file with no data and no type.
    pub fn of(subject: &Subject<'a>) -> Self {
        let entry = subject.entry;
        let recorded = subject.attributes.filter(|_| entry.data().is_some());
        let attributes = recorded.map_or_else(Cow::default, Cow::Borrowed);
        Self {
            name: true_name(entry),
            data: entry.data().cloned().unwrap_or_else(|| content::generated(Vec::new(), None)),
            resource: entry.resource.as_ref(),
            modified: attributes.modified.or_else(|| date_in_source(entry)),
            attributes,
            has_caveat: !entry.problems.is_empty(),
        }
    }

    /// Those of the data fork and the resource fork.
    pub fn fork_lens(&self) -> Result<[u64; 2]> {
        Ok([self.data.len()?, self.resource.map_or(Ok(0), |fork| fork.len())?])
    }

    /// Its ProDOS access bits, with its lock in them wherever that was recorded.
    pub fn access(&self) -> u16 {
        match self.attributes.access {
            Some(access) if !self.attributes.mac_locked => access,
            access if self.attributes.is_locked() => {
                access.unwrap_or(UNLOCKED_ACCESS) & !DESTROY_RENAME_WRITE
            }
            _ => UNLOCKED_ACCESS,
        }
    }

    /// With the Mac's line ends.
    pub fn comment(&self) -> Option<String> {
        self.attributes.comment.as_ref().map(|comment| comment.replace('\n', "\r"))
    }
}

/// The name before it was made fit for Linux, cut or numbered.
fn true_name(entry: &Entry) -> String {
    match (&entry.pairing, &entry.renaming) {
        (Pairing::Paired { real_name: Some(name) }, _) => name.to_string(),
        (_, Some(renaming)) => from_pictures(&renaming.wanted),
        (_, None) => {
            let name = from_pictures(&Encoding::MAC_ROMAN.decode_unless_utf8(&entry.name));
            if entry.is_in_source() { name.replace(':', "/") } else { name }
        }
    }
}

/// A file in SOURCE has a date of its own. A member that records none only shows its archive's.
fn date_in_source(entry: &Entry) -> Option<Date> {
    let modified = Some(entry.stat.modified).filter(|_| entry.is_in_source())?;
    Date::unix(match modified.duration_since(UNIX_EPOCH) {
        Ok(since) => since.as_secs().try_into().ok()?,
        Err(until) => 0_i64.checked_sub_unsigned(until.duration().as_secs())?,
    })
}
