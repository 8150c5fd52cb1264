//! Joins data files to their AppleDouble headers, and hides the headers that are taken.

use std::cell::Cell;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use super::header::Header;
use super::header_names::{self as names, APPLE_DOUBLE, DOT_UNDERSCORE, PARENT};
use super::pathname::{self, Target};
use crate::base::error::Result;
use crate::base::limits::MAX_PATH_DEPTH;
use crate::catalogue::{Catalogue, Cookie, Entry, Pairing, Recorded};
use crate::convention::folder::{Duty, Folder, Helper};
use crate::convention::paired::Paired;
use crate::source::{Access, Freshness, Purpose};

pub fn find(folder: &Arc<Folder>, name: &[u8], purpose: Purpose) -> Result<Paired> {
    let (mut entry, freshness) = folder.catalogue.find(name, purpose)?;
    let pairer = Pairer { start: folder, freshness: freshness.min(folder.freshness()).into() };
    let is_hidden = entry.as_mut().map_or(Ok(false), |entry| pairer.pair(folder, entry))?;
    if let Some(entry) = &mut entry {
        entry.rests_on(pairer.freshness.get());
    }
    let freshness = entry.as_ref().map_or(pairer.freshness.get(), |entry| entry.freshness);
    Ok(Paired { entry, is_hidden, freshness })
}

/// Gives the top of SOURCE its `.AppleDouble/.Parent`, the only header that it can have.
pub fn with_inner_header(top: &Folder, mut entry: Entry) -> Result<Entry> {
    let pairer = Pairer { start: top, freshness: entry.freshness.into() };
    if !matches!(top.duty, Duty::Unpaired)
        && let Some(header) = pairer.inner_header(&*top.catalogue)?
    {
        header.give_to(&mut entry);
    }
    entry.rests_on(pairer.freshness.get());
    Ok(entry)
}

/// One search, which keeps track of how long its answer will hold.
struct Pairer<'a> {
    start: &'a Folder,
    freshness: Cell<Freshness>,
}

