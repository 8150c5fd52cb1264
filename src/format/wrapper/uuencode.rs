//! A text that is there to carry uuencoded files.

use std::borrow::Cow;

use crate::base::error::Result;
use crate::base::limits::KIB;
use crate::codec::text::lines::{Text, leading_text};
use crate::codec::text::margin::unquoted;
use crate::codec::text::strays::is_header;
use crate::codec::text::uuencode_parts::Posted;
use crate::format::archive::mime::Gatherer;
use crate::format::{Archive, Candidate, Format, HEAD_LEN};

pub const FORMAT: Format = Format {
    name: "uuencode",
    title: "uuencode",
    extensions: EXTENSIONS,
    is_wrapper: true,
    suspects: |head, file| is_named(file) || shows_rows(&leading_text(head)),
    confirms,
    parse,
};

const EXTENSIONS: &[&str] = &[".uu", ".uue"];
/// How much of a file with such a name is searched for `begin`.
const NAMED_HEAD_LEN: u64 = 64 * KIB;

fn is_named(file: &Candidate<'_>) -> bool {
    EXTENSIONS.iter().any(|extension| file.has_extension(extension))
}

fn shows_rows(text: &[u8]) -> bool {
    memchr::memmem::find(text, b"begin ").is_some()
        && Text::whole(&Cow::from(text))
            .and_then(|text| Posted::first_in(&text))
            .is_ok_and(|it| it.is_some())
}

/// A program or a manual may hold a sample, so a file without the name has to be a message, or be
/// mostly code.
fn confirms(file: &Candidate<'_>) -> Result<bool> {
    if is_named(file) {
        return Ok(shows_rows(&leading_text(&file.bytes.read_up_to(0, NAMED_HEAD_LEN)?)));
    }
    let head = leading_text(&file.bytes.read_up_to(0, HEAD_LEN)?).into_owned();
    if head.starts_with(b"#!") {
        return Ok(false);
    }
    if unquoted(head.trim_ascii_start()).starts_with(b"begin ") || is_message(&head) {
        return Ok(true);
    }
    let text = Text::whole(file.bytes)?;
    let (mut reached, mut coded_len) = (text.range.start, 0);
    while let Some(found) = Posted::first_in(&text.starting_at(reached))? {
        reached = found.data.stored.end;
        coded_len += reached - found.start;
    }
    Ok(2 * coded_len > file.bytes.len())
}

fn is_message(head: &[u8]) -> bool {
    let lines = || head.split(|byte| b"\r\n".contains(byte)).map(unquoted);
    let first = lines().find(|line| !line.is_empty());
    first.is_some_and(|line| is_header(line) || line.starts_with(b"From "))
        && lines().any(|line| line.starts_with(b"Subject:"))
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let mut gatherer = Gatherer::new(file.encoding);
    gatherer.search_across_parts(&Text::whole(file.bytes)?)?;
    // The search has named every line that is neither a file's nor prose.
    gatherer.archive.frame(0..file.bytes.len());
    Ok(gatherer.archive)
}
