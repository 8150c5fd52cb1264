//! Mail with Apple files attached, as RFC 1740 describes it.

mod outline;

use std::sync::LazyLock;
use std::thread;

use mail_parser::{Message, MessageParser, MessagePart, MimeHeaders, PartType};

use crate::apple::{Attributes, Date};
use crate::base::encoding::Encoding;
use crate::base::error::{Result, problem};
use crate::codec::text::mail::Base64;
use crate::codec::text::mail::QuotedPrintable;
use crate::codec::{Codec, Fork};
use crate::format::{Archive, Candidate, Format, Member, MemberKind};
use outline::Outline;

pub const FORMAT: Format = Format {
    name: "mime",
    title: "MIME",
    extensions: &[".eml"],
    is_wrapper: false,
    suspects: |_, file| file.has_extension(".eml"),
    confirms: |file| Ok(attachments(file)?.is_some()),
    parse: |file| {
        let mut archive = attachments(file)?.unwrap_or_default();
        archive.frame(0..file.bytes.len());
        Ok(archive)
    },
};

static PARSER: LazyLock<MessageParser> = LazyLock::new(MessageParser::default);

const APPLEDOUBLE: (&str, &str) = ("multipart", "appledouble");
const APPLEFILE: (&str, &str) = ("application", "applefile");
const BINHEX: (&str, &str) = ("application", "mac-binhex40");

/// The message's attachments, if any of them is an Apple file.
fn attachments(file: &Candidate<'_>) -> Result<Option<Archive>> {
    let Some(outline) = Outline::read(file.bytes, &[APPLEDOUBLE.1, APPLEFILE.1, BINHEX.1])? else {
        return Ok(None);
    };
    let encoding = file.apple_encoding();
    let list = || {
        let message = PARSER.parse(outline.text()).filter(has_apple_part)?;
        Some(Lister { outline: &outline, message: &message, encoding }.list())
    };
    // Messages nest without limit and are walked by recursion, so the stack grows with the text.
    let stack = thread::Builder::new().stack_size((1 << 20) + 32 * outline.text().len());
    thread::scope(|scope| {
        let listed = stack.spawn_scoped(scope, list)?.join();
        Ok(listed.map_err(|_| problem!("The message cannot be parsed."))?)
    })
}

fn has_type(part: &MessagePart<'_>, (major, minor): (&str, &str)) -> bool {
    part.is_content_type(major, minor)
}

fn is_apple_part(part: &MessagePart<'_>) -> bool {
    [APPLEDOUBLE, APPLEFILE, BINHEX].into_iter().any(|kind| has_type(part, kind))
}

fn has_apple_part(message: &Message<'_>) -> bool {
    message
        .parts
        .iter()
        .any(|part| is_apple_part(part) || part.message().is_some_and(has_apple_part))
}

struct Lister<'a> {
    outline: &'a Outline,
    message: &'a Message<'a>,
    encoding: Encoding,
}

impl Lister<'_> {
    fn list(&self) -> Archive {
        let mut archive = Archive::default();
        let mut pending = vec![self.message.root_part()];
        while let Some(part) = pending.pop() {
            let children: Vec<_> = match &part.body {
                PartType::Multipart(ids) => {
                    ids.iter().filter_map(|&id| self.message.part(id)).collect()
                }
                _ => {
                    if !is_message_body(part) {
                        let file = MemberKind::File { data: self.fork(part), resource: None };
                        archive.members.push(self.member(self.name(part).as_deref(), part, file));
                    }
                    continue;
                }
            };
            match children[..] {
                [header, data] | [data, header]
                    if has_type(part, APPLEDOUBLE)
                        && has_type(header, APPLEFILE)
                        && !data.is_multipart() =>
                {
                    let header_name = self
                        .name(header)
                        .map(|name| name.strip_prefix('%').unwrap_or(&name).into());
                    let name = self.name(data).or(self.name(part)).or(header_name);
                    let name = name.as_deref();
                    let file = MemberKind::File { data: self.fork(data), resource: None };
                    archive.members.push(self.member(name, data, file));
                    archive.members.push(self.member(
                        name,
                        header,
                        MemberKind::HeaderOfPrevious(self.fork(header)),
                    ));
                }
                _ => pending.extend(children.into_iter().rev()),
            }
        }
        archive.problems.extend(self.missing_end());
        archive
    }

    /// Old mailers wrote a name's bytes as they were, which the parser takes for UTF-8.
    fn name(&self, part: &MessagePart<'_>) -> Option<String> {
        let headers =
            self.outline.text().get(part.offset_header as usize..part.offset_body as usize);
        match headers.filter(|headers| str::from_utf8(headers).is_err()) {
            Some(headers) => {
                let lines = headers.split_inclusive(|&byte| byte == b'\n');
                let text: String =
                    lines.map(|line| self.encoding.decode_unless_utf8(line)).collect();
                Some(PARSER.parse_headers(&text)?.parts.first()?.attachment_name()?.to_owned())
            }
            None => part.attachment_name().map(str::to_owned),
        }
    }

    fn missing_end(&self) -> Option<crate::base::error::Problem> {
        let root = self.message.root_part();
        let boundary =
            root.content_type()?.attribute("boundary").filter(|_| root.is_multipart())?;
        let has_end =
            memchr::memmem::rfind(self.outline.text(), format!("--{boundary}--").as_bytes())
                .is_some();
        (!has_end).then(|| problem!("The message is cut short: its closing boundary is missing."))
    }

    fn member(&self, name: Option<&str>, part: &MessagePart<'_>, kind: MemberKind) -> Member {
        let sent = self.message.date().filter(|date| date.is_valid());
        let modified = sent.and_then(|date| Date::unix(date.to_timestamp()));
        let mut member = Member::at(
            name.unwrap_or_default(),
            None,
            kind,
            Attributes { modified, ..Attributes::default() },
        );
        if name.is_none() {
            member.name =
                Some(if part.is_message() { "message.eml" } else { "attachment" }.to_owned());
        }
        member
    }

    fn fork(&self, part: &MessagePart<'_>) -> Fork {
        let (body, end) =
            (part.offset_body as usize, part.offset_end.max(part.offset_body) as usize);
        let (start, end_in_file) = (self.outline.file_offset(body), self.outline.file_offset(end));
        let stored = Fork::stored(start, end_in_file - start);
        let encoding = part.content_transfer_encoding().unwrap_or("7bit").to_ascii_lowercase();
        let mut fork = match encoding.as_str() {
            "7bit" | "8bit" | "binary" => stored,
            "base64" => Fork { codec: Codec::new(Base64::default()), len: None, ..stored },
            "quoted-printable" => Fork { codec: Codec::new(QuotedPrintable), len: None, ..stored },
            other => Fork::unreadable(
                stored.stored_len(),
                problem!("It has the unknown transfer encoding {other}."),
            ),
        };
        let after = self.outline.text().get(end..).unwrap_or_default();
        if self.message.root_part().is_multipart() && !after.trim_ascii_start().starts_with(b"--") {
            fork.damage = Some(problem!("It is cut short: no boundary follows it."));
        }
        fork
    }
}

fn is_message_body(part: &MessagePart<'_>) -> bool {
    part.attachment_name().is_none()
        && part.content_type().is_none_or(|kind| kind.ctype().eq_ignore_ascii_case("text"))
        && !part.content_disposition().is_some_and(|disposition| disposition.is_attachment())
}
