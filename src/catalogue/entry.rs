//! A folder as it is stored, and one thing in it.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::member_names;
use super::names::{Cookie, Names};
use super::stat::Stat;
use super::words::Words;
use crate::apple::Attributes;
use crate::base::cache::Key;
use crate::base::error::{Error, Problem, Result};
use crate::content::Content;
use crate::source::{Access, Freshness, Purpose, SourceDir, Watch};

/// What a folder holds. Each answer comes with how long it may be believed.
pub trait Catalogue: Send + Sync {
    /// From the top of SOURCE or of its archive.
    fn path(&self) -> &Path;

    /// For caching what is worked out from the whole of it.
    fn key(&self) -> Key;

    fn access(&self) -> Access;

    /// The names, for a listing that goes on from `cookie`.
    fn names(&self, cookie: Cookie) -> Result<(Names, Freshness)>;

    /// The names, if they cost less than asking for a few would, and each is as it was recorded.
    fn known_names(&self) -> Result<Option<(Names, Freshness)>>;

    fn find(&self, name: &[u8], purpose: Purpose) -> Result<(Option<Entry>, Freshness)>;

    /// The entry that was recorded under a name, however it is shown. One that cannot be examined
    /// counts as absent, and is shown with a problem of its own.
    fn probe(&self, recorded: &Recorded<'_>) -> Result<(Option<Entry>, Freshness)> {
        match (recorded.repeat == 0).then(|| self.find(&recorded.name, Purpose::Probe)) {
            None => Ok((None, Freshness::UntilChanged)),
            // No event will tell of it when a fault passes, as one does of a change of mode.
            Some(Err(Error::Io(error))) => {
                let dir = self.as_source().filter(|_| error.kind() != ErrorKind::PermissionDenied);
                Ok((None, dir.map_or(Freshness::UntilChanged, SourceDir::untraced)))
            }
            Some(outcome) => outcome,
        }
    }

    /// The same by the name that it is shown by.
    fn probe_shown(&self, name: &[u8]) -> Result<Option<Entry>> {
        match self.find(name, Purpose::Probe) {
            Err(Error::Io(_)) => Ok(None),
            outcome => Ok(outcome?.0),
        }
    }

    fn path_of(&self, name: &[u8]) -> PathBuf {
        self.path().join(OsStr::from_bytes(name))
    }

    /// What opens in it without being listed.
    fn unlisted(&self) -> Result<Option<Arc<dyn Catalogue>>> {
        Ok(None)
    }

    /// The words that came with its files.
    fn words(&self) -> Result<Option<Words>> {
        Ok(None)
    }

    fn as_source(&self) -> Option<&SourceDir> {
        None
    }
}

/// A name before it was cut or numbered, which is what one file refers to another by.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Recorded<'a> {
    pub name: Cow<'a, [u8]>,
    /// How many entries before this one have the same.
    pub repeat: u32,
}

impl<'a> Recorded<'a> {
    pub fn first(name: &'a [u8]) -> Self {
        Self { name: name.into(), repeat: 0 }
    }

    /// The entry with that other name that goes with this one.
    pub fn alongside<'b>(&self, name: impl Into<Cow<'b, [u8]>>) -> Recorded<'b> {
        Recorded { name: name.into(), repeat: self.repeat }
    }
}

/// What an entry is. An index keeps numbers in place of the data fork and the catalogue.
#[derive(Clone)]
pub enum Body<Data = Content, Inside = Arc<dyn Catalogue>> {
    File(Data),
    Folder(Inside),
    Link(Arc<[u8]>),
    /// A FIFO, socket or device, or an applefs mount point.
    Hollow,
}

#[derive(Clone)]
pub enum Pairing {
    None,
    /// It has taken attributes or a fork from elsewhere, which may record its real name.
    Paired {
        real_name: Option<Arc<str>>,
    },
    /// It is a header that no file has taken, and may name a data file of its own.
    LoneHeader {
        data: Option<Arc<Entry>>,
    },
    /// Its resource fork is in a `..namedfork` beside it, as in the folder of a wrapper.
    BesideItsFork,
    /// It is that `..namedfork`, and has the forks of the file that it is for.
    NamedFork,
    /// It is a folder of sidecars, and some of what it holds is not paired.
    Leftovers,
}