impl Pairer<'_> {
    fn rests_on(&self, freshness: Freshness) {
        self.freshness.set(self.freshness.get().min(freshness));
    }

    fn looks_afar(&self) {
        self.rests_on(self.start.untraced());
    }

    fn probe(&self, catalogue: &dyn Catalogue, name: &Recorded<'_>) -> Result<Option<Entry>> {
        let (entry, freshness) = catalogue.probe(name)?;
        self.rests_on(freshness);
        Ok(entry)
    }

    /// Pairs `entry`, and tells whether it is hidden.
    fn pair(&self, folder: &Arc<Folder>, entry: &mut Entry) -> Result<bool> {
        if matches!(folder.duty, Duty::Unpaired) {
            return Ok(false);
        }
        if let Some(header) = self.as_header(&*folder.catalogue, entry, &[])? {
            return self.place_header(folder, entry, &header);
        }
        if let Some(header) = self.header_of(folder, entry)? {
            header.give_to(entry);
        }
        let may_be_helper =
            names::is_helper_folder(&entry.name) || matches!(folder.duty, Duty::Mirror(_));
        match entry.inside().filter(|_| may_be_helper) {
            Some(inside) => {
                self.looks_afar();
                let helper = folder.enter(&entry.recorded().name, inside.clone())?;
                Ok(!entry.is_paired() && self.is_all_hidden(&helper)?)
            }
            None => Ok(false),
        }
    }

    fn is_all_hidden(&self, folder: &Arc<Folder>) -> Result<bool> {
        if folder.catalogue.path().iter().count() > MAX_PATH_DEPTH {
            return Ok(false);
        }
        let Ok((listing, _)) = folder.catalogue.names(Cookie::START) else {
            return Ok(false);
        };
        for name in listing.iter() {
            if let Some(mut entry) = folder.catalogue.probe_shown(name)?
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
        entry.pairing = Pairing::LoneHeader { data: None };
        if self.is_taken_as_inner_header(folder, header)? {
            return Ok(true);
        }
        let mut target = self.target(folder, header)?;
        for (home, partner) in self.partners(folder, &entry.recorded(), header)? {
            if self.as_header(&*home.catalogue, &partner, &[])?.is_none() {
                if self.header_of(&home, &partner)?.is_some_and(|chosen| chosen.path == header.path)
                {
                    return Ok(true);
                }
                target.take_if(|target| target.path == home.catalogue.path_of(&partner.name));
            }
        }
        entry.pairing = Pairing::LoneHeader { data: target.map(|target| Arc::new(target.entry)) };
        Ok(false)
    }

    fn is_taken_as_inner_header(&self, folder: &Arc<Folder>, header: &Header) -> Result<bool> {
        let (Duty::AppleDouble, Some(around)) = (&folder.duty, &folder.parent) else {
            return Ok(false);
        };
        if header.path != folder.catalogue.path_of(PARENT) {
            return Ok(false);
        }
        let (Some(above), Some(name)) = (&around.parent, around.catalogue.path().file_name())
        else {
            // An archive's own folder has the archive's attributes.
            return Ok(folder.is_in_source());
        };
        let entry = above.catalogue.probe_shown(name.as_bytes())?;
        let chosen = entry.map_or(Ok(None), |entry| self.header_of(above, &entry))?;
        Ok(chosen.is_some_and(|chosen| chosen.path == header.path))
    }

    /// The files that `header`, which was recorded as `own`, is named after, and their folders.
    fn partners(
        &self,
        folder: &Arc<Folder>,
        own: &Recorded<'_>,
        header: &Header,
    ) -> Result<Vec<(Arc<Folder>, Entry)>> {
        let elsewhere = match &folder.duty {
            Duty::Ordinary | Duty::Unpaired => None,
            Duty::AppleDouble => folder.parent.as_ref().zip(Some(&*own.name)),
            Duty::Mirror(mirrored) => mirrored.as_ref().zip(own.name.strip_prefix(DOT_UNDERSCORE)),
        };
        let mut partners = Vec::new();
        for (home, name) in names::data_names(&own.name).map(|name| (folder, name)).chain(elsewhere)
        {
            partners.extend(
                self.probe(&*home.catalogue, &own.alongside(name))?
                    .map(|data| (home.clone(), data)),
            );
        }
        let fit = match (names::adf_stem(&own.name), names::cut_name(&own.name)) {
            // Only the first of a name can fit, and searching for each would take quadratic time.
            _ if own.repeat > 0 => None,
            (Some(stem), _) => self.fit_for_adf(&*folder.catalogue, stem)?,
            (_, Some(start)) => self.fit_for_cut(&*folder.catalogue, start, header)?,
            _ => None,
        };
        partners.extend(fit.map(|data| (folder.clone(), data)));
        Ok(partners)
    }

    /// The one file that `STEM.ADF` fits, unless there are several.
    fn fit_for_adf(&self, catalogue: &dyn Catalogue, stem: &[u8]) -> Result<Option<Entry>> {
        let extended = [stem, b"."].concat();
        self.only_fit(catalogue, stem, &extended, |name| names::stems(name).any(|own| own == stem))
    }

    /// The one file whose name has that `start`, or else the one of them that `header` names.
    fn fit_for_cut(
        &self,
        catalogue: &dyn Catalogue,
        start: &[u8],
        header: &Header,
    ) -> Result<Option<Entry>> {
        let real_name = header.real_name().filter(|name| name.as_bytes().starts_with(start));
        match self.only_fit(catalogue, start, start, |name| name != start)? {
            Some(only) => Ok(Some(only)),
            // A file whose whole name it has takes it, and it must not serve two.
            None if self.probe(catalogue, &Recorded::first(start))?.is_some() => Ok(None),
            None => real_name
                .map_or(Ok(None), |name| self.probe(catalogue, &Recorded::first(name.as_bytes()))),
        }
    }

    /// Of the file called `whole`, and those that have `prefix` and `fit`, the only one.
    fn only_fit(
        &self,
        catalogue: &dyn Catalogue,
        whole: &[u8],
        prefix: &[u8],
        fits: impl Fn(&[u8]) -> bool,
    ) -> Result<Option<Entry>> {
        self.looks_afar();
        let Ok((listing, _)) = catalogue.names(Cookie::START) else {
            return Ok(None);
        };
        let mut fit = None;
        for name in
            [whole].into_iter().chain(listing.starting_with(prefix).filter(|name| fits(name)))
        {
            if let Some(entry) = catalogue.probe_shown(name)?
                && entry.can_be_paired()
                && self.as_header(catalogue, &entry, &[])?.is_none()
                && fit.replace(entry).is_some()
            {
                return Ok(None);
            }
        }
        Ok(fit)
    }

    /// Of the headers named after `entry`, the first with a resource fork, or else the first.
    fn header_of(&self, folder: &Folder, entry: &Entry) -> Result<Option<Header>> {
        if !entry.can_be_paired() || self.is_mere_mirror(folder, entry)? {
            return Ok(None);
        }
        let mut chosen = None;
        for header in self.headers_named_after(folder, entry)? {
            let own_path = || folder.catalogue.path_of(&entry.name);
            if self.target(folder, &header)?.is_some_and(|target| target.path != own_path()) {
                continue;
            }
            if header.has_resource_fork() {
                return Ok(Some(header));
            }
            chosen.get_or_insert(header);
        }
        Ok(chosen)
    }

    /// Whether it is the folder in `__MACOSX` for one outside, whose header is the one beside it.
    fn is_mere_mirror(&self, folder: &Folder, entry: &Entry) -> Result<bool> {
        match &folder.duty {
            Duty::Mirror(Some(mirrored)) if entry.inside().is_some() => {
                Ok(self.probe(&*mirrored.catalogue, &entry.recorded())?.is_some())
            }
            _ => Ok(false),
        }
    }

    fn headers_named_after(&self, folder: &Folder, entry: &Entry) -> Result<Vec<Header>> {
        let (own, catalogue) = (entry.recorded(), &*folder.catalogue);
        let name = &own.name[..];
        let known = catalogue.known_names()?.inspect(|(_, freshness)| self.rests_on(*freshness));
        let may_be_beside =
            known.as_ref().is_none_or(|(listing, _)| listing.has_any(names::could_be_header));
        let beside = |header: Vec<u8>| match &known {
            Some((listing, _)) if listing.place_of(&header).is_none() => Ok(None),
            _ => self.header_at(catalogue, &own.alongside(header), &[]),
        };
        let within = |helper: &Helper, header: &[u8]| {
            self.header_at(&*helper.catalogue, &own.alongside(header), &helper.gates)
        };
        let is_it = |fit: Option<Entry>| fit.is_some_and(|fit| fit.name == entry.name);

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
            if let Some(cut) = names::cut_header_name(name)
                && let Some(header) = beside(cut.clone())?
                && is_it(self.fit_for_cut(catalogue, &cut[1..], &header)?)
            {
                headers.push(header);
            }
            for (stem, header) in names::stems(name)
                .flat_map(|stem| names::adf_names(stem).map(move |header| (stem, header)))
            {
                if let Some(header) = beside(header)?
                    && is_it(self.fit_for_adf(catalogue, stem)?)
                {
                    headers.push(header);
                }
            }
        }
        for mirror in &folder.mirrors {
            headers.extend(within(mirror, &names::dot_underscore(name))?);
        }
        if let Some(inside) = entry.inside() {
            headers.extend(self.inner_header(&**inside)?);
        }
        Ok(headers)
    }

    fn inner_header(&self, catalogue: &dyn Catalogue) -> Result<Option<Header>> {
        let mut freshness = Freshness::UntilChanged;
        let helper = Helper::find(catalogue, &[catalogue.access()], APPLE_DOUBLE, &mut freshness)?;
        self.rests_on(freshness);
        helper.map_or(Ok(None), |helper| {
            self.header_at(&*helper.catalogue, &Recorded::first(PARENT), &helper.gates)
        })
    }

    fn header_at(
        &self,
        catalogue: &dyn Catalogue,
        name: &Recorded<'_>,
        gates: &[Access],
    ) -> Result<Option<Header>> {
        self.probe(catalogue, name)?
            .map_or(Ok(None), |entry| self.as_header(catalogue, &entry, gates))
    }

    fn as_header(
        &self,
        catalogue: &dyn Catalogue,
        entry: &Entry,
        gates: &[Access],
    ) -> Result<Option<Header>> {
        let (header, freshness) = Header::read(&self.start.scope.opener, catalogue, entry, gates)?;
        self.rests_on(freshness);
        Ok(header)
    }

    fn target(&self, folder: &Folder, header: &Header) -> Result<Option<Target>> {
        let Some(pathname) = &header.data_pathname else {
            return Ok(None);
        };
        self.looks_afar();
        pathname::follow(folder, &header.path, pathname)
    }
}
