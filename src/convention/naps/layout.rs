//! Writes `NAME#ttaaaa` and `NAME#ttaaaar`.

use super::spelling::{DISK_EXTENSION, escaped, suffix};
use crate::apple::FinderInfo;
use crate::convention::layout::{Claim, Layout, RESOURCE_FORK, Showing, Subject};

pub static LAYOUT: Layout = Layout {
    name: "naps",
    help: "NAME#ttaaaa and NAME#ttaaaar, for NuLib2, CiderPress2, Cadius and KEGS",
    claims,
    may_generate: |name| name.contains(&b'#'),
    owner,
    ..Layout::PLAIN
};

fn claims(subject: &Subject<'_>) -> Vec<Claim> {
    let (entry, stem, suffix) = (subject.entry, stem(subject), suffix(subject.attributes));
    let resource = entry.resource.as_ref().map(|_| {
        Claim::new(
            b"",
            &stem,
            &[suffix.as_bytes(), b"r"].concat(),
            Showing::Sidecar(&RESOURCE_FORK),
        )
    });
    if has_suffix(subject) {
        let mut claim = Claim::new(b"", &stem, suffix.as_bytes(), Showing::Itself);
        claim.parts.extend(resource.into_iter().flat_map(|resource| resource.parts));
        return vec![claim];
    }
    // Names in SOURCE are kept byte for byte.
    let own = match entry.is_in_source() || stem == entry.name {
        true => Claim::own_name(subject),
        false => Claim::new(b"", &stem, b"", Showing::Itself),
    };
    [own].into_iter().chain(resource).collect()
}

fn owner(name: &[u8]) -> Option<Vec<u8>> {
    let (stem, suffix) = name.split_at(memchr::memrchr(b'#', name)?);
    let is_disk = suffix.contains(&b'i');
    (!stem.contains(&b'%'))
        .then(|| [stem, if is_disk { DISK_EXTENSION.as_bytes() } else { b"" }].concat())
}

fn has_suffix(subject: &Subject<'_>) -> bool {
    let is_typed = is_disk(subject) || subject.finder_info().is_some_and(FinderInfo::has_type);
    subject.is_file && (subject.entry.resource.is_some() || is_typed)
}

fn is_disk(subject: &Subject<'_>) -> bool {
    subject.attributes.is_some_and(|attributes| attributes.disk_image.is_some())
}

/// The name, escaped as NuLib2 does it.
fn stem(subject: &Subject<'_>) -> Vec<u8> {
    let entry = subject.entry;
    let mut name =
        entry.renaming.as_ref().map_or(&entry.name[..], |renaming| renaming.wanted.as_bytes());
    if subject.is_file && is_disk(subject) {
        name = name.strip_suffix(DISK_EXTENSION.as_bytes()).unwrap_or(name);
    }
    escaped(name)
}
