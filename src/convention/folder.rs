//! A catalogue, with the others that hold sidecars for it or that it holds sidecars for.

use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::appledouble::header_names::{APPLE_DOUBLE, MACOSX};
use super::bare_files::BareFiles;
use crate::base::cache::Cache;
use crate::base::error::Result;
use crate::base::fingerprint::Fingerprint;
use crate::catalogue::member_names::NAMED_FORK;
use crate::catalogue::{Catalogue, Opener, Recorded, SourceFolder};
use crate::format;
use crate::source::{Access, Freshness, Watch};

/// A file and a folder can share a name in an archive, but hardly more.
const MAX_NAMESAKES: u32 = 4;

/// What pairing goes by, in every folder of one tree.
pub struct Scope {
    pub opener: Arc<Opener>,
    pub source_path: PathBuf,
    /// Whether SOURCE is one archive, so that the files beside that are not in it.
    pub is_one_archive: bool,
    pub conventions: Conventions,
}

/// Those that are read besides AppleDouble, and what they look for.
pub struct Conventions {
    pub(super) names: Vec<&'static str>,
    pub(super) folders: Vec<&'static [u8]>,
    /// Less `user.`.
    pub(super) xattrs: Vec<&'static str>,
    pub(super) bare_files: BareFiles,
    /// Whether any file system in SOURCE has refused to list xattrs.
    pub(super) has_been_refused: AtomicBool,
}

impl Conventions {
    /// Whether a folder of SOURCE can turn out to be the two forks of one file.
    pub fn join_fork_folders(&self) -> bool {
        self.folders.contains(&NAMED_FORK)
    }
}

pub struct Folder {
    pub catalogue: Arc<dyn Catalogue>,
    pub scope: Arc<Scope>,
    pub(super) parent: Option<Arc<Folder>>,
    pub(super) apple_double: Option<Helper>,
    /// Its counterparts in `__MACOSX` trees, nearest first.
    pub(super) mirrors: Vec<Helper>,
    pub(super) duty: Duty,
    /// The folders in it that other conventions keep sidecars in, each after its name.
    sidecar_folders: Vec<(&'static [u8], Helper)>,
    pub(super) standing: Standing,
    /// How long it holds that these are all its helpers.
    freshness: Freshness,
}

/// A folder of headers or other sidecars.
pub struct Helper {
    pub catalogue: Arc<dyn Catalogue>,
    /// The folders on the way to it that are not on the way to the data.
    pub gates: Vec<Access>,
}

/// What a folder is to AppleDouble.
pub enum Duty {
    Ordinary,
    /// Nothing in it is paired.
    Unpaired,
    /// It is an `.AppleDouble`, for its parent.
    AppleDouble,
    /// It is in a `__MACOSX` tree, for this folder if there is one.
    Mirror(Option<Arc<Folder>>),
}

/// What a folder is to the other conventions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Ordinary,
    /// They do not apply in it or below it.
    Unread,
    /// It has this name, and holds sidecars for its parent.
    Sidecars(&'static [u8]),
}

/// The folder that was recorded as `name` in `catalogue`. `freshness` is cut to that of the answer.
pub(super) fn subfolder(
    catalogue: &dyn Catalogue,
    name: &[u8],
    freshness: &mut Freshness,
) -> Result<Option<Arc<dyn Catalogue>>> {
    for repeat in 0..MAX_NAMESAKES {
        let (entry, holds) = catalogue.probe(&Recorded { name: name.into(), repeat })?;
        *freshness = holds.min(*freshness);
        let Some(entry) = entry else { break };
        if let Some(inside) = entry.inside() {
            *freshness = entry.freshness.min(*freshness);
            return Ok(Some(inside.clone()));
        }
    }
    Ok(None)
}

impl Helper {
    pub fn find(
        within: &dyn Catalogue,
        gates: &[Access],
        name: &[u8],
        freshness: &mut Freshness,
    ) -> Result<Option<Self>> {
        let found = subfolder(within, name, freshness)?;
        Ok(found
            .map(|catalogue| Self { gates: [gates, &[catalogue.access()]].concat(), catalogue }))
    }

    /// What is left of the `access` of something in it, for those who come from the data.
    pub fn behind_gates(&self, access: Access) -> Access {
        self.gates.iter().copied().fold(access, Access::behind)
    }
}

impl Folder {
    /// The top of SOURCE or of an archive.
    pub fn top(scope: &Arc<Scope>, catalogue: Arc<dyn Catalogue>) -> Result<Arc<Self>> {
        let has_headers = scope.opener.formats.contains(&format::APPLE_DOUBLE);
        let duty = if has_headers { Duty::Ordinary } else { Duty::Unpaired };
        let has_others = !scope.conventions.names.is_empty();
        let standing = if has_others { Standing::Ordinary } else { Standing::Unread };
        Self { duty, standing, ..Self::bare(scope, catalogue) }.with_own_helpers()
    }

    pub fn unpaired(scope: &Arc<Scope>, catalogue: Arc<dyn Catalogue>) -> Arc<Self> {
        Arc::new(Self::bare(scope, catalogue))
    }

    fn bare(scope: &Arc<Scope>, catalogue: Arc<dyn Catalogue>) -> Self {
        Self {
            catalogue,
            scope: scope.clone(),
            parent: None,
            apple_double: None,
            mirrors: Vec::new(),
            duty: Duty::Unpaired,
            sidecar_folders: Vec::new(),
            standing: Standing::Unread,
            freshness: Freshness::UntilChanged,
        }
    }

