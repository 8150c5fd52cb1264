//! Every convention that is read besides AppleDouble, and what they make of a folder together.

use std::path::Path;
use std::sync::Arc;

use super::folder::{Conventions, Folder, Standing};
use super::paired::Paired;
use super::reach::Reach;
use super::reader::{Beneath, Reader};
use super::{appledouble, basilisk, namedfork, naps, netatalk, synology};
use crate::base::error::Result;
use crate::catalogue::{Cookie, Names};
use crate::source::{Freshness, Purpose};

/// From the bottom up. The first to give a file a resource fork has its way. One that changes
/// names comes last, since sidecars are named after a file as it is stored.
static READERS: &[&Reader] =
    &[&synology::READER, &basilisk::READER, &netatalk::READER, &namedfork::READER, &naps::READER];

/// What `--formats` takes for them, each also after `no-`.
pub fn reader_names() -> impl Iterator<Item = &'static str> {
    READERS.iter().map(|reader| reader.name)
}

/// Those that the words of `--formats` leave on. The last word that bears on one decides.
pub fn chosen_by(words: &[String]) -> Conventions {
    let is_on = |reader: &&&Reader| {
        let bears = |word: &&String| ["all", reader.name].contains(&word.trim_start_matches("no-"));
        words.iter().rfind(bears).is_some_and(|word| !word.starts_with("no-"))
    };
    let on = || READERS.iter().filter(is_on);
    Conventions {
        names: on().map(|reader| reader.name).collect(),
        folders: on().flat_map(|reader| reader.folders).copied().collect(),
        xattrs: on().flat_map(|reader| reader.xattrs.concat()).collect(),
        bare_files: Default::default(),
        has_been_refused: false.into(),
    }
}

pub fn find(folder: &Arc<Folder>, name: &[u8], purpose: Purpose) -> Result<Paired> {
    Beneath { readers: READERS, purpose }.find(folder, name)
}

/// All the names for which [`find`] may show something, for a listing that goes on from `cookie`.
pub fn names(folder: &Folder, cookie: Cookie) -> Result<(Names, Freshness)> {
    let (stored, freshness) = folder.catalogue.names(cookie)?;
    let readers = READERS.iter().filter(|reader| reader.applies_in(folder));
    Ok((readers.fold(stored, |names, reader| (reader.names)(folder, names)), freshness))
}

/// Whether anything is stored in `folder` as `name`, or is shown by that.
pub fn has_entry(folder: &Arc<Folder>, name: &[u8]) -> Result<bool> {
    let beneath = Beneath { readers: READERS, purpose: Purpose::Glance };
    Ok(folder.catalogue.probe_shown(name)?.is_some()
        || folder.standing == Standing::Ordinary && beneath.glance(folder, name)?.entry.is_some())
}

/// Whether the files in `folder` only borrow their names from others, whichever conventions are on.
pub fn holds_sidecars(folder: &Folder) -> bool {
    folder.name().is_some_and(|name| READERS.iter().any(|reader| reader.folders.contains(&name)))
}

/// All that a change to `name` in `folder` bears on. Whatever else rests on it holds only briefly.
pub fn reach_of_change(folder: &Path, name: &[u8]) -> Vec<Reach> {
    let mut reach = appledouble::reach_of_change(folder, name);
    READERS.iter().for_each(|reader| (reader.reach)(folder, name, &mut reach));
    reach
}
