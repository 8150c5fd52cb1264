//! Makes members of a message's parts.

use std::convert::identity;
use std::ops::Range;

use super::body::Body;
use super::date;
use super::inline::{Gatherer, finds, is_binhex_file};
use super::outline::Outline;
use super::part::{APPLEDOUBLE, APPLEFILE, MESSAGE, Part};
use crate::apple::{Attributes, Date};
use crate::base::encoding::Encoding;
use crate::base::error::{Result, problem, split_damage};
use crate::base::limits::{DEFAULT_DEPTH, MAX_HEADER_ATTRIBUTES, MAX_MAIL_TEXT};
use crate::codec::Fork;
use crate::codec::text::layered;
use crate::codec::text::lines::Text;
use crate::codec::text::search::Find;
use crate::codec::text::strays::Code;
use crate::format::{APPLE_DOUBLE, Archive, Candidate, Member, MemberKind};

pub fn has_apple_part(file: &Candidate<'_>) -> Result<bool> {
    holds_apple_part(&Text::whole(file.bytes)?, DEFAULT_DEPTH)
}

fn holds_apple_part(text: &Text<'_>, levels_left: u8) -> Result<bool> {
    let outline = Outline::read(text)?;
    if let Some(limit) = outline.limit {
        return Err(limit.into());
    }
    if outline.parts.iter().any(Part::is_apple) {
        return Ok(true);
    }
    for part in outline.parts.iter().filter(|part| part.media_type == MESSAGE) {
        // Opening it leaves the depth to the tree, which names its own limit.
        let Some(levels_left) = levels_left.checked_sub(1) else { return Ok(true) };
        let body = Body::of(part, &outline.text)?;
        let holds = if body.is_plain {
            holds_apple_part(&outline.text.part(part.body.clone()), levels_left)?
        } else {
            holds_apple_part(
                &Text::whole(&body.expand(text.source, MAX_MAIL_TEXT)?.0)?,
                levels_left,
            )?
        };
        if holds {
            return Ok(true);
        }
    }
    Ok(false)
}

pub fn list(file: &Candidate<'_>) -> Result<Archive> {
    Ok(gather(file, None)?.archive)
}

/// For a message that counts as a BinHex wrapper: its BinHex files, wherever they are, and its
/// other attachments.
pub fn with_binhex_first(file: &Candidate<'_>) -> Result<Gatherer> {
    gather(file, Some(DEFAULT_DEPTH))
}

pub fn has_binhex_in_text(file: &Candidate<'_>) -> Result<bool> {
    Ok(with_binhex_first(file)?.first_binhex.is_some_and(|(_, is_sound)| is_sound))
}

fn gather(file: &Candidate<'_>, unwraps: Option<u8>) -> Result<Gatherer> {
    gather_from(file, &Text::whole(file.bytes)?, unwraps)
}

pub fn gather_from(
    file: &Candidate<'_>,
    message: &Text<'_>,
    unwraps: Option<u8>,
) -> Result<Gatherer> {
    let mut gatherer = Gatherer::new(file.encoding);
    Lister::run(file, message, unwraps, &mut gatherer)?;
    // Each body is now a member, or has been searched, and between the bodies are only headers.
    gatherer.archive.frame(0..file.bytes.len());
    Ok(gatherer)
}

struct Lister<'a> {
    file: &'a Candidate<'a>,
    outline: &'a Outline<'a>,
    sent: Option<Date>,
    charset: Option<Encoding>,
    /// If attachments give way to the BinHex in them, through how many more forwarded messages.
    unwraps: Option<u8>,
    gatherer: &'a mut Gatherer,
}

