//! What a message says, apart from the files that came with it.

use std::ops::Range;

use super::body::Body;
use super::envelopes::{self, Message, Messages};
use super::field;
use super::inline::finds;
use super::outline::Outline;
use super::part::{Part, ascii_field};
use crate::base::encoding::Encoding;
use crate::base::error::{Result, problem};
use crate::base::limits::{MAX_MAIL_TEXT, MIB};
use crate::codec::text::lines::{Text, Units};
use crate::codec::text::search::{Find, has_banner};
use crate::format::Candidate;

/// Where the words are.
#[derive(Clone)]
pub enum Letter {
    /// Around BinHex, in a text that need not be a message.
    Surrounding,
    /// In the message that the file is.
    Alone,
    InMailbox(Message),
}

impl Letter {
    /// Those of a mailbox, in order.
    pub fn all_in_mailbox(file: &Candidate<'_>) -> Result<Vec<Self>> {
        let mut letters = Vec::new();
        if let Some(mailbox) = envelopes::mailbox(&Text::whole(file.bytes)?)? {
            let mut messages = Messages::of(&mailbox);
            while let Some(message) = messages.next_message()? {
                letters.push(Self::InMailbox(message));
            }
        }
        Ok(letters)
    }

    /// Its words, decoded, with one blank line between parts. They may be empty.
    pub fn read(&self, file: &Candidate<'_>) -> Result<String> {
        let mut text = Text::whole(file.bytes)?;
        if let Self::InMailbox(message) = self {
            text = envelopes::mailbox(&text)?.unwrap_or(text).part(message.stored.clone());
            text.style.unquotes_from = message.has_quoted_from;
        }
        let outline = Outline::read(&text)?;
        if matches!(self, Self::Surrounding) && outline.parts[0].media_type.is_empty() {
            return prose(&text, file.encoding);
        }
        if let Some(limit) = outline.limit {
            return Err(limit.into());
        }
        let (mut paragraphs, mut len) = (Vec::new(), 0);
        for part in outline.parts.iter().filter(|part| is_words(part)) {
            let words = words_of(part, &outline.text, file.encoding.or_else(|| charset(part)))?;
            len += words.len();
            check_len(len)?;
            paragraphs.extend((!words.is_empty()).then_some(words));
        }
        Ok(paragraphs.join("\n"))
    }
}

fn is_words(part: &Part) -> bool {
    matches!(part.media_type.as_str(), "" | "text" | "text/plain")
        && part.is_inline_text()
        && part.name(Encoding::MAC_ROMAN).is_none()
        && part.finder_info().is_none()
}

fn charset(part: &Part) -> Option<Encoding> {
    let field = ascii_field(&part.headers.content_type);
    Encoding::for_label(field.literal("charset").filter(|label| !field::is_vague(label))?)
}

fn words_of(part: &Part, message: &Text<'_>, encoding: Option<Encoding>) -> Result<String> {
    let body = Body::of(part, message)?;
    if body.is_plain {
        return prose(&message.part(part.body.clone()), encoding);
    }
    match body.expand(message.source, MAX_MAIL_TEXT)? {
        (bytes, true) => prose(&Text::whole(&bytes)?, encoding),
        (_, false) => Err(problem!("The message's text is damaged, or too long.").into()),
    }
}

/// The lines of `text` that are not code.
fn prose(text: &Text<'_>, encoding: Option<Encoding>) -> Result<String> {
    let mut coded: Vec<Range<u64>> = Vec::new();
    for find in finds(text)? {
        match find {
            Find::BinHex(stream) => coded.extend(stream.parts),
            Find::Uuencode(file) => coded.push(file.data.stored),
            Find::Stray(stray) => coded.push(stray.stored),
        }
    }
    coded.sort_by_key(|stretch| stretch.start);
    let (mut coded, mut lines, mut bytes) = (coded.iter().peekable(), text.lines(), Vec::new());
    while let Some(line) = lines.next_line()? {
        while coded.next_if(|stretch| stretch.end <= line.stored.start).is_some() {}
        let is_code = coded.peek().is_some_and(|stretch| stretch.start < line.stored.end);
        if !is_code && !has_banner(&line.text) {
            bytes.extend(&line.text);
            bytes.extend((!line.goes_on).then_some(b'\n'));
            check_len(bytes.len())?;
        }
    }
    let decoded = match encoding.filter(|_| text.style.units == Units::Bytes) {
        Some(encoding) => encoding.decode(&bytes),
        None => Encoding::MAC_ROMAN.decode_unless_utf8(&bytes),
    };
    // A transfer can pad a text with zeros, or with CP/M's mark for its end.
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\0' | '\x1A');
    let words = decoded.trim_end_matches(is_padding).trim_start_matches('\n');
    Ok(if words.is_empty() { String::new() } else { format!("{words}\n") })
}

fn check_len(len: usize) -> Result<()> {
    if len as u64 > MAX_MAIL_TEXT {
        let limit = MAX_MAIL_TEXT / MIB;
        return Err(problem!("The message's text is over the limit of {limit} MiB.").into());
    }
    Ok(())
}
