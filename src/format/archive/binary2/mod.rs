//! Binary II, versions 0 and 1: a run of 128-byte headers, each before its padded file.

mod header;

use crate::apple::{Blob, Extra, FinderInfo};
use crate::base::bytes::ReadAt;
use crate::base::error::{Problem, Result, problem};
use crate::base::limits::XATTR_SIZE_MAX;
use crate::base::text::{self, before_nul, strip_suffix_any_case};
use crate::codec::Fork;
use crate::format::accounting::{self, BLOCK};
use crate::format::wrapper::squeeze;
use crate::format::{Archive, Candidate, Format, Member, MemberKind, Phantom, junk};
use header::{Header, has_signature};

pub const FORMAT: Format = Format {
    name: "binary2",
    title: "Binary II",
    extensions: &[".bny", ".bqy", ".bxy", ".bse"],
    is_wrapper: false,
    suspects: |head, _| has_signature(head),
    confirms,
    parse,
};

/// The phantoms that one file has attributes for.
const MAX_KEPT_PHANTOMS: usize = 16;
const SQUEEZED_SUFFIX: &str = ".QQ";

const COMPRESSED: u8 = 0x80;
const ENCRYPTED: u8 = 0x40;
const SPARSE: u8 = 0x01;

pub fn is_start(bytes: &[u8], _: u64) -> bool {
    header::stands_out(bytes)
}

fn confirms(file: &Candidate<'_>) -> Result<bool> {
    Header::read(file.bytes, 0)?
        .ok_or_else(|| problem!("The first Binary II header is cut short or invalid."))?;
    Ok(true)
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let mut archive = Archive::default();
    let mut notes = Notes::default();
    let is_at_start = Header::read(file.bytes, 0)?.is_some();
    let first = if is_at_start { 0 } else { junk::preamble_len(file, is_start)? };
    let mut next = Header::read(file.bytes, first)?.map(|header| (header, first));
    let mut promised = 0;
    while let Some((header, start)) = next {
        if archive.refuses_more() {
            archive.frame(start..file.bytes.len());
            return Ok(archive);
        }
        // Writers differ on whether a phantom counts, and 255 stands for any more than that.
        let follow = header.files_to_follow;
        if promised > 0 && !(promised - 1..=promised).contains(&follow) {
            archive.note(problem!(
                "Files are missing before offset {start}: the count of those to follow goes from {promised} to {follow}."
            ));
        }
        promised = follow;

        let fork = Fork::stored(start + BLOCK, header.data_len());
        archive.frame(start..fork.stored.end);
        next = next_header(file.bytes, start, fork.stored.end, promised, &mut archive)?;
        if header.phantom == 0 {
            let mut member = member(file, &header, fork)?;
            member.attributes.finder = notes.finder_info.take();
            member.attributes.extras.append(&mut notes.kept);
            archive.members.push(member);
        } else {
            notes.read_phantom(file, &header, &fork, &mut archive)?;
        }
    }
    match archive.members.last_mut() {
        Some(last) => last.attributes.extras.append(&mut notes.kept),
        None if notes.kept.is_empty() => {}
        None => archive.note(problem!("It has only phantom files; ..original has their bytes.")),
    }
    if promised > 0 {
        archive.problems.push(problem!(
            "The archive ends early: its last header says that {promised} more should follow."
        ));
    }
    Ok(archive)
}

/// The header that follows the member from `start` to `end`, and where it is.
fn next_header(
    bytes: &dyn ReadAt,
    start: u64,
    end: u64,
    promised: u8,
    archive: &mut Archive,
) -> Result<Option<(Header, u64)>> {
    let padded = start + (end - start).next_multiple_of(BLOCK);
    let mut found = Header::read(bytes, padded)?.map(|header| (header, padded));
    if found.is_none()
        && (promised > 0 || !accounting::is_padding_from(bytes, padded)?)
        && let Some(at) = junk::find(bytes, end, |_, there| Ok(header::stands_out(there)))?
    {
        found = Header::read(bytes, at)?.map(|header| (header, at));
    }
    if padded <= found.as_ref().map_or(bytes.len(), |(_, at)| *at) {
        archive.frame(end..padded);
    }
    Ok(found)
}

