//! BinSCII: the segments of one or more files, in any order, among other text.

use std::collections::HashMap;

use zerocopy::little_endian::U16;

use crate::apple::{Attributes, Date, ProdosType};
use crate::base::error::{Result, problem};
use crate::base::limits::{KIB, MAX_MEMBERS};
use crate::codec::Fork;
use crate::codec::text::binscii::{FileId, Found, MARKER, Scanner, Segment, Segments};
use crate::codec::text::lines::{Text, leading_text};
use crate::format::archive::mime::Gatherer;
use crate::format::{Archive, Candidate, Format, HEAD_LEN, Member, MemberKind};

pub const FORMAT: Format = Format {
    name: "binscii",
    title: "BinSCII",
    extensions: EXTENSIONS,
    is_wrapper: true,
    suspects: |head, file| {
        is_named(file) || memchr::memmem::find(&leading_text(head), MARKER).is_some()
    },
    confirms,
    parse,
};

const EXTENSIONS: &[&str] = &[".bsc", ".bsq"];
/// How much of a file with such a name is searched for its first segment.
const NAMED_HEAD_LEN: u64 = 64 * KIB;

fn is_named(file: &Candidate<'_>) -> bool {
    EXTENSIONS.iter().any(|extension| file.has_extension(extension))
}

fn confirms(file: &Candidate<'_>) -> Result<bool> {
    let is_named = is_named(file);
    let reach = if is_named { NAMED_HEAD_LEN } else { HEAD_LEN };
    let head = leading_text(&file.bytes.read_up_to(0, reach + 8 * KIB)?).into_owned();
    let mut scanner = Scanner::new(&Text::whole(&head)?);
    let mut has_bad_header = false;
    while let Some(found) = scanner.next_find()? {
        match found {
            // A manual shows a header and a few lines, and is no damaged file.
            Found::Segment(_, segment, bytes) => {
                let coded_len = segment.stored.end - segment.stored.start;
                let is_most = 2 * coded_len > head.len() as u64 || bytes.len() as u64 > KIB;
                if is_named || segment.crc.is_some() || is_most {
                    return Ok(true);
                }
            }
            Found::BadHeader(_) => has_bad_header = true,
        }
    }
    Ok(is_named && has_bad_header)
}

fn parse(file: &Candidate<'_>) -> Result<Archive> {
    let text = Text::whole(file.bytes)?;
    let (mut scanner, mut others) = (Scanner::new(&text), Gatherer::new(file.encoding));
    let mut files: Vec<(FileId, Vec<Segment>)> = Vec::new();
    let (mut places, mut crcs) = (HashMap::new(), HashMap::new());
    let (mut reached, mut count) = (text.range.start, 0);
    while let Some(found) = scanner.next_find()? {
        let (id, segment) = match found {
            Found::Segment(id, segment, _) => (id, segment),
            Found::BadHeader(start) => {
                let problem = problem!("The BinSCII header at offset {start} fails its CRC.");
                others.archive.note(problem);
                continue;
            }
        };
        others.search(&text.part(reached..segment.stored.start))?;
        (reached, count) = (segment.stored.end, count + 1);
        if count > MAX_MEMBERS {
            others.archive.note(problem!("It has more than the limit of {MAX_MEMBERS} segments."));
            reached = text.range.end;
            break;
        }
        let place = *places.entry(id.clone()).or_insert(files.len());
        if place == files.len() {
            files.push((id, Vec::new()));
        }
        if let Some(crc) = segment.crc
            && *crcs.entry((place, segment.place.start)).or_insert(crc) != crc
        {
            others.archive.note(problem!(
                "The BinSCII segment at offset {} differs from an earlier copy, which is the one shown.",
                segment.stored.start
            ));
        }
        files[place].1.push(segment);
    }
    others.search(&text.starting_at(reached))?;

    let mut archive = others.archive;
    let members = files.into_iter().map(|(id, segments)| {
        member(file, &id, Segments::new(text.style.clone(), id.len, segments))
    });
    archive.members.splice(..0, members);
    // The search has named every line that is neither a segment's nor prose.
    archive.frame(0..file.bytes.len());
    Ok(archive)
}

fn member(file: &Candidate<'_>, id: &FileId, segments: Segments) -> Member {
    let FileId { name, len, info } = id;
    let date = |[date, time]: [U16; 2]| Date::prodos(date.get(), time.get());
    let attributes = Attributes {
        prodos_type: Some(ProdosType::new(info.file_type.into(), info.aux_type.into())),
        access: Some(info.access.into()),
        storage_type: Some(info.storage_type.into()),
        blocks: Some(info.blocks.into()),
        created: date(info.created),
        modified: date(info.modified),
        ..Attributes::default()
    };
    let data = Fork { damage: segments.damage(), ..Fork::of_pieces(*len, segments) };
    let kind = MemberKind::File { data, resource: None };
    Member::at(&file.apple_encoding().decode(name), None, kind, attributes)
}
