//! gzip and compress, which hold one file each and leave its name to their own.
//!
//! Neither counts as a wrapper: a wrapper's folder shows its file's size, which here takes
//! expanding it.

use crate::apple::{Attributes, Date, Extra};
use crate::base::bytes::ReadAt;
use crate::base::error::{Problem, Result, split_damage};
use crate::base::limits::{MAX_MEASURED, MIB, VERIFIED_FIRST};
use crate::base::text::{comment, strip_suffix_any_case};
use crate::codec::compress::Compress;
use crate::codec::deflate::gzip::{self, Gzip, Header};
use crate::codec::{Codec, Expander, Fork};
use crate::format::accounting::name_strays;
use crate::format::candidate::without_download_suffix;
use crate::format::{Archive, Candidate, Format, Member, MemberKind};

pub const GZIP: Format = Format {
    name: "gzip",
    title: "gzip",
    extensions: &[".gz", ".tgz"],
    is_wrapper: false,
    suspects: |head, _| head.starts_with(&gzip::SIGNATURE),
    confirms: |_| Ok(true),
    parse: parse_gzip,
};

pub const COMPRESS: Format = Format {
    name: "compress",
    title: "compress",
    extensions: &[".z", ".taz"],
    is_wrapper: false,
    suspects: |head, _| matches!(head, [0x1F, 0x9D, flags, ..] if matches!(flags & 0x7F, 9..=16)),
    confirms: |_| Ok(true),
    parse: |file| Ok(holding(file, whole(file.bytes, Codec::new(Compress)), Attributes::default())),
};

/// Each suffix of the outer name, and what the inner one has in its place.
const SUFFIXES: [(&str, &str); 9] = [
    (".tgz", ".tar"),
    (".taz", ".tar"),
    (".svgz", ".svg"),
    (".gzip", ""),
    (".gz", ""),
    ("-gz", ""),
    (".z", ""),
    ("-z", ""),
    ("_z", ""),
];
/// What follows the last member shows only on expansion. In a larger file, `check` looks.
const MAX_SEARCHED_FOR_END: u64 = MIB;
const STEP_LEN: usize = 128 << 10;

fn parse_gzip(file: &Candidate<'_>) -> Result<Archive> {
    let head = file.bytes.read_up_to(0, gzip::MAX_HEADER_LEN as u64)?;
    let (mut attributes, mut fork) = (Attributes::default(), whole(file.bytes, Codec::new(Gzip)));
    // The decoder reports a header that is cut short.
    if let Some(header) = Header::parse(&head) {
        let text = |bytes| file.apple_encoding().decode_unless_utf8(bytes);
        attributes.modified = Date::unix(header.modified.into()).filter(|_| header.modified != 0);
        attributes.comment = comment(&text(header.comment));
        if !header.name.is_empty() {
            attributes.extras.push(Extra::Text("gzip.name", text(header.name)));
        }
    }
    let is_small = file.bytes.len() <= MAX_SEARCHED_FOR_END;
    let end = if is_small { gzip_end(file.bytes, VERIFIED_FIRST)? } else { None };
    fork.stored.end = end.unwrap_or(fork.stored.end);
    let mut archive = holding(file, fork, attributes);
    if end.is_none() {
        archive.audit = Some(trailing_strays);
    }
    Ok(archive)
}

/// Where the last member ends, unless that is more than `effort` expanded bytes away. A damaged
/// file has a problem already, and counts to its end.
fn gzip_end(bytes: &dyn ReadAt, effort: u64) -> Result<Option<u64>> {
    let mut expander = Expander::new(&whole(bytes, Codec::new(Gzip)));
    while !expander.is_finished() {
        if expander.position() > effort {
            return Ok(None);
        }
        if split_damage(expander.next(bytes, STEP_LEN).1)?.is_err() {
            return Ok(Some(bytes.len()));
        }
    }
    Ok(Some(bytes.len() - expander.stored_left()))
}

fn trailing_strays(file: &Candidate<'_>) -> Result<Vec<Problem>> {
    let mut archive = Archive::default();
    archive.frame(0..gzip_end(file.bytes, MAX_MEASURED)?.unwrap_or(file.bytes.len()));
    name_strays(&mut archive, file.bytes)?;
    Ok(archive.problems)
}

fn whole(bytes: &dyn ReadAt, codec: Codec) -> Fork {
    Fork { stored: 0..bytes.len(), codec, ..Fork::default() }
}

fn holding(file: &Candidate<'_>, data: Fork, attributes: Attributes) -> Archive {
    let member = Member {
        folders: Vec::new(),
        name: Some(file.apple_encoding().decode_unless_utf8(&inner_name(file.name))),
        kind: MemberKind::File { data, resource: None },
        attributes,
        caveat: None,
    };
    Archive { members: vec![member], ..Archive::default() }
}

fn inner_name(outer: &[u8]) -> Vec<u8> {
    let less_suffix = |name| {
        SUFFIXES.iter().find_map(|(suffix, replacement)| {
            let stem = strip_suffix_any_case(name, suffix).filter(|stem| !stem.is_empty())?;
            Some([stem, replacement.as_bytes()].concat())
        })
    };
    [outer, without_download_suffix(outer)]
        .into_iter()
        .find_map(less_suffix)
        .unwrap_or(outer.into())
}
