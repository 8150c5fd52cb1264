//! Reads the conventions that keep sidecars in a folder beside their files.

use std::ffi::OsStr;
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;

use super::folder::{Folder, Helper};
use super::paired::Paired;
use super::reach::Reach;
use super::reader::Beneath;
use crate::apple::FinderInfo;
use crate::base::error::{Error, Result};
use crate::base::limits::NEIGHBOURS_AT_ONCE;
use crate::base::parallel;
use crate::catalogue::{Cookie, Entry, Pairing};
use crate::content::Content;
use crate::source::{Freshness, Memo};

/// One kind of sidecar, which is called `FOLDER/NAME` and a suffix.
pub struct Kind {
    pub folder: &'static [u8],
    pub suffix: &'static [u8],
    /// Gives all that a sidecar holds to its file, or else nothing, and tells which.
    pub give: fn(&Offer<'_>, &mut Entry) -> Result<bool>,
}

/// A sidecar, on offer to the file that it is named after.
pub struct Offer<'a> {
    /// Where that file is.
    pub home: &'a Folder,
    pub helper: &'a Helper,
    pub sidecar: &'a Entry,
    pub content: &'a Content,
}

/// Whether `entry` has a type already, and `offered` says otherwise.
pub fn contradicts(offered: Option<FinderInfo>, entry: &Entry) -> bool {
    let own = entry.attributes.as_ref().and_then(|attributes| attributes.effective_finder_info());
    let codes = |info: Option<FinderInfo>| {
        info.filter(|info| info.has_type()).map(|info| (info.file_type(), info.creator()))
    };
    codes(own).zip(codes(offered)).is_some_and(|(own, offered)| own != offered)
}

