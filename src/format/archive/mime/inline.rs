//! Makes members of the files that are coded into running text.

use std::collections::HashSet;
use std::convert::identity;

use crate::apple::{Attributes, FinderInfo};
use crate::base::encoding::Encoding;
use crate::base::error::{Result, problem};
use crate::base::limits::MAX_MEMBERS;
use crate::codec::Fork;
use crate::codec::text::binhex::{Condition, Header, Stream};
use crate::codec::text::lines::Text;
use crate::codec::text::search::{Find, Search};
use crate::codec::text::strays::{Code, Stray};
use crate::codec::text::uuencode_parts::Posted;
use crate::format::{Archive, Member, MemberKind};

#[derive(Default)]
pub struct Gatherer {
    pub archive: Archive,
    /// What `--encoding` names.
    encoding: Option<Encoding>,
    /// The place of the first BinHex file among the members, and whether it is sound.
    pub first_binhex: Option<(usize, bool)>,
    pub(super) has_unfinished_binhex: bool,
    sound: HashSet<Header>,
    /// Whether a file that was found before is the same one again, as in a message's HTML.
    pub skips_repeats: bool,
    is_full: bool,
}

impl Gatherer {
    pub fn new(encoding: Option<Encoding>) -> Self {
        Self { encoding, ..Self::default() }
    }

    pub fn add_member(&mut self, member: Member) {
        self.is_full = self.is_full || self.archive.refuses_more();
        if !self.is_full {
            self.archive.members.push(member);
        }
    }

    /// Adds the files in `text`, and a problem for any other coded data. The rest is prose.
    pub fn search(&mut self, text: &Text<'_>) -> Result<()> {
        self.add_finds(finds(text)?, false, &identity);
        Ok(())
    }

    /// The same where a uuencoded file may be in several parts, with other text between them.
    pub fn search_across_parts(&mut self, text: &Text<'_>) -> Result<()> {
        let mut reached = text.range.start;
        while !self.is_full
            && let Some(file) = Posted::first_in(&text.starting_at(reached))?
        {
            let before = std::mem::replace(&mut reached, file.data.stored.end)..file.start;
            self.add_uuencoded(&file.name, file.data);
            for stretch in [before].into_iter().chain(file.gaps) {
                self.search(&text.part(stretch))?;
            }
        }
        self.search(&text.starting_at(reached))
    }

    /// The same where BinHex is expected, so that the merest piece of it counts as a file.
    pub fn search_for_binhex(&mut self, text: &Text<'_>) -> Result<()> {
        let finds = finds(text)?;
        let has_file = finds.iter().any(is_binhex_file);
        self.add_finds(finds, !has_file, &identity);
        Ok(())
    }

    /// `place` turns a fork in the searched text into one in the file.
    pub(super) fn add_finds(
        &mut self,
        finds: Vec<Find>,
        keeps_excerpts: bool,
        place: &dyn Fn(Fork) -> Fork,
    ) {
        let sound = || {
            finds.iter().filter_map(|find| match find {
                Find::BinHex(stream) if stream.condition == Condition::Sound => Some(stream),
                _ => None,
            })
        };
        let headers: HashSet<_> = sound().map(|stream| stream.header.clone()).collect();
        let are_files_quoted = sound().any(|stream| stream.margin.is_quotation());
        let is_quotation = |stream: &Stream| {
            let is_quoted = stream.margin.is_quotation() && !are_files_quoted;
            stream.condition == Condition::Excerpt
                && !keeps_excerpts
                && (is_quoted || headers.contains(&stream.header))
        };
        for find in finds {
            self.has_unfinished_binhex |=
                matches!(&find, Find::BinHex(stream) if stream.condition != Condition::Sound);
            match find {
                Find::BinHex(stream) if is_quotation(&stream) => {}
                Find::BinHex(stream)
                    if self.skips_repeats && self.sound.contains(&stream.header) => {}
                Find::BinHex(stream) => self.add_binhex(*stream, place),
                Find::Uuencode(file) => self.add_uuencoded(&file.name, place(file.data)),
                Find::Stray(stray) => self.add_stray(&stray, place),
            }
        }
        self.sound.extend(headers);
    }

