//! Basilisk II's shared folder: `.finf/NAME` and `.rsrc/NAME`.

use std::sync::Arc;

use super::layout::{Claim, Layout, RESOURCE_FORK, Showing, Sidecar, Subject};
use super::reader::Reader;
use super::sidecars::{self, Kind, Offer, Sidecars};
use crate::apple::FinderInfo;
use crate::base::cache::Cached;
use crate::base::error::Result;
use crate::catalogue::{Entry, Pairing};
use crate::content;

const FINF: &[u8] = b".finf";
const RSRC: &[u8] = b".rsrc";

static FINDER_INFO: Sidecar = Sidecar {
    is_needed: |subject| subject.finder_info().is_some(),
    content: |subject| {
        Ok(subject.finder_info().map(|info| content::generated(info.0.to_vec(), None)))
    },
};

static FOLDERS: [(&[u8], &Sidecar); 2] = [(FINF, &FINDER_INFO), (RSRC, &RESOURCE_FORK)];

pub static LAYOUT: Layout = Layout {
    name: "basilisk",
    help: "NAME, .finf/NAME and .rsrc/NAME, for Basilisk II and SheepShaver",
    opens_recorded_names: true,
    claims,
    may_generate: |name| FOLDERS.iter().any(|(folder, _)| name.starts_with(folder)),
    sidecar_folders: &FOLDERS,
    ..Layout::PLAIN
};

static SIDECARS: Sidecars = Sidecars(&[
    Kind { folder: FINF, suffix: b"", give: give_finder_info },
    Kind { folder: RSRC, suffix: b"", give: give_resource_fork },
]);

pub static READER: Reader = Reader {
    name: "basilisk",
    folders: &[FINF, RSRC],
    find: |beneath, folder, name| SIDECARS.find(beneath, folder, name),
    reach: |folder, name, reach| SIDECARS.reach(folder, name, reach),
    ..Reader::IDLE
};

/// What is left in a stored `.finf` or `.rsrc` makes way, or one stray sidecar would keep the
/// emulator from finding all the others.
fn claims(subject: &Subject<'_>) -> Vec<Claim> {
    let Entry { name, pairing, .. } = subject.entry;
    let is_in_the_way = matches!(pairing, Pairing::Leftovers) && [FINF, RSRC].contains(&&name[..]);
    vec![match is_in_the_way {
        true => Claim::new(b"", name, b" (unpaired)", Showing::Itself),
        false => Claim::own_name(subject),
    }]
}

impl Cached for Option<FinderInfo> {
    fn weight(&self) -> usize {
        size_of::<Self>()
    }
}

/// The emulator creates the file empty, and then writes `FInfo` with or without `FXInfo`.
fn give_finder_info(offer: &Offer<'_>, entry: &mut Entry) -> Result<bool> {
    let Offer { home, content, .. } = offer;
    if !matches!(content.len()?, 0 | 16 | 32) || content.problem(u64::MAX)?.is_some() {
        return Ok(false);
    }
    let read = || Ok(FinderInfo::parse(&content.peek(32)?));
    let Some(info) = *home.cache().get_or_load(content.key().with("finder"), read)? else {
        return Ok(true);
    };
    if sidecars::contradicts(Some(info), entry) {
        return Ok(false);
    }
    let finder = &mut Arc::make_mut(entry.attributes.get_or_insert_default()).finder;
    let typed = finder.filter(|_| !info.has_type()).unwrap_or(info);
    *finder = Some(info.with_type(typed.file_type(), typed.creator()));
    Ok(true)
}

/// The emulator leaves an empty file for each fork that a program has opened to write.
fn give_resource_fork(Offer { content, .. }: &Offer<'_>, entry: &mut Entry) -> Result<bool> {
    if content.len()? == 0 {
        return Ok(content.listing_problem()?.is_none());
    }
    let is_wanted = entry.resource.is_none();
    entry.resource.get_or_insert_with(|| (*content).clone());
    Ok(is_wanted)
}