    /// The subfolder that was recorded as `name`, and holds `catalogue`.
    pub fn enter(
        self: &Arc<Self>,
        name: &[u8],
        catalogue: Arc<dyn Catalogue>,
    ) -> Result<Arc<Self>> {
        let mut folder = Self { parent: Some(self.clone()), ..Self::bare(&self.scope, catalogue) };
        folder.duty = match &self.duty {
            Duty::Unpaired => Duty::Unpaired,
            _ if name == APPLE_DOUBLE => Duty::AppleDouble,
            _ if name == MACOSX => Duty::Mirror(Some(self.clone())),
            Duty::Mirror(Some(mirrored)) => Duty::Mirror(mirrored.enter_if_there(name)?),
            Duty::Mirror(None) => Duty::Mirror(None),
            Duty::Ordinary | Duty::AppleDouble => Duty::Ordinary,
        };
        folder.standing = match (self.standing, &folder.duty) {
            (Standing::Unread, _) | (_, Duty::AppleDouble | Duty::Mirror(_)) => Standing::Unread,
            _ => (self.sidecar_folders.iter().find(|(own, _)| *own == name))
                .map_or(Standing::Ordinary, |(own, _)| Standing::Sidecars(own)),
        };
        for mirror in &self.mirrors {
            let counterpart =
                Helper::find(&*mirror.catalogue, &mirror.gates, name, &mut folder.freshness)?;
            folder.mirrors.extend(counterpart);
        }
        folder.with_own_helpers()
    }

    /// This folder, for a request about what is in it. That waits for a mount point that has been
    /// slow to answer, since no header has been looked for there.
    pub fn awaited(self: &Arc<Self>) -> Result<Arc<Self>> {
        let stalled = self.catalogue.as_source().filter(|dir| dir.is_stalled());
        let Some((dir, parent)) = stalled.zip(self.parent.as_ref()) else {
            return Ok(self.clone());
        };
        let name = dir.path().file_name().unwrap_or_default().as_bytes();
        parent.enter(name, SourceFolder::shared(&self.scope.opener.store, dir.awaited()?))
    }

    fn enter_if_there(self: &Arc<Self>, name: &[u8]) -> Result<Option<Arc<Self>>> {
        let catalogue = subfolder(&*self.catalogue, name, &mut Freshness::UntilChanged)?;
        catalogue.map(|catalogue| self.enter(name, catalogue)).transpose()
    }

    fn with_own_helpers(mut self) -> Result<Arc<Self>> {
        let mut find = |name| Helper::find(&*self.catalogue, &[], name, &mut self.freshness);
        if !matches!(self.duty, Duty::Unpaired) {
            self.mirrors.splice(..0, find(MACOSX)?);
            self.apple_double = find(APPLE_DOUBLE)?;
        }
        if self.standing == Standing::Ordinary {
            for &name in &self.scope.conventions.folders {
                self.sidecar_folders.extend(find(name)?.map(|helper| (name, helper)));
            }
        }
        Ok(Arc::new(self))
    }

    pub(super) fn sidecar_folder(&self, name: &[u8]) -> Option<&Helper> {
        self.sidecar_folders.iter().find(|(own, _)| *own == name).map(|(_, helper)| helper)
    }

    /// The folder that this one holds sidecars for, and its own name there.
    pub(super) fn served(&self) -> Option<(&Arc<Self>, &'static [u8])> {
        match self.standing {
            Standing::Sidecars(name) => self.parent.as_ref().zip(Some(name)),
            _ => None,
        }
    }

    /// Its own name, also at the top of SOURCE.
    pub(super) fn name(&self) -> Option<&[u8]> {
        let at_top = || self.scope.source_path.file_name().filter(|_| self.is_in_source());
        self.catalogue.path().file_name().or_else(at_top).map(OsStrExt::as_bytes)
    }

    pub(super) fn cache(&self) -> &Cache {
        &self.scope.opener.store.cache
    }

    pub(super) fn top_catalogue(&self) -> &Arc<dyn Catalogue> {
        let outermost = std::iter::successors(Some(self), |folder| folder.parent.as_deref()).last();
        &outermost.unwrap_or(self).catalogue
    }

    pub fn is_in_source(&self) -> bool {
        self.catalogue.as_source().is_some()
    }

    /// Whether each question costs a round trip.
    pub fn is_remote(&self) -> bool {
        self.catalogue.as_source().is_some_and(|dir| dir.is_remote())
    }

    /// Those of itself and its helpers: where a change can change what it shows.
    pub fn watches(&self) -> impl Iterator<Item = &Arc<Watch>> {
        let others = self.sidecar_folders.iter().map(|(_, helper)| helper);
        let helpers = self.apple_double.iter().chain(&self.mirrors).chain(others);
        [&self.catalogue]
            .into_iter()
            .chain(helpers.map(|helper| &helper.catalogue))
            .filter_map(|catalogue| catalogue.as_source()?.watch())
    }

    /// Differs after any change that is reported.
    pub fn stamp(&self) -> Fingerprint {
        self.watches().fold(Fingerprint::default(), |stamp, watch| stamp.with_number(watch.stamp()))
    }

    /// For an answer that depends on files whose changes will not be traced to it.
    pub fn untraced(&self) -> Freshness {
        self.catalogue.as_source().map_or(Freshness::UntilChanged, |dir| dir.untraced())
    }

    /// How long anything that is found in it can hold.
    pub fn freshness(&self) -> Freshness {
        // What a folder of sidecars shows depends on files that are somewhere else.
        match (&self.duty, self.standing) {
            (Duty::AppleDouble | Duty::Mirror(_), _) | (_, Standing::Sidecars(_)) => {
                self.freshness.min(self.untraced())
            }
            _ => self.freshness,
        }
    }
}
