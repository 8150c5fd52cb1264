//! Shows `NAME#ttaaaa` and `NAME#ttaaaar` as the one file `NAME`.

use std::path::Path;
use std::sync::Arc;

use super::roster::{File, Roster};
use super::spelling::{self, DISK_EXTENSION, Part, Spelling, Type};
use crate::apple::{Attributes, OsType, ProdosType};
use crate::base::error::Result;
use crate::catalogue::{Body, Cookie, Entry, Names};
use crate::content;
use crate::convention::folder::Folder;
use crate::convention::paired::Paired;
use crate::convention::reach::Reach;
use crate::convention::reader::{Beneath, Reader};
use crate::source::{Freshness, Purpose};

pub static READER: Reader = Reader {
    name: "naps",
    find,
    names: |folder, stored| Roster::of(folder, &stored).map_or(stored, |it| it.names.clone()),
    reach,
    ..Reader::IDLE
};

/// A file that is stored under its own name is found without listing its folder.
fn find(beneath: Beneath<'_>, folder: &Arc<Folder>, name: &[u8]) -> Result<Paired> {
    if Spelling::of(name).is_some() {
        let (joined, freshness) =
            find_joined(beneath, folder, name, stored_names(beneath, folder))?;
        return Ok(match joined {
            Some(joined) => joined.resting_on(freshness),
            // Another name may be all that keeps it from being joined.
            None => beneath.find(folder, name)?.resting_on(freshness.min(folder.untraced())),
        });
    }
    // A listing has the names at hand, and a lookup that fails would cost a round trip.
    if beneath.purpose == Purpose::Glance
        && folder.is_remote()
        && let (Some(joined), freshness) =
            find_joined(beneath, folder, name, folder.catalogue.known_names()?)?
    {
        return Ok(joined.resting_on(freshness));
    }
    let own = beneath.find(folder, name)?;
    let stored = match own.entry.as_ref().map(Entry::inside) {
        None => stored_names(beneath, folder),
        // A fork beside a folder is too rare to list a large remote folder for.
        Some(Some(_)) if folder.is_remote() => folder.catalogue.known_names()?,
        Some(Some(_)) => stored_names(beneath, folder),
        Some(None) => return Ok(own),
    };
    let (joined, freshness) = find_joined(beneath, folder, name, stored)?;
    Ok(joined.unwrap_or(own).resting_on(freshness))
}

fn stored_names(beneath: Beneath<'_>, folder: &Folder) -> Option<(Names, Freshness)> {
    let cookie = if beneath.purpose == Purpose::Glance { Cookie::UNDER_WAY } else { Cookie::START };
    folder.catalogue.names(cookie).ok()
}

/// What `name` stands for, if it is one of the names of a file that is joined.
fn find_joined(
    beneath: Beneath<'_>,
    folder: &Arc<Folder>,
    name: &[u8],
    stored: Option<(Names, Freshness)>,
) -> Result<(Option<Paired>, Freshness)> {
    let Some((stored, freshness)) = stored else { return Ok((None, folder.untraced())) };
    let roster = Roster::of(folder, &stored);
    let Some(file) = roster.as_ref().and_then(|roster| roster.file(name)) else {
        return Ok((None, freshness));
    };
    let Some((entry, twin)) = join(beneath, folder, file)? else {
        return Ok((None, freshness.min(folder.untraced())));
    };
    if folder.is_remote() && entry.resource.is_none() {
        // It is open now, and may not be when its new name is listed. A failure will come up again.
        let _ = folder.scope.opener.identify(&entry);
    }
    let freshness = if file.is_settled { freshness } else { freshness.min(folder.untraced()) };
    let paired = match &file.data {
        _ if *file.shown == *name => Some(Paired::shown(entry)),
        Some(data) if **data != *name => {
            twin.map(|twin| Paired::hidden(twin).resting_on(entry.freshness))
        }
        // Whoever asks for it even so, by the name that it has on the disk, means the whole file.
        _ => Some(Paired::hidden(entry)),
    };
    Ok((paired, freshness))
}

