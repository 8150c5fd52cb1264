//! Basilisk II's shared folder: `.finf/NAME` and `.rsrc/NAME`.

use super::layout::{Layout, RESOURCE_FORK, Sidecar};
use crate::content;

static FINDER_INFO: Sidecar = Sidecar {
    is_needed: |subject| subject.finder_info().is_some(),
    content: |subject| {
        Ok(subject.finder_info().map(|info| content::generated(info.0.to_vec(), None)))
    },
};

static FOLDERS: [(&[u8], &Sidecar); 2] = [(b".finf", &FINDER_INFO), (b".rsrc", &RESOURCE_FORK)];

pub static LAYOUT: Layout = Layout {
    name: "basilisk",
    help: "NAME, .finf/NAME and .rsrc/NAME, for Basilisk II and SheepShaver",
    opens_recorded_names: true,
    may_generate: |name| FOLDERS.iter().any(|(folder, _)| name.starts_with(folder)),
    sidecar_folders: &FOLDERS,
    ..Layout::PLAIN
};
