//! Attributes, spelt as Linux extended attributes.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use super::{Attributes, Blob, Extra, OsType};
use crate::base::limits::{NAME_MAX, XATTR_SIZE_MAX};

pub const NAMESPACE: &[u8] = b"user.";
pub const RESOURCE_FORK: &[u8] = b"user.com.apple.ResourceFork";
pub const PROBLEM: &[u8] = b"user.applefs.problem";
const FINDER_INFO: &[u8] = b"user.com.apple.FinderInfo";
const PHANTOM: &str = "binary2.phantom.";

/// What one ext4 block has room for, after its header and end mark.
const EXT4_BLOCK_ROOM: usize = 4096 - 32 - 4;
const EXT4_ENTRY_HEADER: usize = 16;

/// A file's xattrs. The first value given for a name stands.
#[derive(Clone, Debug, Default)]
pub struct Xattrs {
    values: BTreeMap<Vec<u8>, Blob>,
    only: Option<Vec<u8>>,
}

impl Xattrs {
    /// Takes `name` and no other, which saves spelling out all the rest for each `getxattr`.
    pub fn only(name: &[u8]) -> Self {
        Self { only: Some(name.to_vec()), ..Self::default() }
    }

    fn takes(&self, short_name: &str) -> bool {
        let is_it = |only: &Vec<u8>| only.strip_prefix(NAMESPACE) == Some(short_name.as_bytes());
        self.only.as_ref().is_none_or(is_it)
    }

    pub fn get(&self, name: &[u8]) -> Option<&Blob> {
        self.values.get(name)
    }

    /// The value of `name` in the `user.` namespace.
    pub fn user(&self, name: &str) -> Option<&Blob> {
        self.get(&[NAMESPACE, name.as_bytes()].concat())
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[u8], &Blob)> {
        self.values.iter().map(|(name, value)| (&name[..], value))
    }

    pub fn add(&mut self, name: Vec<u8>, value: Blob) {
        let fits = value.bytes().is_some_and(|bytes| bytes.len() as u64 <= XATTR_SIZE_MAX);
        self.values.entry(name).or_insert(if fits { value } else { Blob::TooLarge });
    }

    /// Takes out the two that programs would apply to a wrapper, when they are about its file.
    pub fn remove_acted_on(&mut self) {
        self.values.retain(|name, _| name != FINDER_INFO && name != RESOURCE_FORK);
    }

    /// Adds `value` as text, under `name` in the `user.` namespace.
    pub fn add_text(&mut self, name: &str, value: impl Display) {
        if self.takes(name) {
            self.add([NAMESPACE, name.as_bytes()].concat(), Blob::Text(value.to_string()));
        }
    }

    fn add_blob(&mut self, name: &str, value: &Blob) {
        if self.takes(name) {
            self.add([NAMESPACE, name.as_bytes()].concat(), value.clone());
        }
    }