/// The entry for `file`, and that of its stored resource fork if it has taken that.
fn join(
    beneath: Beneath<'_>,
    folder: &Arc<Folder>,
    file: &File,
) -> Result<Option<(Entry, Option<Entry>)>> {
    let stored = |name: &[u8]| beneath.find(folder, name).map(Paired::into_owner);
    let twin =
        file.resource.as_ref().map_or(Ok(None), |name| folder.catalogue.probe_shown(name))?;
    let twin = twin.filter(|twin| twin.data().is_some() && twin.resource.is_none());
    let entry = match &file.data {
        Some(data) => stored(data)?,
        None => twin.as_ref().map_or(Ok(None), |twin| stored(&twin.name))?.map(without_data),
    };
    let Some(mut entry) = entry else { return Ok(None) };
    let stored_name = entry.name.clone();
    match Spelling::of(&stored_name) {
        Some(spelling) if entry.data().is_some() && !is_typed_otherwise(&entry, &spelling) => {
            give_type(&spelling, &mut entry);
            if *file.shown != stored_name[..] {
                give_name(&spelling, &file.shown, &mut entry);
            }
        }
        None if entry.inside().is_some() => {}
        _ => return Ok(None),
    }
    let twin = twin.filter(|_| entry.resource.is_none());
    if let Some((twin, fork)) = twin.as_ref().zip(twin.as_ref().and_then(Entry::data)) {
        entry.resource =
            (fork.len()? > 0 || fork.listing_problem()?.is_some()).then(|| fork.clone());
        entry.pair_with(twin.stat.access);
        entry.problems.extend(twin.problems.iter().cloned());
        entry.rests_on(twin.freshness);
    }
    Ok(Some((entry, twin)))
}

fn without_data(twin: Entry) -> Entry {
    Entry { body: Body::File(content::generated(Vec::new(), None)), problems: Vec::new(), ..twin }
}

/// A member of an Apple archive or disk has a type of its own, and its name is only a name.
fn is_typed_otherwise(entry: &Entry, spelling: &Spelling<'_>) -> bool {
    let Some(own) = entry.attributes.as_deref().filter(|_| !entry.is_in_source()) else {
        return false;
    };
    let has_type = own.effective_finder_info().is_some_and(|info| info.has_type())
        && own.effective_prodos_type() != Some(ProdosType::default());
    has_type && !entry.is_paired() && !agrees(own, spelling)
}

fn agrees(attributes: &Attributes, spelling: &Spelling<'_>) -> bool {
    let own = format!("_{}", spelling::suffix(Some(attributes)));
    attributes.effective_finder_info().is_some_and(|info| info.has_type())
        && Spelling::of(own.as_bytes()).is_some_and(|own| own.file_type == spelling.file_type)
}

/// The type in the name beats any other, since renaming a file is how that is changed.
fn give_type(spelling: &Spelling<'_>, entry: &mut Entry) {
    entry.pair_with(entry.stat.access);
    let attributes = Arc::make_mut(entry.attributes.get_or_insert_default());
    let finder = attributes.finder.unwrap_or_default();
    match (spelling.part, spelling.file_type) {
        (Part::Disk, Type::Prodos(geometry)) => attributes.disk_image = Some(geometry),
        _ if agrees(attributes, spelling) => {}
        (_, Type::Prodos(prodos)) => {
            let untyped = finder.with_type(OsType([0; 4]), OsType([0; 4]));
            attributes.finder = Some(untyped).filter(|info| *info != Default::default());
            attributes.prodos_type = Some(prodos);
        }
        (_, Type::Mac(file_type, creator)) => {
            attributes.finder = Some(finder.with_type(file_type, creator));
            attributes.prodos_type = None;
        }
    }
}

fn give_name(spelling: &Spelling<'_>, shown: &[u8], entry: &mut Entry) {
    let name = spelling.true_name();
    if spelling.stem.contains(&b'%') {
        let extension = if spelling.part == Part::Disk { DISK_EXTENSION } else { "" };
        entry.set_true_name(&format!("{name}{extension}"));
    } else {
        entry.renaming = None;
    }
    Arc::make_mut(entry.attributes.get_or_insert_default()).name = Some(name.into());
    (entry.name, entry.is_alias) = (shown.to_vec(), true);
}

/// Whatever bears on a stored name bears on the file that it is a part of.
fn reach(_: &Path, _: &[u8], reach: &mut Vec<Reach>) {
    let mut further = Vec::new();
    for own in reach.iter() {
        if let Reach::Name(folder, name) = own
            && let Some(spelling) = Spelling::of(name)
        {
            let names = [spelling.shown(), spelling.stem.to_vec(), spelling.twin(Part::Data)];
            further.extend(names.map(|name| Reach::Name(folder.clone(), name)));
        }
    }
    reach.extend(further);
}
