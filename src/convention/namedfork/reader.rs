//! Makes one file again of a folder of forks, and types of xattrs.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;

use super::attributes::{self, RESOURCE_FORK_XATTR};
use super::fork_folder::{self, Company, FORMAT_XATTR, ForkFolder, OWNER_XATTR, Search};
use crate::apple::from_xattrs;
use crate::base::error::Result;
use crate::catalogue::member_names::NAMED_FORK;
use crate::catalogue::{Entry, NameList, Names, Order, Pairing, Recorded};
use crate::convention::folder::Folder;
use crate::convention::paired::Paired;
use crate::convention::reach::Reach;
use crate::convention::reader::{Beneath, Reader};
use crate::convention::stored_xattrs::stored_xattrs;

pub static READER: Reader = Reader {
    name: "namedfork",
    folders: &[NAMED_FORK],
    xattrs: &[from_xattrs::NAMES, &[RESOURCE_FORK_XATTR, OWNER_XATTR, FORMAT_XATTR]],
    find,
    names,
    reach,
};

fn find(beneath: Beneath<'_>, folder: &Arc<Folder>, name: &[u8]) -> Result<Paired> {
    let mut paired = beneath.find(folder, name)?;
    if folder.served().is_some() {
        return Ok(paired);
    }
    let mut search = Search { beneath, home: folder, freshness: folder.freshness() };
    match search.fork_folder()? {
        // It stays as the layout's own `..namedfork`, unless a copy of that would lose its owner.
        Some(forks) if name == NAMED_FORK && forks.company != Company::Crowd => {
            paired = Paired::shown(as_named_fork(forks));
        }
        Some(forks) if name == forks.stored.name => paired.is_hidden = true,
        Some(forks) if name == forks.owner.name => paired = Paired::shown(with_fork(forks)),
        _ => {}
    }
    if let Some(entry) = paired.owner().filter(|_| name != NAMED_FORK) {
        match entry.inside() {
            Some(_) => read_folder(beneath, folder, entry)?,
            None => read_xattrs(folder, entry)?,
        }
    }
    Ok(paired.resting_on(search.freshness))
}

fn with_fork(ForkFolder { mut owner, fork, access, company, .. }: ForkFolder) -> Entry {
    owner.resource = Some(fork);
    owner.pair_with(access);
    if company != Company::Crowd {
        owner.pairing = Pairing::BesideItsFork;
    }
    owner
}

fn as_named_fork(forks: ForkFolder) -> Entry {
    let (origin, name) = (forks.stored.stat.origin, NAMED_FORK.to_vec());
    let mut entry = Entry { name, pairing: Pairing::NamedFork, ..with_fork(forks) };
    entry.stat.origin = origin;
    entry
}

fn read_xattrs(folder: &Folder, entry: &mut Entry) -> Result<()> {
    if let Some(xattrs) = stored_xattrs(folder, entry)? {
        attributes::give(&xattrs, entry);
    }
    Ok(())
}

/// Puts a file in place of `entry`, if that is the folder of its two forks and of nothing else.
fn read_folder(beneath: Beneath<'_>, folder: &Arc<Folder>, entry: &mut Entry) -> Result<()> {
    let Some(inside) = entry.inside().cloned() else { return Ok(()) };
    let was_archive = fork_folder::text(folder, entry, FORMAT_XATTR)?.is_some();
    let (stored, freshness) = inside.probe(&Recorded::first(NAMED_FORK))?;
    entry.rests_on(freshness);
    let home = stored.map(|_| folder.enter(&entry.recorded().name, inside)).transpose()?;
    let mut search =
        home.as_ref().map(|home| Search { beneath, home, freshness: home.freshness() });
    let forks = search.as_mut().map_or(Ok(None), Search::fork_folder)?;
    let Some((search, forks)) = search.zip(forks) else {
        // The xattrs of what was an archive are a file's, and go only with that file's fork.
        match was_archive && entry.resource.is_none() {
            true => attributes::disown(entry),
            false => read_xattrs(folder, entry)?,
        }
        return Ok(());
    };
    entry.rests_on(search.freshness);
    let is_one_file = forks.company == Company::None
        && forks.owner.name == entry.name
        && forks.owner.data().is_some();
    if is_one_file && entry.resource.is_none() {
        search.set_echo(true);
        let mut file = with_fork(forks);
        read_xattrs(search.home, &mut file)?;
        file.pairing = Pairing::Paired { real_name: None };
        file.stat.access = file.stat.access.behind(entry.stat.access);
        file.watches = search.home.watches().cloned().collect();
        file.rests_on(entry.freshness);
        *entry = file;
    } else {
        attributes::disown(entry);
    }
    Ok(())
}

/// An archive shows a member that is called `..namedfork` under another name.
fn names(folder: &Folder, stored: Names) -> Names {
    if folder.is_in_source() || folder.sidecar_folder(NAMED_FORK).is_none() {
        return stored;
    }
    let mut names = NameList::default();
    stored.iter().chain([NAMED_FORK]).for_each(|name| names.push(name));
    names.seal(Order::AsGiven)
}

fn reach(folder: &Path, name: &[u8], reach: &mut Vec<Reach>) {
    let around = folder.parent().filter(|_| folder.ends_with(OsStr::from_bytes(NAMED_FORK)));
    if let Some(home) = around.or((name == NAMED_FORK).then_some(folder)) {
        reach.push(Reach::Folder(home.to_owned()));
        let above = home.parent().zip(home.file_name());
        reach.extend(above.map(|(above, own)| Reach::Name(above.into(), own.as_bytes().into())));
    }
}