/// How a member's name came to differ from the recorded one.
pub struct Renaming {
    /// Harmless, but with its slashes, at its full length and not numbered.
    pub wanted: String,
    pub recorded: Recorded<'static>,
}

/// One thing in a folder, before a layout decides how it looks.
#[derive(Clone)]
pub struct Entry {
    pub name: Vec<u8>,
    pub renaming: Option<Arc<Renaming>>,
    pub body: Body,
    pub resource: Option<Content>,
    pub attributes: Option<Arc<Attributes>>,
    /// The size of a data fork is filled in later, since finding it can be costly.
    pub stat: Stat,
    /// Those that are not a fork's own.
    pub problems: Vec<Problem>,
    pub pairing: Pairing,
    /// Whether its data fork is also somewhere else, under another name.
    pub is_alias: bool,
    /// How many archives it is inside.
    pub level: u8,
    pub freshness: Freshness,
    /// Those of the folders in SOURCE that it is made from, if it is not one itself.
    pub watches: Vec<Arc<Watch>>,
}

impl Entry {
    pub fn new(name: &[u8], body: Body, stat: Stat, freshness: Freshness) -> Self {
        Self {
            name: name.to_vec(),
            renaming: None,
            body,
            resource: None,
            attributes: None,
            stat,
            problems: Vec::new(),
            pairing: Pairing::None,
            is_alias: false,
            level: 0,
            freshness,
            watches: Vec::new(),
        }
    }

    pub fn recorded(&self) -> Recorded<'_> {
        match &self.renaming {
            Some(renaming) => renaming.recorded.alongside(&*renaming.recorded.name),
            None => Recorded::first(&self.name),
        }
    }

    pub fn data(&self) -> Option<&Content> {
        match &self.body {
            Body::File(content) => Some(content),
            _ => None,
        }
    }

    /// For caching `what` is worked out from its forks and its name. `data` is its data fork.
    pub(super) fn key_as(&self, data: &Content, what: &str) -> Key {
        let resource = self.resource.as_ref().map_or(0, |fork| fork.key().item.0);
        data.key().with(what).with(&self.name).with_number(resource)
    }

    pub fn inside(&self) -> Option<&Arc<dyn Catalogue>> {
        match &self.body {
            Body::Folder(catalogue) => Some(catalogue),
            _ => None,
        }
    }

    pub fn is_in_source(&self) -> bool {
        self.level == 0
    }

    pub fn can_be_paired(&self) -> bool {
        let is_pairable = !matches!(self.pairing, Pairing::NamedFork | Pairing::Leftovers);
        is_pairable && matches!(self.body, Body::File(_) | Body::Folder(_))
    }

    pub fn is_paired(&self) -> bool {
        matches!(self.pairing, Pairing::Paired { .. } | Pairing::BesideItsFork)
    }

    /// Notes that it has taken something from a file that those with `access` may read.
    pub fn pair_with(&mut self, access: Access) {
        self.stat.access = match self.body {
            Body::Folder(_) => self.stat.access.listed_by_readers_of(access),
            _ => self.stat.access.and(access),
        };
        if !self.is_paired() {
            self.pairing = Pairing::Paired { real_name: None };
        }
    }

    /// Notes the name that it had before that was made fit for Linux.
    pub fn set_true_name(&mut self, name: &str) {
        let Recorded { name: recorded, repeat } = self.recorded();
        let recorded = Recorded { name: recorded.into_owned().into(), repeat };
        self.renaming = Some(Arc::new(Renaming { wanted: member_names::tamed(name), recorded }));
    }

    pub fn is_beside_its_fork(&self) -> bool {
        matches!(self.pairing, Pairing::BesideItsFork)
    }

    pub fn is_lone_header(&self) -> bool {
        matches!(self.pairing, Pairing::LoneHeader { .. })
    }

    pub fn rests_on(&mut self, freshness: Freshness) {
        self.freshness = self.freshness.min(freshness);
    }
}
