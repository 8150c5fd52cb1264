//! Tells a StuffIt archive, and which container it has.

use super::{classic, five, start};
use crate::base::error::{Result, problem};
use crate::format::{Archive, Candidate, Format, HEAD_LEN};

pub const FORMAT: Format = Format {
    name: "stuffit",
    title: "StuffIt",
    extensions: &[".sit", ".sea"],
    is_wrapper: false,
    suspects: |head, file| {
        has_signature(head)
            || start::extractor_end(head, file).is_some()
            || start::may_be_behind_junk(head, file, &FORMAT, is_start)
    },
    confirms: |file| Ok(find(file)?.is_some()),
    parse,
};

fn has_signature(bytes: &[u8]) -> bool {
    classic::has_signature(bytes) || five::has_signature(bytes)
}

fn is_start(bytes: &[u8]) -> bool {
    classic::is_start(bytes) || five::is_start(bytes)
}

struct Found {
    offset: u64,
    follows_extractor: bool,
}

fn find(file: &Candidate<'_>) -> Result<Option<Found>> {
    let head = file.bytes.read_up_to(0, HEAD_LEN)?;
    if has_signature(&head) {
        return Ok(Some(Found { offset: 0, follows_extractor: false }));
    }
    if start::extractor_end(&head, file).is_some() {
        let offset = start::behind_extractor(&head, file, is_start)?;
        return Ok(offset.map(|offset| Found { offset, follows_extractor: true }));
    }
    let offset = start::behind_junk(file, &FORMAT, is_start)?;
    Ok(offset.map(|offset| Found { offset, follows_extractor: false }))
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let Found { offset, follows_extractor } =
        find(file)?.ok_or_else(|| problem!("The StuffIt header is missing."))?;
    let is_five = five::has_signature(&file.bytes.read_up_to(offset, HEAD_LEN)?);
    let mut archive =
        if is_five { five::parse(file, offset) } else { classic::parse(file, offset) }?;
    if follows_extractor {
        archive.framing.push(0..offset);
    }
    Ok(archive)
}