/// The kinds of sidecar in one convention, in the order in which they are offered.
pub struct Sidecars(pub &'static [Kind]);

impl Sidecars {
    pub fn find(&self, beneath: Beneath<'_>, folder: &Arc<Folder>, name: &[u8]) -> Result<Paired> {
        if let Some((home, own_name)) = folder.served()
            && let Some(sidecar) = self.taken(beneath, home, own_name, name)?
        {
            return Ok(Paired::hidden(sidecar).resting_on(folder.freshness()));
        }
        let mut paired = beneath.find(folder, name)?;
        let Some(entry) = paired.owner() else { return Ok(paired) };
        let is_helper = self.0.iter().any(|kind| kind.folder == name)
            && folder.sidecar_folder(name).is_some()
            && entry.inside().is_some();
        if !is_helper {
            self.give(folder, entry)?;
            return Ok(paired.resting_on(Freshness::UntilChanged));
        }
        let (is_spent, freshness) = self.is_spent(beneath, folder, name)?;
        if is_spent && entry.resource.is_none() {
            paired.is_hidden = true;
        } else {
            entry.pairing = Pairing::Leftovers;
            entry.rests_on(folder.untraced());
        }
        Ok(paired.resting_on(freshness))
    }

    /// Offers `entry` each of its sidecars, and gives the kinds that it has taken.
    fn give(&self, home: &Folder, entry: &mut Entry) -> Result<Vec<&'static Kind>> {
        let mut taken = Vec::new();
        for kind in self.0 {
            let Some(helper) = home.sidecar_folder(kind.folder) else { continue };
            let own = entry.recorded();
            let (sidecar, freshness) =
                helper.catalogue.probe(&own.alongside([&own.name, kind.suffix].concat()))?;
            entry.rests_on(freshness);
            // One with a resource fork of its own cannot be hidden without losing that.
            let Some(sidecar) = sidecar.filter(|it| it.resource.is_none()) else { continue };
            let Some(content) = sidecar.data() else { continue };
            match (kind.give)(&Offer { home, helper, sidecar: &sidecar, content }, entry) {
                Ok(true) => {
                    entry.pair_with(helper.behind_gates(sidecar.stat.access));
                    entry.problems.extend(sidecar.problems);
                    taken.push(kind);
                }
                // It stays where it is, and says for itself what is wrong.
                Ok(false) | Err(Error::Damaged(_)) => {}
                Err(Error::Io(error)) if error.kind() == ErrorKind::PermissionDenied => {}
                Err(Error::Io(_)) => entry.rests_on(home.untraced()),
                Err(error) => return Err(error),
            }
        }
        Ok(taken)
    }

    /// The sidecar called `name` in the folder `within`, if a file of `home` has taken it.
    fn taken(
        &self,
        beneath: Beneath<'_>,
        home: &Arc<Folder>,
        within: &[u8],
        name: &[u8],
    ) -> Result<Option<Entry>> {
        let probe = |helper: &Helper| helper.catalogue.probe_shown(name);
        let Some(mut sidecar) = home.sidecar_folder(within).map_or(Ok(None), probe)? else {
            return Ok(None);
        };
        for kind in self.0.iter().filter(|kind| kind.folder == within) {
            let own = sidecar.recorded();
            if let Some(stem) = own.name.strip_suffix(kind.suffix)
                && let Some(found) = home.catalogue.probe(&own.alongside(stem))?.0
                && home.sidecar_folder(&found.name).is_none()
                && let Some(mut owner) = beneath.glance(home, &found.name)?.into_owner()
                && self.give(home, &mut owner)?.iter().any(|&taken| std::ptr::eq(taken, kind))
            {
                sidecar.rests_on(owner.freshness);
                return Ok(Some(sidecar));
            }
        }
        Ok(None)
    }

    /// Whether all is hidden in the folder called `name`. That takes pairing each file, so the
    /// answer is kept.
    fn is_spent(
        &self,
        beneath: Beneath<'_>,
        home: &Arc<Folder>,
        name: &[u8],
    ) -> Result<(bool, Freshness)> {
        let (key, stamp) = (home.catalogue.key().with("spent").with(name), home.stamp());
        let known = home.cache().get::<Memo<bool>>(key).and_then(|memo| memo.current(stamp));
        if let Some((is_spent, freshness)) = known {
            return Ok((*is_spent, freshness));
        }
        let spent_until = self.spent_until(beneath, home, name)?;
        let freshness = spent_until.unwrap_or_else(|| home.untraced());
        home.cache().insert(key, Memo::new(spent_until.is_some(), 1, stamp, freshness));
        Ok((spent_until.is_some(), freshness))
    }

    /// How long it holds that all is hidden in the folder called `within`, if it is.
    fn spent_until(
        &self,
        beneath: Beneath<'_>,
        home: &Arc<Folder>,
        within: &[u8],
    ) -> Result<Option<Freshness>> {
        let Some(helper) = home.sidecar_folder(within) else { return Ok(None) };
        let Ok((names, mut freshness)) = helper.catalogue.names(Cookie::START) else {
            return Ok(None);
        };
        let inside = home.enter(within, helper.catalogue.clone())?;
        let hidden_until = |name: &&[u8]| match self.taken(beneath, home, within, name)? {
            Some(sidecar) => Ok(Some(sidecar.freshness)),
            None => beneath.glance(&inside, name).map(|it| it.is_hidden.then_some(it.freshness)),
        };
        let width = if inside.is_remote() { NEIGHBOURS_AT_ONCE } else { 1 };
        for batch in names.iter().collect::<Vec<_>>().chunks(4 * width) {
            for answer in parallel::map(batch, width, hidden_until) {
                let Some(own) = answer? else { return Ok(None) };
                freshness = freshness.min(own);
            }
        }
        Ok(Some(freshness))
    }

    pub fn reach(&self, folder: &Path, name: &[u8], reach: &mut Vec<Reach>) {
        for kind in self.0 {
            if name == kind.folder {
                reach.push(Reach::Folder(folder.to_owned()));
            }
            let home = folder.parent().filter(|_| folder.ends_with(OsStr::from_bytes(kind.folder)));
            let owner = name.strip_suffix(kind.suffix).unwrap_or(name);
            reach.extend(home.map(|home| Reach::Name(home.to_owned(), owner.to_vec())));
        }
    }
}
