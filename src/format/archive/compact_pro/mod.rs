//! Compact Pro: a short header, the files' forks, and a directory at the end.
//!
//! A self-extractor keeps its code in its resource fork, so its data fork is a plain archive.

mod directory;
mod listing;

use crate::base::bytes::prefix;
use crate::base::error::{Result, split_damage};
use crate::format::{Candidate, Format};
use directory::{Directory, Header};

pub static FORMATS: &[&Format] = &[&FORMAT];

const FORMAT: Format = Format {
    name: "compactpro",
    title: "Compact Pro",
    extensions: &[".cpt", ".sea"],
    is_wrapper: false,
    suspects: |head, file| {
        prefix(head).is_some_and(|header: Header| {
            header.is_plausible() && (header.has_directory(file.bytes.len()) || is_named(file))
        })
    },
    confirms,
    parse: |file| Ok(listing::list(&Directory::read(file.bytes)?, file)),
};

fn is_named(file: &Candidate<'_>) -> bool {
    FORMAT.extensions.iter().any(|extension| file.has_extension(extension))
}

/// There is no signature, so without the name only the directory's CRC will do.
fn confirms(file: &Candidate<'_>) -> Result<bool> {
    match split_damage(Directory::read(file.bytes))? {
        Ok(directory) => Ok(directory.damage.is_none() || is_named(file)),
        Err(problem) if is_named(file) => Err(problem.into()),
        Err(_) => Ok(false),
    }
}