    fn add_some(&mut self, name: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            self.add_text(name, value);
        }
    }

    /// Adds everything in `attributes`, which a file has.
    pub fn add_file(&mut self, attributes: &Attributes) {
        self.add_all(attributes, OsType::is_set);
    }

    /// Adds everything in `attributes`, which a folder has. Where a file keeps its type, a
    /// folder usually keeps its window's corners.
    pub fn add_folder(&mut self, attributes: &Attributes) {
        self.add_all(attributes, OsType::is_printable);
    }

    fn add_all(&mut self, attributes: &Attributes, is_code: fn(OsType) -> bool) {
        if let Some(prodos) = attributes.effective_prodos_type() {
            self.add_text("prodos.file_type", hex(prodos.file_type, 2));
            self.add_text("prodos.aux_type", hex(prodos.aux_type, 4));
            self.add_text("prodos.type_name", prodos.name());
        }
        self.add_some("prodos.access", attributes.access.map(|bits| hex(bits, 2)));
        self.add_some("prodos.storage_type", attributes.storage_type.map(|code| hex(code, 2)));
        self.add_some("prodos.blocks", attributes.blocks);
        if let Some(finder) = attributes.finder {
            self.add_some("mac.type", Some(finder.file_type()).filter(|&code| is_code(code)));
            self.add_some("mac.creator", Some(finder.creator()).filter(|&code| is_code(code)));
            self.add_text("mac.finder_flags", hex(finder.flags(), 4));
        }
        if let Some(finder) = attributes.effective_finder_info() {
            self.add(FINDER_INFO.to_vec(), Blob::Bytes(finder.0.to_vec()));
        }
        self.add_some("mac.locked", attributes.mac_locked.then_some(1));
        self.add_some("mac.protected", attributes.mac_protected.then_some(1));
        self.add_some("msdos.attributes", attributes.msdos.map(|bits| hex(bits, 4)));
        self.add_some("apple.name", attributes.name.as_ref());
        self.add_some("apple.created", attributes.created);
        self.add_some("apple.modified", attributes.modified);
        self.add_some("xdg.comment", attributes.comment.as_ref());

        // macOS's own attributes go last, so that they lose any clash of names.
        let is_macos = |extra: &&Extra| matches!(extra, Extra::MacOs(..));
        let extras = || attributes.extras.iter();
        for extra in extras().filter(|extra| !is_macos(extra)).chain(extras().filter(is_macos)) {
            self.add_extra(extra);
        }
    }

    pub fn add_extra(&mut self, extra: &Extra) {
        match extra {
            Extra::BackedUp(date) => self.add_text("apple.backed_up", date),
            Extra::Accessed(date) => self.add_text("apple.accessed", date),
            Extra::NativeOs(name) => self.add_text("binary2.os", name),
            Extra::NativeType(code) => self.add_text("binary2.native_type", hex(*code, 2)),
            Extra::NativeName(name) => self.add_text("binary2.native_name", name),
            Extra::DataFlags(bits) => self.add_text("binary2.data_flags", hex(*bits, 2)),
            Extra::Phantom(number, bytes) => self.add_blob(&format!("{PHANTOM}{number}"), bytes),
            Extra::SecondaryHeader(bytes) => self.add_blob("macbinary.secondary_header", bytes),
            Extra::Text(name, text) => self.add_text(name, text),
            Extra::Icon(icon) => self.add_blob("mac.icon", icon),
            Extra::ColorIcon(icon) => self.add_blob("mac.color_icon", icon),
            Extra::AfpShortName(name) => self.add_text("afp.short_name", name),
            Extra::AfpFileInfo(bits) => self.add_text("afp.file_info", hex(*bits, 8)),
            Extra::AfpDirectoryId(id) => self.add_text("afp.directory_id", id),
            Extra::Entry(id, value) => {
                self.add_blob(&format!("apple.entry.{}", hex(*id, 8)), value)
            }
            Extra::MacOs(name, value) => {
                let name = [NAMESPACE, name].concat();
                let reserved = name.starts_with(b"user.applefs.")
                    || name == RESOURCE_FORK
                    || (name == FINDER_INFO && value.bytes().is_none_or(|bytes| bytes.len() != 32));
                if !reserved && name.len() <= NAME_MAX {
                    self.add(name, value.clone());
                }
            }
        }
    }

    /// The xattrs to list: all but the largest that would overflow an ext4 block, on which
    /// `cp -a` and `rsync -X` would fail. A phantom is no part of the file that carries it.
    pub fn listed(&self) -> Vec<(&[u8], &[u8])> {
        let mut listed: Vec<_> =
            self.iter().filter_map(|(name, value)| Some((name, value.bytes()?))).collect();
        listed.retain(|(name, _)| !name[NAMESPACE.len()..].starts_with(PHANTOM.as_bytes()));
        listed.sort_by_key(|(name, value)| (*name != PROBLEM, value.len()));
        let mut used = 0;
        listed.retain(|(name, value)| {
            let stored_name = name.len() - NAMESPACE.len();
            used += EXT4_ENTRY_HEADER
                + stored_name.next_multiple_of(4)
                + value.len().next_multiple_of(4);
            used <= EXT4_BLOCK_ROOM
        });
        listed.sort_unstable();
        listed
    }
}

fn hex(value: impl Into<u32>, digits: usize) -> impl Display {
    struct Hex(u32, usize);
    impl Display for Hex {
        fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(formatter, "0x{:01$X}", self.0, self.1)
        }
    }
    Hex(value.into(), digits)
}
