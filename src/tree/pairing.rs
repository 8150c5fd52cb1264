//! Joins data files to their AppleDouble headers, and hides the headers that are taken.

use std::cell::Cell;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::dir::{Dir, Opened};
use super::entry::{Body, Entry, Pairing};
use super::folder::{Duty, Folder, Helper};
use super::header_names::{self as names, APPLE_DOUBLE, DOT_UNDERSCORE, PARENT};
use super::index::Index;
use super::pathname::{self, Target};
use super::{Cookie, Lifetime, Tree};
use crate::apple::Date;
use crate::base::error::Result;
use crate::base::limits::MAX_PATH_DEPTH;
use crate::format::{self, Identity};
use crate::source::Access;

/// A name in a folder, after pairing.
pub struct Paired {
    pub entry: Option<Entry>,
    /// A header that a file has taken, or a folder with nothing but those.
    pub is_hidden: bool,
    pub lifetime: Lifetime,
}

pub fn find(tree: &Tree, folder: &Arc<Folder>, name: &[u8]) -> Result<Paired> {
    let pairer = Pairer::new(tree, &folder.dir, folder.lifetime());
    let mut entry = folder.dir.find(tree, name)?;
    let is_hidden = entry.as_mut().map_or(Ok(false), |entry| pairer.pair(folder, entry))?;
    if let Some(entry) = &mut entry {
        entry.shorten_life(pairer.lifetime.get());
    }
    let lifetime = entry.as_ref().map_or(pairer.lifetime.get(), |entry| entry.lifetime);
    Ok(Paired { entry, is_hidden, lifetime })
}

/// Gives the top of SOURCE its `.AppleDouble/.Parent`, the only header that it can have.
pub fn with_inner_header(tree: &Tree, mut entry: Entry, dir: &Dir) -> Result<Entry> {
    let pairer = Pairer::new(tree, dir, entry.lifetime);
    if let Some(header) = pairer.inner_header(dir)? {
        header.give_to(&mut entry);
    }
    entry.shorten_life(pairer.lifetime.get());
    Ok(entry)
}

struct Header {
    /// From the top of SOURCE or of the archive.
    path: PathBuf,
    access: Access,
    /// The Apple file that it describes.
    described: Entry,
    index: Arc<Index>,
}

impl Header {
    fn give_to(self, entry: &mut Entry) {
        let Self { described, .. } = self;
        entry.stat.access = match entry.body {
            Body::Folder(_) => entry.stat.access.listed_by_readers_of(self.access),
            _ => entry.stat.access.and(self.access),
        };
        entry.real_name =
            described.attributes.as_ref().and_then(|attributes| attributes.name.clone());
        let created = described.attributes.as_ref().and_then(|attributes| attributes.created);
        entry.stat.created = created.and_then(Date::instant).or(entry.stat.created);
        entry.attributes = match (described.attributes, entry.attributes.take()) {
            (Some(header), Some(own)) => Some(Arc::new(header.over(&own))),
            (header, own) => header.or(own),
        };
        entry.resource = described.resource.or(entry.resource.take());
        entry.problems.extend_from_slice(self.index.own_problems());
        entry.pairing = Pairing::Paired;
    }
}

/// One search, which keeps track of how long its answer will hold.
struct Pairer<'a> {
    tree: &'a Tree,
    lifetime: Cell<Lifetime>,
    is_in_source: bool,
}

impl<'a> Pairer<'a> {
    fn new(tree: &'a Tree, dir: &Dir, lifetime: Lifetime) -> Self {
        Self { tree, lifetime: lifetime.into(), is_in_source: dir.as_source().is_some() }
    }

    fn rests_on(&self, lifetime: Lifetime) {
        self.lifetime.set(self.lifetime.get().min(lifetime));
    }

    /// Notes that the answer depends on files whose changes will not be traced to it.
    fn looks_afar(&self) {
        if self.is_in_source {
            self.rests_on(Lifetime::Brief);
        }
    }

