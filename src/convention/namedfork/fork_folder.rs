//! A stored `..namedfork`, and whose fork it holds.

use std::sync::Arc;

use crate::apple::Blob;
use crate::base::error::Result;
use crate::catalogue::member_names::{self, NAMED_FORK};
use crate::catalogue::{Cookie, Entry, Recorded, SourceFolder};
use crate::content::Content;
use crate::convention::folder::Folder;
use crate::convention::reader::Beneath;
use crate::convention::stored_xattrs::stored_xattrs;
use crate::source::{Access, Echo, Freshness};

/// On `..namedfork`, the name of the file that it is for, where there are several. Less `user.`.
pub const OWNER_XATTR: &str = "applefs.fork_of";
/// On a folder that was an archive or a wrapper.
pub const FORMAT_XATTR: &str = "applefs.format";
const NAME_XATTR: &str = "apple.name";
/// More names than this in a folder count as several files, even if most are hidden.
const MAX_EXAMINED: usize = 16;
const FORK: &[u8] = b"rsrc";
const PROBLEMS: &[u8] = b"applefs-problems.txt";

/// A `..namedfork` that holds a resource fork, and nothing else.
pub struct ForkFolder {
    pub stored: Entry,
    pub fork: Content,
    /// Of the fork, for those who come from the data.
    pub access: Access,
    /// The entry beside it that has no other fork, and takes this one.
    pub owner: Entry,
    pub company: Company,
}

/// What else is beside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Company {
    None,
    Some,
    /// So much that only its xattr says whose it is.
    Crowd,
}

/// One search for the fork folder of `home`, which keeps track of how long its answer will hold.
pub struct Search<'a> {
    pub beneath: Beneath<'a>,
    pub home: &'a Arc<Folder>,
    pub freshness: Freshness,
}

impl Search<'_> {
    pub fn fork_folder(&mut self) -> Result<Option<ForkFolder>> {
        let Some(helper) = self.home.sidecar_folder(NAMED_FORK) else { return Ok(None) };
        self.set_echo(false);
        let (stored, freshness) = self.home.catalogue.probe(&Recorded::first(NAMED_FORK))?;
        self.rests_on(freshness);
        let Some(mut stored) = stored.filter(|it| it.inside().is_some()) else { return Ok(None) };
        let inside = self.home.enter(NAMED_FORK, helper.catalogue.clone())?;
        let (file, freshness) = helper.catalogue.probe(&Recorded::first(FORK))?;
        self.rests_on(freshness);
        let Some(file) = file.filter(|file| file.resource.is_none()) else { return Ok(None) };
        let Some(fork) = file.data() else { return Ok(None) };
        if fork.len()? == 0 || self.others_shown(&inside, FORK)?.is_none_or(|it| !it.is_empty()) {
            return Ok(None);
        }

        let named = text(self.home, &mut stored, OWNER_XATTR)?;
        self.rests_on(stored.freshness);
        let owner = match named {
            Some(name) => self.owner_called(&name)?.map(|owner| (owner, Company::Crowd)),
            None => self.unnamed_owner(&stored)?,
        };
        let (fork, access) = (fork.clone(), helper.behind_gates(file.stat.access));
        Ok(owner.map(|(owner, company)| ForkFolder { stored, fork, access, owner, company }))
    }

    /// Any name in the folder can change whose the fork is. If the folder is shown as one file, so
    /// can any change to a file.
    pub fn set_echo(&self, follows_files: bool) {
        if let Some(watch) = self.home.catalogue.as_source().and_then(|dir| dir.watch()) {
            watch.set_echo(Echo { name: NAMED_FORK, follows_files });
        }
    }

    fn rests_on(&mut self, freshness: Freshness) {
        self.freshness = self.freshness.min(freshness);
    }

    /// The only file, or else the one that the folder's xattrs or its name are those of.
    fn unnamed_owner(&mut self, stored: &Entry) -> Result<Option<(Entry, Company)>> {
        let others = self.others_shown(self.home, &stored.name)?.unwrap_or_default();
        let company = if others.len() == 1 { Company::None } else { Company::Some };
        let mut files = others.iter().filter(|other| other.name != PROBLEMS);
        let only = files.next().filter(|file| files.next().is_none() && file.data().is_some());
        let name = match only {
            Some(only) => Some(only.name.clone()),
            None => self.recorded_name()?,
        };
        for name in name.as_deref().into_iter().chain(self.home.name()) {
            if let Some(owner) = self.owner_called(name)? {
                return Ok(Some((owner, company)));
            }
        }
        Ok(None)
    }

    /// The name in the xattrs of the folder, which are those of the file that it stood for.
    fn recorded_name(&mut self) -> Result<Option<Vec<u8>>> {
        let Folder { catalogue, parent, scope, .. } = &**self.home;
        let entry = match (catalogue.as_source(), parent, self.home.name()) {
            (Some(dir), ..) => Some(SourceFolder::entry(&scope.opener.store, b"", dir.clone())),
            (None, Some(parent), Some(name)) => parent.catalogue.probe_shown(name)?,
            _ => None,
        };
        let Some(mut entry) = entry else { return Ok(None) };
        let name = text(self.home, &mut entry, NAME_XATTR)?;
        Ok(name.map(|name| member_names::shown(&String::from_utf8_lossy(&name))))
    }

    fn owner_called(&mut self, name: &[u8]) -> Result<Option<Entry>> {
        let paired = self.beneath.glance(self.home, name)?;
        self.rests_on(paired.freshness);
        let is_helper = self.home.sidecar_folder(name).is_some();
        Ok(paired.into_owner().filter(|owner| owner.resource.is_none() && !is_helper))
    }

    /// The entries that `folder` shows besides the `known` one, if it has few and all can be told.
    fn others_shown(&mut self, folder: &Arc<Folder>, known: &[u8]) -> Result<Option<Vec<Entry>>> {
        let Ok((names, freshness)) = folder.catalogue.names(Cookie::START) else {
            return Ok(None);
        };
        self.rests_on(freshness);
        if names.len() > MAX_EXAMINED {
            return Ok(None);
        }
        let mut shown = Vec::new();
        for name in names.iter().filter(|&name| name != known) {
            let paired = self.beneath.glance(folder, name)?;
            match paired.entry {
                _ if paired.is_hidden => self.rests_on(paired.freshness),
                Some(entry) => shown.push(entry),
                // It may be there, and must not be hidden.
                None => {
                    self.rests_on(folder.untraced());
                    return Ok(None);
                }
            }
        }
        Ok(Some(shown))
    }
}

/// The value of one xattr of `entry`, which is stored in `folder`.
pub fn text(folder: &Folder, entry: &mut Entry, name: &str) -> Result<Option<Vec<u8>>> {
    let xattrs = stored_xattrs(folder, entry)?;
    Ok(xattrs.and_then(|xattrs| xattrs.user(name).and_then(Blob::bytes).map(<[u8]>::to_vec)))
}