impl Lister<'_> {
    fn run(
        file: &Candidate<'_>,
        text: &Text<'_>,
        unwraps: Option<u8>,
        gatherer: &mut Gatherer,
    ) -> Result<()> {
        let outline = &Outline::read(text)?;
        gatherer.search(&text.part(text.range.start..outline.text.range.start))?;
        let sent = date::parse(&outline.parts[0].headers.date);
        let charset = outline.parts.iter().find_map(Part::charset);
        let mut lister = Lister { file, outline, sent, charset, unwraps, gatherer };
        let mut pending = vec![&outline.parts[0]];
        while let Some(part) = pending.pop() {
            if part.children.is_empty() {
                lister.add_leaf(part)?;
            } else {
                lister.search_outside_parts(part.body.clone())?;
                let mut children: Vec<_> =
                    part.children.iter().map(|&place| &outline.parts[place]).collect();
                if part.media_type == APPLEDOUBLE {
                    lister.take_pair(part, &mut children)?;
                }
                pending.extend(children.into_iter().rev());
            }
            lister.search_outside_parts(part.epilogue.clone())?;
        }
        let cut = outline
            .lacks_end
            .then(|| problem!("The message is cut short: its closing boundary is missing."));
        gatherer.archive.problems.extend(outline.limit.clone().or(cut));
        Ok(())
    }

    /// A preamble, an epilogue or a footer.
    fn search_outside_parts(&mut self, stretch: Range<u64>) -> Result<()> {
        if stretch.is_empty() {
            return Ok(());
        }
        let text = self.outline.text.part(stretch);
        let mut lines = text.lines();
        while let Some(line) = lines.next_line()? {
            let lower = line.text.to_ascii_lowercase();
            if lower.starts_with(b"content-type:") || lower.starts_with(b"content-disposition:") {
                let start = line.stored.start;
                self.gatherer.archive.note(problem!(
                    "At offset {start} is a part outside any boundaries; ..original has it."
                ));
                break;
            }
        }
        self.gatherer.search(&text)
    }

    fn name(&self, part: &Part) -> Option<String> {
        part.name(self.encoding(part))
    }

    fn encoding(&self, part: &Part) -> Encoding {
        self.file
            .encoding
            .or_else(|| part.charset())
            .or(self.charset)
            .unwrap_or(Encoding::MAC_ROMAN)
    }

    fn body(&mut self, part: &Part) -> Result<Body> {
        let body = Body::of(part, &self.outline.text)?;
        for stretch in body.surroundings.clone() {
            self.search_outside_parts(stretch)?;
        }
        Ok(body)
    }

    fn add_leaf(&mut self, part: &Part) -> Result<()> {
        let body = self.body(part)?;
        let recorded =
            body.name.as_deref().map(|name| self.encoding(part).decode_unless_utf8(name));
        let name = self.name(part).or(recorded);
        let is_text = name.is_none() && part.is_inline_text() && part.finder_info().is_none();
        if part.is_multipart() {
            if part.body.is_empty() {
                return Ok(());
            }
            let start = part.body.start;
            self.gatherer.archive.note(problem!(
                "The multipart at offset {start} has no parts, as its boundary never comes."
            ));
        }
        let text = self.outline.text.part(part.body.clone());
        if let Some(levels @ 1..) = self.unwraps
            && part.media_type == MESSAGE
            && body.is_plain
            && finds(&text)?.iter().any(is_binhex_file)
        {
            return Lister::run(self.file, &text, Some(levels - 1), self.gatherer);
        }
        let may_unwrap = self.unwraps.is_some()
            && (body.is_plain || part.transfer_encoding() == "quoted-printable");
        if (is_text || may_unwrap) && self.take_as_text(part, &body, is_text)? {
            return Ok(());
        }
        let kind = MemberKind::File { data: body.fork, resource: None };
        self.add(name.as_deref(), part, kind, self.sent);
        Ok(())
    }

    /// Adds the files that are coded into `body`, if the rest of it is prose.
    fn take_as_text(&mut self, part: &Part, body: &Body, is_text: bool) -> Result<bool> {
        let mut decoded = Vec::new();
        let found = if body.is_plain {
            finds(&self.outline.text.part(part.body.clone()))?
        } else {
            let is_whole;
            (decoded, is_whole) = body.expand(self.file.bytes, MAX_MAIL_TEXT)?;
            if !is_whole {
                return Ok(false);
            }
            finds(&Text::whole(&decoded)?)?
        };
        let is_binary =
            |find: &Find| matches!(find, Find::Stray(stray) if stray.code == Code::Binary);
        if !found.iter().any(is_binhex_file) && (!is_text || found.iter().any(is_binary)) {
            return Ok(false);
        }
        let within = |inner: Fork| layered::within(&body.fork, decoded.len() as u64, inner);
        self.gatherer.skips_repeats =
            is_text && part.media_type != "text/plain" && !part.media_type.is_empty();
        self.gatherer.add_finds(found, false, if body.is_plain { &identity } else { &within });
        self.gatherer.skips_repeats = false;
        Ok(true)
    }

    /// Adds the header and the data among `children` as one file, and leaves any others.
    fn take_pair(&mut self, multipart: &Part, children: &mut Vec<&Part>) -> Result<()> {
        let Some(header_at) = children.iter().position(|part| part.media_type == APPLEFILE) else {
            return Ok(());
        };
        let is_data = |&place: &usize| children.get(place).is_some_and(|part| !part.is_multipart());
        let Some(data_at) = [header_at + 1, header_at.wrapping_sub(1)].into_iter().find(is_data)
        else {
            return Ok(());
        };
        let (header, data) = (children[header_at], children[data_at]);
        children.drain(header_at.min(data_at)..=header_at.max(data_at));
        let (header_body, data_body) = (self.body(header)?, self.body(data)?);
        let recorded = self.recorded_attributes(&header_body)?;
        let name = self
            .name(data)
            .or_else(|| self.name(multipart))
            .or_else(|| {
                self.name(header).map(|name| name.strip_prefix('%').unwrap_or(&name).into())
            })
            .or_else(|| recorded.name.as_deref().map(str::to_owned))
            .or_else(|| data_body.name.map(|name| self.encoding(data).decode_unless_utf8(&name)));
        let modified = recorded.modified.or(self.sent);
        self.add(
            name.as_deref(),
            data,
            MemberKind::File { data: data_body.fork, resource: None },
            modified,
        );
        self.add(name.as_deref(), header, MemberKind::HeaderOfPrevious(header_body.fork), modified);
        Ok(())
    }

    /// What is wrong with the header is named when the tree pairs it.
    fn recorded_attributes(&self, header: &Body) -> Result<Attributes> {
        let (bytes, _) = header.expand(self.file.bytes, MAX_HEADER_ATTRIBUTES)?;
        let header = Candidate { bytes: &bytes, name: b"", resource: None, ..*self.file };
        let members = split_damage((APPLE_DOUBLE.parse)(&header))?.unwrap_or_default().members;
        Ok(members.into_iter().next().map(|member| member.attributes).unwrap_or_default())
    }

    fn add(&mut self, name: Option<&str>, part: &Part, kind: MemberKind, modified: Option<Date>) {
        let attributes =
            Attributes { modified, finder: part.finder_info(), ..Attributes::default() };
        let mut member = Member::at(name.unwrap_or_default(), None, kind, attributes);
        if name.is_none() {
            let name = if part.media_type == MESSAGE { "message.eml" } else { "attachment" };
            member.name = Some(name.to_owned());
        }
        self.gatherer.add_member(member);
    }
}