    /// Pairs `entry`, and tells whether it is hidden.
    fn pair(&self, folder: &Arc<Folder>, entry: &mut Entry) -> Result<bool> {
        if !self.tree.view.formats().contains(&format::APPLE_DOUBLE) {
            return Ok(false);
        }
        if let Some(header) = self.as_header(&folder.dir, entry, &[])? {
            return self.place_header(folder, entry, &header);
        }
        if let Some(header) = self.header_of(folder, entry)? {
            header.give_to(entry);
        }
        match &entry.body {
            Body::Folder(dir)
                if names::is_helper_folder(&entry.name)
                    || matches!(folder.duty, Duty::Mirror(_)) =>
            {
                self.looks_afar();
                let helper = folder.enter(self.tree, &entry.name, dir.clone())?;
                Ok(entry.pairing == Pairing::None && self.is_all_hidden(&helper)?)
            }
            _ => Ok(false),
        }
    }

    fn is_all_hidden(&self, folder: &Arc<Folder>) -> Result<bool> {
        if folder.dir.path().iter().count() > MAX_PATH_DEPTH {
            return Ok(false);
        }
        let Ok((listing, _)) = folder.dir.names(self.tree, Cookie::START) else {
            return Ok(false);
        };
        for name in listing.iter() {
            if let Some(mut entry) = folder.dir.probe(self.tree, name)?
                && !self.pair(folder, &mut entry)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tells whether a file has taken `header`. If none has, it may name one of its own.
    fn place_header(
        &self,
        folder: &Arc<Folder>,
        entry: &mut Entry,
        header: &Header,
    ) -> Result<bool> {
        entry.pairing = Pairing::LoneHeader;
        if self.is_taken_as_inner_header(folder, header)? {
            return Ok(true);
        }
        let mut target = self.target(folder, header)?;
        for (home, name) in self.partners(folder, &entry.name)? {
            if let Some(partner) = home.dir.probe(self.tree, &name)?
                && self.as_header(&home.dir, &partner, &[])?.is_none()
            {
                if self.header_of(&home, &partner)?.is_some_and(|chosen| chosen.path == header.path)
                {
                    return Ok(true);
                }
                target.take_if(|target| target.path == join(home.dir.path(), &name));
            }
        }
        entry.linked_data = target.map(|target| Arc::new(target.entry));
        Ok(false)
    }

    fn is_taken_as_inner_header(&self, folder: &Arc<Folder>, header: &Header) -> Result<bool> {
        let (Duty::AppleDouble, Some(around)) = (&folder.duty, &folder.parent) else {
            return Ok(false);
        };
        if header.path != join(folder.dir.path(), PARENT) {
            return Ok(false);
        }
        let (Some(above), Some(name)) = (&around.parent, around.dir.path().file_name()) else {
            // An archive's own folder has the archive's attributes.
            return Ok(self.is_in_source);
        };
        let entry = above.dir.probe(self.tree, name.as_bytes())?;
        let chosen = entry.map_or(Ok(None), |entry| self.header_of(above, &entry))?;
        Ok(chosen.is_some_and(|chosen| chosen.path == header.path))
    }

    /// Where the data files are that a header called `name` is named after.
    fn partners(&self, folder: &Arc<Folder>, name: &[u8]) -> Result<Vec<(Arc<Folder>, Vec<u8>)>> {
        let mut partners: Vec<_> =
            names::data_names(name).map(|data| (folder.clone(), data.to_vec())).collect();
        if let Some(stem) = names::adf_stem(name) {
            partners.extend(self.only_fit(&folder.dir, stem)?.map(|data| (folder.clone(), data)));
        }
        partners.extend(match &folder.duty {
            Duty::Ordinary => None,
            Duty::AppleDouble => folder.parent.clone().zip(Some(name.to_vec())),
            Duty::Mirror(mirrored) => {
                mirrored.clone().zip(name.strip_prefix(DOT_UNDERSCORE).map(<[u8]>::to_vec))
            }
        });
        Ok(partners)
    }

    /// The one file that `STEM.ADF` fits, unless there are several.
    fn only_fit(&self, dir: &Dir, stem: &[u8]) -> Result<Option<Vec<u8>>> {
        self.looks_afar();
        let Ok((listing, _)) = dir.names(self.tree, Cookie::START) else {
            return Ok(None);
        };
        let dotted = [stem, b"."].concat();
        let extended =
            listing.starting_with(&dotted).filter(|name| names::stems(name).any(|own| own == stem));
        let mut fit = None;
        for name in [stem].into_iter().chain(extended) {
            if let Some(entry) = dir.probe(self.tree, name)?
                && can_have_header(&entry)
                && self.as_header(dir, &entry, &[])?.is_none()
                && fit.replace(entry.name).is_some()
            {
                return Ok(None);
            }
        }
        Ok(fit)
    }

    /// Of the headers named after `entry`, the first with a resource fork, or else the first.
    fn header_of(&self, folder: &Folder, entry: &Entry) -> Result<Option<Header>> {
        if !can_have_header(entry) {
            return Ok(None);
        }
        let mut chosen = None;
        for header in self.headers_named_after(folder, entry)? {
            let own_path = || join(folder.dir.path(), &entry.name);
            if self.target(folder, &header)?.is_some_and(|target| target.path != own_path()) {
                continue;
            }
            if header.described.resource.is_some() {
                return Ok(Some(header));
            }
            chosen.get_or_insert(header);
        }
        Ok(chosen)
    }

    fn headers_named_after(&self, folder: &Folder, entry: &Entry) -> Result<Vec<Header>> {
        let name = &entry.name[..];
        let known = folder.dir.known_names(self.tree)?;
        let may_be_beside = known.as_ref().is_none_or(|listing| listing.has_header_name());
        let beside = |header: Vec<u8>| match &known {
            Some(listing) if listing.place_of(&header).is_none() => Ok(None),
            _ => self.header_at(&folder.dir, &header, &[]),
        };
        let within =
            |helper: &Helper, header: &[u8]| self.header_at(&helper.dir, header, &helper.gates);

        let mut headers = Vec::new();
        if may_be_beside {
            headers.extend(beside(names::dot_underscore(name))?);
        }
        if let Some(helper) = folder.apple_double.as_ref().filter(|_| name != PARENT) {
            headers.extend(within(helper, name)?);
        }
        if may_be_beside {
            for header in names::lesser_header_names(name) {
                headers.extend(beside(header)?);
            }
            for (stem, header) in names::stems(name)
                .flat_map(|stem| names::adf_names(stem).map(move |header| (stem, header)))
            {
                if let Some(header) = beside(header)?
                    && self.only_fit(&folder.dir, stem)?.is_some_and(|fit| fit == name)
                {
                    headers.push(header);
                }
            }
        }
        for mirror in &folder.mirrors {
            headers.extend(within(mirror, &names::dot_underscore(name))?);
        }
        if let Body::Folder(dir) = &entry.body {
            headers.extend(self.inner_header(dir)?);
        }
        Ok(headers)
    }

    fn inner_header(&self, dir: &Dir) -> Result<Option<Header>> {
        let helper = Helper::find(self.tree, dir, &[dir.stat().access], APPLE_DOUBLE)?;
        helper.map_or(Ok(None), |helper| {
            self.rests_on(helper.dir.lifetime());
            self.header_at(&helper.dir, PARENT, &helper.gates)
        })
    }

    fn header_at(&self, dir: &Dir, name: &[u8], gates: &[Access]) -> Result<Option<Header>> {
        dir.probe(self.tree, name)?.map_or(Ok(None), |entry| self.as_header(dir, &entry, gates))
    }

    fn as_header(&self, dir: &Dir, entry: &Entry, gates: &[Access]) -> Result<Option<Header>> {
        let Some(content) = entry.data() else {
            return Ok(None);
        };
        let (identity, lifetime) = self.tree.identify(entry, content)?;
        self.rests_on(lifetime);
        // A header with a resource fork of its own cannot be hidden without losing that.
        if identity != Identity::Archive(&format::APPLE_DOUBLE) || entry.resource.is_some() {
            return Ok(None);
        }
        let (described, index) =
            Opened::new(entry, content, &format::APPLE_DOUBLE).only_member(self.tree)?;
        Ok(described.map(|described| Header {
            path: join(dir.path(), &entry.name),
            access: gates.iter().fold(entry.stat.access, |access, &gate| access.behind(gate)),
            described,
            index,
        }))
    }

    fn target(&self, folder: &Folder, header: &Header) -> Result<Option<Target>> {
        let Some(pathname) = &header.index.data_pathname else {
            return Ok(None);
        };
        self.looks_afar();
        pathname::follow(self.tree, folder.top_dir(), &header.path, pathname)
    }
}

fn can_have_header(entry: &Entry) -> bool {
    matches!(entry.body, Body::Data(_) | Body::Folder(_))
}

fn join(folder: &Path, name: &[u8]) -> PathBuf {
    folder.join(OsStr::from_bytes(name))
}