fn member(file: &Candidate<'_>, header: &Header, stored: Fork) -> Result<Member> {
    let encoding = file.apple_encoding();
    let pathname = encoding.decode_unless_high_ascii(header.pathname());
    let attributes = header.attributes(encoding);
    if header.is_folder() {
        return Ok(Member::at(&pathname, Some('/'), MemberKind::Folder, attributes));
    }

    let has_suffix = |name: &str| strip_suffix_any_case(name.as_bytes(), SQUEEZED_SUFFIX).is_some();
    let may_be_squeezed = (header.data_flags & COMPRESSED != 0 || has_suffix(&pathname))
        && header.data_flags & (ENCRYPTED | SPARSE) == 0;
    let squeezed = if may_be_squeezed { squeeze::expanded(file.bytes, &stored)? } else { None };
    let is_squeezed = squeezed.is_some();

    let kind = MemberKind::File { data: squeezed.unwrap_or(stored), resource: None };
    let mut member = Member::at(&pathname, Some('/'), kind, attributes);
    if !is_squeezed {
        member.caveat = shown_as_stored(header.data_flags);
    } else if let Some(name) = member.name.as_mut().filter(|name| has_suffix(name)) {
        name.truncate(name.len() - SQUEEZED_SUFFIX.len());
    }
    Ok(member)
}

fn shown_as_stored(data_flags: u8) -> Option<Problem> {
    let reasons = [
        (ENCRYPTED, "encrypted"),
        (SPARSE, "sparse"),
        (COMPRESSED, "compressed by an unknown method"),
    ];
    let (_, reason) = reasons.iter().find(|(flag, _)| data_flags & flag != 0)?;
    Some(problem!("It is flagged as {reason}, and is shown as stored."))
}

/// What phantom files have left for the next member.
#[derive(Default)]
struct Notes {
    finder_info: Option<FinderInfo>,
    kept: Vec<Extra>,
}

impl Notes {
    fn read_phantom(
        &mut self,
        file: &Candidate<'_>,
        header: &Header,
        fork: &Fork,
        archive: &mut Archive,
    ) -> Result<()> {
        let encoding = file.apple_encoding();
        let (name, size) =
            (encoding.decode_unless_high_ascii(header.pathname()), fork.stored_len());
        let bytes = file.bytes.read_up_to(fork.stored.start, size.min(2 * XATTR_SIZE_MAX))?;
        let id = bytes.first_chunk().copied().map(u16::from_be_bytes);
        archive.phantoms.push(Phantom { name: name.clone(), id, size });

        let mut is_shown = bytes.len() <= 2;
        match &bytes[..] {
            [0, 0, note @ ..] => {
                let earlier = archive.comment.as_deref().unwrap_or_default();
                if earlier.len() as u64 <= XATTR_SIZE_MAX {
                    let gap = if earlier.is_empty() || earlier.ends_with('\n') { "" } else { "\n" };
                    let (note, rest) = note.split_at(before_nul(note).len());
                    let whole = [earlier, gap, &encoding.decode_unless_high_ascii(note)].concat();
                    is_shown =
                        whole.len() as u64 <= XATTR_SIZE_MAX && rest.iter().all(|&byte| byte == 0);
                    archive.comment = text::comment(&whole);
                }
            }
            [1, 0, _, _, low, high, list @ ..] => {
                let found = FinderInfo::from_option_list(u16::from_le_bytes([*low, *high]), list);
                self.finder_info = found.or(self.finder_info);
            }
            _ => {}
        }

        if fork.stored.end > file.bytes.len() {
            archive.note(problem!("The phantom file {name} is cut short."));
        } else if size > XATTR_SIZE_MAX || !is_shown && self.kept.len() == MAX_KEPT_PHANTOMS {
            archive.note(problem!("There is no room to show the phantom file {name}."));
        } else if !is_shown {
            self.kept.push(Extra::Phantom(archive.phantoms.len(), Blob::Bytes(bytes)));
        }
        Ok(())
    }
}
