//! The ways in which a passthrough can differ from a disk.

use std::ffi::{OsStr, OsString};
use std::time::Duration;

#[derive(Clone, Default)]
pub struct Quirks {
    /// How long each request waits.
    pub delay: Duration,
    /// A file gets a new inode number once the kernel has forgotten it.
    pub renumbers: bool,
    /// Everything seems to be private to a stranger, and yet anyone can read it.
    pub has_foreign_owner: bool,
    /// It passes xattrs on.
    pub has_xattrs: bool,
    /// A name that starts with the first is shown with the second instead, however long that is.
    pub name_prefix: Option<(String, String)>,
}

impl Quirks {
    pub(super) fn stored_name(&self, name: &OsStr) -> OsString {
        let prefix = self.name_prefix.as_ref();
        prefix
            .and_then(|(stored, shown)| replace_prefix(name, shown, stored))
            .unwrap_or(name.into())
    }

    pub(super) fn shown_name(&self, name: OsString) -> OsString {
        let prefix = self.name_prefix.as_ref();
        prefix.and_then(|(stored, shown)| replace_prefix(&name, stored, shown)).unwrap_or(name)
    }
}

fn replace_prefix(name: &OsStr, old: &str, new: &str) -> Option<OsString> {
    Some(format!("{new}{}", name.to_str()?.strip_prefix(old)?).into())
}
