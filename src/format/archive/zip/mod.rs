//! ZIP, as PKWARE's APPNOTE describes it and as its many writers really make it.

mod data;
mod directory;
mod entry;
mod extra;
mod listing;
mod mac;
mod reader;
mod records;
mod scan;
mod survey;
mod wrap;

use crate::base::error::Result;
use crate::base::limits::MAX_MEMBERS;
use crate::format::member::too_many_members;
use crate::format::{Archive, Candidate, Format};
use reader::Reader;
use records::{LocalHeader, Record};
use survey::{Survey, no_directory};

pub const FORMAT: Format = Format {
    name: "zip",
    title: "ZIP",
    extensions: &[".zip"],
    is_wrapper: false,
    suspects: |_, file| file.has_extension(".zip"),
    confirms,
    parse,
};

/// It takes no file for itself. With it on, [`FORMAT`] reads ZipIt's and MacZip's fields, which
/// rename members and join forks.
pub const MAC_FIELDS: Format =
    Format { name: "maczip", extensions: &[], suspects: |_, _| false, ..FORMAT };

/// Without a directory, fewer headers than this are too little to call an archive.
const MIN_LOOSE_MEMBERS: usize = 2;

fn confirms(file: &Candidate<'_>) -> Result<bool> {
    let mut reader = Reader::new(file.bytes);
    let survey = Survey::take(&mut reader, MIN_LOOSE_MEMBERS)?;
    if survey.directories.iter().any(|directory| directory.count > MAX_MEMBERS as u64) {
        Err(too_many_members().into())
    } else if !survey.directories.is_empty() || survey.headers_seen >= MIN_LOOSE_MEMBERS {
        Ok(true)
    } else if reader.get(0, 4)? == LocalHeader::SIGNATURE {
        Err(no_directory().into())
    } else {
        Ok(false)
    }
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let mut reader = Reader::new(file.bytes);
    let survey = Survey::take(&mut reader, MAX_MEMBERS)?;
    listing::list(
        reader,
        &survey.directories,
        file.encoding,
        file.chosen.contains(&MAC_FIELDS.name),
    )
}
