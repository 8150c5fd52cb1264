//! Gives a file what its xattrs say.

use std::sync::Arc;

use crate::apple::xattr::Xattrs;
use crate::apple::{Attributes, Blob, Date, Extra, from_xattrs};
use crate::catalogue::{Entry, member_names};
use crate::content;

pub const RESOURCE_FORK_XATTR: &str = "com.apple.ResourceFork";

pub fn give(xattrs: &Xattrs, entry: &mut Entry) {
    let fork = xattrs.user(RESOURCE_FORK_XATTR).and_then(Blob::bytes);
    if let Some(fork) = fork.filter(|fork| !fork.is_empty() && entry.resource.is_none()) {
        entry.resource = Some(content::generated(fork.to_vec(), None));
    }
    let mut spelt = from_xattrs::attributes(xattrs);
    if spelt.effective_finder_info().is_some() || entry.resource.is_some() {
        entry.pair_with(entry.stat.access);
    }
    // A file that has been renamed since goes by its new name.
    spelt.name.take_if(|name| member_names::shown(name) != entry.name);
    if let Some(name) = spelt.name.as_ref().filter(|name| name.as_bytes() != entry.name) {
        entry.set_true_name(name);
    }
    let attributes = match entry.attributes.as_deref() {
        Some(own) => merged(own, spelt),
        None if spelt == Attributes::default() => return,
        None => spelt,
    };
    entry.stat.created = attributes.created.and_then(Date::instant).or(entry.stat.created);
    entry.attributes = Some(Arc::new(attributes));
}

/// For a folder that stood for a file. A tar file records that file's Finder information for it,
/// which stays an xattr but is not the folder's.
pub fn disown(folder: &mut Entry) {
    if !folder.is_paired()
        && let Some(attributes) = folder.attributes.as_mut().map(Arc::make_mut)
        && let Some(info) = attributes.finder.take()
    {
        let value = Blob::Bytes(info.0.to_vec());
        attributes.extras.push(Extra::MacOs(b"com.apple.FinderInfo".to_vec(), value));
    }
}

/// A type from a sidecar stands. But that has room only for the Mac's form of it, so xattrs that
/// agree with it can tell more.
fn merged(own: &Attributes, spelt: Attributes) -> Attributes {
    let codes = |attributes: &Attributes| {
        let info = attributes.effective_finder_info().filter(|info| info.has_type())?;
        Some((info.file_type(), info.creator()))
    };
    let agrees = codes(own).is_none() || codes(own) == codes(&spelt);
    Attributes {
        prodos_type: own.prodos_type.or(spelt.prodos_type.filter(|_| agrees)),
        finder: own.finder.or(spelt.finder.filter(|_| agrees)),
        disk_image: own.disk_image,
        ..own.over(&spelt)
    }
}