    fn add_uuencoded(&mut self, name: &[u8], data: Fork) {
        let name = self.encoding.unwrap_or(Encoding::MAC_ROMAN).decode_unless_utf8(name);
        let kind = MemberKind::File { data, resource: None };
        self.add_member(Member::at(&name, None, kind, Attributes::default()));
    }

    fn add_binhex(&mut self, stream: Stream, place: &dyn Fn(Fork) -> Fork) {
        let Stream { header, condition, data, resource, .. } = stream;
        self.first_binhex
            .get_or_insert((self.archive.members.len(), condition == Condition::Sound));
        let name = (!header.name.is_empty()).then(|| decode_name(&header.name, self.encoding));
        let (data, resource) = (place(data), Some(place(resource)));
        if matches!(condition, Condition::Fragmentary | Condition::Excerpt) {
            self.archive.note(problem!(
                "The BinHex text at offset {} is cut short, or a part of it is missing, damaged or out of order.",
                data.stored.start
            ));
        }
        let attributes = Attributes {
            name: name.as_deref().map(Into::into),
            finder: FinderInfo::parse(&header.type_creator_and_flags),
            ..Attributes::default()
        };
        let kind = MemberKind::File { data, resource };
        self.add_member(Member { folders: Vec::new(), name, kind, attributes, caveat: None });
    }

    fn add_stray(&mut self, stray: &Stray, place: &dyn Fn(Fork) -> Fork) {
        let what = match stray.code {
            Code::DamagedBinHex => "BinHex whose header fails its CRC",
            Code::BinHex => "BinHex that belongs to no file",
            Code::Uuencode => "uuencode that belongs to no file",
            Code::Base64 => "base64 that belongs to no file",
            Code::Binary => "binary data that belongs to no file",
        };
        let start = place(Fork { stored: stray.stored.clone(), ..Fork::default() }).stored.start;
        self.archive.note(problem!("At offset {start} is {what}; ..original has it."));
    }

    /// The archive, with the file that a BinHex wrapper stands for in front.
    pub fn into_wrapper(mut self) -> Archive {
        if let Some(members) =
            self.first_binhex.and_then(|(place, _)| self.archive.members.get_mut(..=place))
        {
            members.rotate_right(1);
        }
        self.archive
    }
}

/// All that is in `text`, or enough to pass the limit on members.
pub(super) fn finds(text: &Text<'_>) -> Result<Vec<Find>> {
    const MAX_STRAYS: usize = 1000;
    let (mut search, mut finds, mut strays) = (Search::new(text), Vec::new(), 0);
    while finds.len() <= MAX_MEMBERS + MAX_STRAYS
        && let Some(find) = search.next_find()?
    {
        let is_stray = matches!(find, Find::Stray(_));
        strays += usize::from(is_stray);
        finds.extend((!is_stray || strays <= MAX_STRAYS).then_some(find));
    }
    Ok(finds)
}

pub(super) fn is_binhex_file(find: &Find) -> bool {
    matches!(find, Find::BinHex(stream) if stream.condition != Condition::Excerpt)
}

/// Encoders on Unix and Mac OS X write UTF-8.
fn decode_name(bytes: &[u8], encoding: Option<Encoding>) -> String {
    // In Mac OS Roman, a dash or a quote before an accented letter is good UTF-8 too: `d’école`.
    let is_chance =
        |three: &[u8]| matches!(three[0], 0xD0..=0xD5) && three[2].is_ascii_alphabetic();
    match encoding {
        Some(encoding) => encoding.decode(bytes),
        None if bytes.windows(3).any(is_chance) => Encoding::MAC_ROMAN.decode(bytes),
        None => Encoding::MAC_ROMAN.decode_unless_utf8(bytes),
    }
}
