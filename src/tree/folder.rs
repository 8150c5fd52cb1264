//! A folder, with the other folders that hold headers for it or that it holds headers for.

use std::sync::Arc;

use super::dir::Dir;
use super::header_names::{APPLE_DOUBLE, MACOSX};
use super::{Lifetime, Tree};
use crate::base::error::Result;
use crate::base::fingerprint::Fingerprint;
use crate::format;
use crate::source::{Access, Watch};

pub struct Folder {
    pub dir: Dir,
    pub parent: Option<Arc<Folder>>,
    pub apple_double: Option<Helper>,
    /// Its counterparts in `__MACOSX` trees, nearest first.
    pub mirrors: Vec<Helper>,
    pub duty: Duty,
}

/// A folder of headers.
pub struct Helper {
    pub dir: Dir,
    /// The folders on the way to it that are not on the way to the data.
    pub gates: Vec<Access>,
}

pub enum Duty {
    Ordinary,
    /// It is an `.AppleDouble`, for its parent.
    AppleDouble,
    /// It is in a `__MACOSX` tree, for this folder if there is one.
    Mirror(Option<Arc<Folder>>),
}

impl Helper {
    pub fn find(tree: &Tree, within: &Dir, gates: &[Access], name: &[u8]) -> Result<Option<Self>> {
        if !tree.view.formats().contains(&format::APPLE_DOUBLE) {
            return Ok(None);
        }
        Ok(within
            .subdir(tree, name)?
            .map(|dir| Self { gates: [gates, &[dir.stat().access]].concat(), dir }))
    }
}

impl Folder {
    /// The top of SOURCE or of an archive.
    pub fn top(tree: &Tree, dir: Dir) -> Result<Arc<Self>> {
        Self::new(tree, dir, None, Vec::new(), Duty::Ordinary)
    }

    /// The subfolder called `name`, which is `dir`.
    pub fn enter(self: &Arc<Self>, tree: &Tree, name: &[u8], dir: Dir) -> Result<Arc<Self>> {
        let mut mirrors = Vec::new();
        for mirror in &self.mirrors {
            mirrors.extend(Helper::find(tree, &mirror.dir, &mirror.gates, name)?);
        }
        let duty = match &self.duty {
            _ if !tree.view.formats().contains(&format::APPLE_DOUBLE) => Duty::Ordinary,
            _ if name == APPLE_DOUBLE => Duty::AppleDouble,
            _ if name == MACOSX => Duty::Mirror(Some(self.clone())),
            Duty::Mirror(Some(mirrored)) => Duty::Mirror(mirrored.subfolder(tree, name)?),
            Duty::Mirror(None) => Duty::Mirror(None),
            Duty::Ordinary | Duty::AppleDouble => Duty::Ordinary,
        };
        Self::new(tree, dir, Some(self.clone()), mirrors, duty)
    }

    fn new(
        tree: &Tree,
        dir: Dir,
        parent: Option<Arc<Self>>,
        mut mirrors: Vec<Helper>,
        duty: Duty,
    ) -> Result<Arc<Self>> {
        mirrors.splice(..0, Helper::find(tree, &dir, &[], MACOSX)?);
        let apple_double = Helper::find(tree, &dir, &[], APPLE_DOUBLE)?;
        Ok(Arc::new(Self { dir, parent, apple_double, mirrors, duty }))
    }

    pub fn subfolder(self: &Arc<Self>, tree: &Tree, name: &[u8]) -> Result<Option<Arc<Self>>> {
        self.dir.subdir(tree, name)?.map(|dir| self.enter(tree, name, dir)).transpose()
    }

    pub fn top_dir(&self) -> &Dir {
        let outermost = std::iter::successors(Some(self), |folder| folder.parent.as_deref()).last();
        &outermost.unwrap_or(self).dir
    }

    /// Itself and its helpers: where a change can change what it shows.
    fn dirs(&self) -> impl Iterator<Item = &Dir> {
        [&self.dir]
            .into_iter()
            .chain(self.apple_double.iter().chain(&self.mirrors).map(|helper| &helper.dir))
    }

    pub fn watches(&self) -> impl Iterator<Item = &Arc<Watch>> {
        self.dirs().filter_map(Dir::watch)
    }

    /// Differs after any change that is reported.
    pub fn stamp(&self) -> Fingerprint {
        self.watches().fold(Fingerprint::default(), |stamp, watch| stamp.with_number(watch.stamp()))
    }

    pub fn lifetime(&self) -> Lifetime {
        // What a folder of headers shows depends on files that are somewhere else.
        let own = if matches!(self.duty, Duty::Ordinary) || self.dir.as_source().is_none() {
            Lifetime::UntilChanged
        } else {
            Lifetime::Brief
        };
        self.dirs().map(Dir::lifetime).fold(own, Lifetime::min)
    }
}
