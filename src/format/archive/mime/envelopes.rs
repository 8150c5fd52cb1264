//! Cuts a mailbox into messages, at the `From ` line before each.

use std::ops::Range;

use crate::base::error::Result;
use crate::codec::text::lines::{Lines, Text, is_quoted_from};
use crate::codec::text::margin::Margin;
use crate::codec::text::strays::is_header;
use crate::codec::text::uuencode::{is_end, split_begin};

/// How many lines may introduce a mailbox that is quoted.
const MAX_INTRODUCTION: usize = 2;

#[derive(Clone)]
pub struct Message {
    /// Without its `From ` line, and without the blank line that the mailbox puts after it.
    pub stored: Range<u64>,
    pub has_quoted_from: bool,
    /// Where a uuencoded file begins that does not end in this message.
    pub open_uuencode: Option<u64>,
}

/// The mailbox that `text` is, from its first message's headers on and with its margin.
pub fn mailbox<'a>(text: &Text<'a>) -> Result<Option<Text<'a>>> {
    let mut lines = text.few_lines();
    for _ in 0..=MAX_INTRODUCTION {
        let Some(line) = lines.next_line()? else { break };
        let Some(at) = memchr::memmem::find(&line.text, b"From ") else { continue };
        let (margin, envelope) = line.text.split_at(at);
        let is_margin = margin.iter().filter(|byte| byte.is_ascii_alphanumeric()).count() <= 3;
        if is_margin && is_envelope(envelope) {
            let mut mailbox = text.starting_at(line.stored.end);
            mailbox.style.margin = Margin::new(margin);
            let has_header =
                mailbox.few_lines().next_line()?.is_some_and(|it| starts_headers(&it.text));
            return Ok(has_header.then_some(mailbox));
        }
    }
    Ok(None)
}

/// Writers differ on the sender and the date, but each gives a time of day, or nothing at all.
fn is_envelope(line: &[u8]) -> bool {
    let is_time = |four: &[u8]| matches!(four, [b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9']);
    line.strip_prefix(b"From ")
        .is_some_and(|rest| matches!(rest.trim_ascii(), b"" | b"-") || rest.windows(4).any(is_time))
}

/// A message that was forwarded from another mailbox still has its first envelope.
fn starts_headers(line: &[u8]) -> bool {
    is_header(line) || is_quoted_from(line)
}

pub struct Messages<'a> {
    lines: Lines<'a>,
    /// Where the next starts, unless the last has been read.
    start: Option<u64>,
    end: u64,
}

impl<'a> Messages<'a> {
    pub fn of(mailbox: &Text<'a>) -> Self {
        Self { lines: mailbox.lines(), start: Some(mailbox.range.start), end: mailbox.range.end }
    }

    pub fn next_message(&mut self) -> Result<Option<Message>> {
        let Some(start) = self.start.take() else { return Ok(None) };
        let mut message =
            Message { stored: start..start, has_quoted_from: false, open_uuencode: None };
        // Where the message ends, if the last line was an envelope, and if it was blank.
        let (mut before_envelope, mut before_blank) = (None, None);
        while let Some(line) = self.lines.next_line()? {
            let (text, at) = (&line.text[..], line.stored.start);
            if let Some(end) = before_envelope.take().filter(|_| starts_headers(text)) {
                (message.stored.end, self.start) = (end, Some(at));
                return Ok(Some(message));
            }
            if line.is_continuation {
                continue;
            }
            before_envelope = is_envelope(text).then(|| before_blank.unwrap_or(at));
            before_blank = text.trim_ascii().is_empty().then_some(at);
            message.has_quoted_from |= is_quoted_from(text);
            if split_begin(text).is_some() {
                message.open_uuencode = Some(at);
            } else if is_end(text.trim_ascii_end()) {
                message.open_uuencode = None;
            }
        }
        message.stored.end = before_blank.unwrap_or(self.end);
        Ok(Some(message))
    }
}
