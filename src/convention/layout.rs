//! What each layout says of itself: the names that it gives a file, and what they hold.

use std::fmt::{self, Debug};

use crate::apple::{Attributes, FinderInfo};
use crate::base::encoding::Encoding;
use crate::base::error::{Problem, Result, problem};
use crate::catalogue::Entry;
use crate::catalogue::member_names::Pattern;
use crate::content::Content;

pub struct Layout {
    /// For `--layout`.
    pub name: &'static str,
    pub help: &'static str,
    /// Whether a file with a resource fork becomes a folder. Such a layout makes up no names.
    pub has_fork_folders: bool,
    /// Whether a Mac reads it, and so asks for names as they were recorded, not as they are listed.
    pub opens_recorded_names: bool,
    /// The names that a file or folder asks for.
    pub claims: fn(&Subject<'_>) -> Vec<Claim>,
    /// Whether a name has the shape of one that [`Self::claims`] makes up.
    pub may_generate: fn(&[u8]) -> bool,
    /// The name of the entry that would claim this one, where that is plain to see.
    pub owner: fn(&[u8]) -> Option<Vec<u8>>,
    /// Folders with one sidecar for each entry that needs it, under the entry's own name.
    pub sidecar_folders: &'static [(&'static [u8], &'static Sidecar)],
}

impl Layout {
    /// For a layout to start from: every entry keeps its name, and gets no other.
    pub(super) const PLAIN: Self = Self {
        name: "",
        help: "",
        has_fork_folders: false,
        opens_recorded_names: false,
        claims: |subject| vec![Claim::own_name(subject)],
        may_generate: |_| false,
        owner: |_| None,
        sidecar_folders: &[],
    };
}

impl Debug for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name)
    }
}

/// An entry, as a layout sees it.
pub struct Subject<'a> {
    pub entry: &'a Entry,
    /// Whether it is shown as a regular file.
    pub is_file: bool,
    /// The attributes that the layout has to carry.
    pub attributes: Option<&'a Attributes>,
}

impl Subject<'_> {
    pub(super) fn finder_info(&self) -> Option<FinderInfo> {
        self.attributes?.effective_finder_info()
    }

    fn needs_wrapper(&self) -> bool {
        self.entry.resource.is_some()
            || self.is_file && self.finder_info().is_some_and(FinderInfo::has_type)
    }
}

/// A file that carries what the data fork cannot.
pub struct Sidecar {
    pub is_needed: fn(&Subject<'_>) -> bool,
    pub content: fn(&Subject<'_>) -> Result<Option<Content>>,
}

/// The bare resource fork.
pub(super) static RESOURCE_FORK: Sidecar = Sidecar {
    is_needed: |subject| subject.entry.resource.is_some(),
    content: |subject| Ok(subject.entry.resource.clone()),
};

/// A file that holds both forks and the attributes, and stands in place of the data fork.
pub struct Wrapper {
    pub(super) suffix: &'static [u8],
    /// Takes the character set that was chosen for names, if one was.
    pub content: fn(&Subject<'_>, Option<Encoding>) -> Result<Content>,
}

impl Wrapper {
    pub(super) fn owner(&self, name: &[u8]) -> Option<Vec<u8>> {
        name.strip_suffix(self.suffix).filter(|stem| !stem.is_empty()).map(<[u8]>::to_vec)
    }
}

/// What a name shows of its entry.
#[derive(Clone, Copy)]
pub enum Showing {
    Itself,
    Sidecar(&'static Sidecar),
    Wrapped(&'static Wrapper),
}

/// Names that belong together, and so get the same number if one of them is taken.
pub struct Claim {
    pub stem: Vec<u8>,
    /// Each name's prefix and suffix, and what it shows.
    pub parts: Vec<(&'static [u8], Vec<u8>, Showing)>,
    /// Whether this is the name that the entry already has, which nothing generated may take.
    pub is_own_name: bool,
}

impl Claim {
    pub fn new(prefix: &'static [u8], stem: &[u8], suffix: &[u8], showing: Showing) -> Self {
        Self {
            stem: stem.to_vec(),
            parts: vec![(prefix, suffix.to_vec(), showing)],
            is_own_name: false,
        }
    }

    pub(super) fn own_name(subject: &Subject<'_>) -> Self {
        Self { is_own_name: true, ..Self::new(b"", &subject.entry.name, b"", Showing::Itself) }
    }

    /// The subject's own name, and that between `prefix` and `suffix` if it needs `sidecar`.
    pub(super) fn with_sidecar(
        subject: &Subject<'_>,
        prefix: &'static [u8],
        suffix: &[u8],
        sidecar: &'static Sidecar,
    ) -> Vec<Self> {
        let beside = (sidecar.is_needed)(subject)
            .then(|| Self::new(prefix, &subject.entry.name, suffix, Showing::Sidecar(sidecar)));
        [Self::own_name(subject)].into_iter().chain(beside).collect()
    }

    /// A file that needs `wrapper` gives way to it. An archive or a folder stays, with it beside.
    pub(super) fn wrapped(subject: &Subject<'_>, wrapper: &'static Wrapper) -> Vec<Self> {
        let wrapped = subject.needs_wrapper().then(|| {
            Self::new(b"", &subject.entry.name, wrapper.suffix, Showing::Wrapped(wrapper))
        });
        let own = (wrapped.is_none() || !subject.is_file).then(|| Self::own_name(subject));
        own.into_iter().chain(wrapped).collect()
    }

    pub fn patterns(&self) -> Vec<Pattern<'_>> {
        self.parts
            .iter()
            .map(|(prefix, suffix, _)| Pattern { prefix, name: &self.stem, suffix })
            .collect()
    }
}

/// Why a format with this title cannot record all of `figures`, which are lengths or offsets in
/// 32 bits.
pub fn too_large(title: &str, figures: &[u64]) -> Option<Problem> {
    let largest = figures.iter().find(|&&figure| figure > u32::MAX.into())?;
    Some(problem!(
        "It is too large for {title}, which cannot count to {largest} bytes; another --layout shows it."
    ))
}
