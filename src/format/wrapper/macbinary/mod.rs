//! MacBinary I, II, II+ and III: a 128-byte header, then each fork padded to a multiple of that.
//! More files may follow, and in II+ the blocks that open and close folders.

mod header;

use crate::apple::{Attributes, Blob, Extra};
use crate::base::bytes::{ReadAt, prefix};
use crate::base::error::{Result, problem};
use crate::base::limits::MAX_MEMBERS;
use crate::base::text::{self, before_nul};
use crate::codec::Fork;
use crate::format::accounting::{self, BLOCK};
use crate::format::{Archive, Candidate, Format, Member, MemberKind, junk};
use header::{Header, Role};

pub const FORMAT: Format = Format {
    name: "macbinary",
    title: "MacBinary",
    extensions: &[".bin"],
    is_wrapper: true,
    suspects: |head, file| {
        prefix::<Header>(head).is_some_and(|header| header.is_possible(file.bytes.len()))
    },
    confirms,
    parse,
};

/// The folders in all the members' pathnames together, since each member repeats those above it.
const MAX_FOLDER_NAMES: usize = 4 * MAX_MEMBERS;

pub fn is_start(bytes: &[u8], len: u64) -> bool {
    is_header(bytes) && prefix::<Header>(bytes).is_some_and(|header| header.is_sure(len))
}

/// For a place where no header is expected.
fn is_header(bytes: &[u8]) -> bool {
    matches!(bytes, [0 | 1, 1..=63, ..])
        && prefix::<Header>(bytes).is_some_and(|header| header.stands_out())
}

fn confirms(file: &Candidate<'_>) -> Result<bool> {
    let len = file.bytes.len();
    let header = file.bytes.read::<Header>(0)?;
    let Some(header) = header.filter(|it| it.is_possible(len) && it.role() != Role::FolderEnd)
    else {
        return Ok(false);
    };
    if header.is_sure(len) || file.has_extension(".bin") && header.has_mac_sizes() {
        return Ok(true);
    }
    // Nothing vouches for the header, so what follows its file has to.
    let end = header.file_len().next_multiple_of(BLOCK);
    Ok(end <= len
        && (is_header(&file.bytes.read_up_to(end, BLOCK)?)
            || accounting::is_padding_from(file.bytes, end)?))
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let mut archive = Archive::default();
    let (mut folders, mut folder_names) = (Vec::new(), 0);
    let mut next = Some(if confirms(file)? { 0 } else { junk::preamble_len(file, is_start)? });
    while let Some(start) = next {
        let header: Header = file
            .bytes
            .read(start)?
            .ok_or_else(|| problem!("The MacBinary header is cut short."))?;
        folder_names += folders.len();
        if folder_names > MAX_FOLDER_NAMES {
            archive.problems.push(problem!(
                "The pathnames have more than the limit of {MAX_FOLDER_NAMES} folders in all."
            ));
        }
        if folder_names > MAX_FOLDER_NAMES || archive.refuses_more() {
            archive.frame(start..file.bytes.len());
            return Ok(archive);
        }
        archive.frame(start..start + BLOCK);
        let mut end = start + BLOCK;
        if header.role() == Role::FolderEnd {
            folders.pop();
        } else {
            let member = member(file, &header, start, folders.clone(), &mut archive)?;
            folders.extend(member.name.clone().filter(|_| header.role() == Role::FolderStart));
            archive.members.push(member);
            end = start + header.file_len();
        }
        next = next_header(file.bytes, start, end, &mut archive)?;
    }
    if let Some(name) = folders.last() {
        archive.problems.push(problem!("The file ends early, inside the folder {name}."));
    }
    Ok(archive)
}

/// Where the header is that follows the file from `start` to `end`, if one does.
fn next_header(
    bytes: &dyn ReadAt,
    start: u64,
    end: u64,
    archive: &mut Archive,
) -> Result<Option<u64>> {
    let padded = start + (end - start).next_multiple_of(BLOCK);
    let is_next = |header: Header| header.is_possible(bytes.len() - padded);
    let found = if bytes.read(padded)?.is_some_and(is_next) {
        Some(padded)
    } else if padded <= bytes.len() && accounting::is_padding_from(bytes, padded)? {
        None
    } else {
        junk::find(bytes, end, |_, there| Ok(is_header(there)))?
    };
    if padded <= found.unwrap_or(bytes.len()) {
        archive.frame(end..padded);
    }
    Ok(found)
}

fn member(
    file: &Candidate<'_>,
    header: &Header,
    start: u64,
    folders: Vec<String>,
    archive: &mut Archive,
) -> Result<Member> {
    let sections = header.sections(start);
    let mut end = start + BLOCK;
    for section in sections.iter().filter(|section| section.stored_len() > 0) {
        archive.frame(end..section.stored.start);
        end = section.stored.end;
    }
    let [secondary_header, data, resource, comment] = sections;
    let mut read = |section: Fork, what: &str| -> Result<Vec<u8>> {
        let bytes = file.bytes.read_up_to(section.stored.start, section.stored_len())?;
        let is_whole = bytes.len() as u64 == section.stored_len();
        if !is_whole {
            archive.note(problem!("The {what} is cut short."));
        }
        if section.stored_len() > 0 {
            archive.frame(section.stored);
        }
        Ok(if is_whole { bytes } else { Vec::new() })
    };
    let secondary_header = Some(read(secondary_header, "secondary header")?)
        .filter(|bytes| bytes.iter().any(|&byte| byte != 0))
        .map(|bytes| Extra::SecondaryHeader(Blob::Bytes(bytes)));
    let comment_start = comment.stored.start;
    let comment = read(comment, "comment")?;
    let (text, rest) = comment.split_at(before_nul(&comment).len());
    if rest.iter().any(|&byte| byte != 0) {
        let offset = comment_start + text.len() as u64;
        archive.note(problem!("The comment goes on after a NUL at offset {offset}."));
    }

    let name = header.decode(header.name(), file.encoding);
    let attributes = Attributes {
        name: Some(name.as_str().into()),
        comment: text::comment(&header.decode(text, file.encoding)),
        extras: secondary_header.into_iter().collect(),
        ..header.attributes()
    };
    let kind = match header.role() {
        Role::File => MemberKind::File { data, resource: Some(resource) },
        Role::FolderStart | Role::FolderEnd => MemberKind::Folder,
    };
    if header.fails_its_crc() {
        archive.note(problem!("The MacBinary header of {name} fails its CRC checksum."));
    }
    Ok(Member { folders, name: Some(name), kind, attributes, caveat: None })
}
