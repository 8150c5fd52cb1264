//! A mailbox, as a numbered folder for each message with attachments.

use super::attachments;
use super::envelopes::{self, Message, Messages};
use super::inline::Gatherer;
use crate::base::error::{Result, problem};
use crate::codec::text::binhex::Condition;
use crate::codec::text::lines::{Text, leading_text};
use crate::codec::text::search::{Find, Search};
use crate::codec::text::uuencode_parts::Posted;
use crate::format::{Archive, Candidate};

pub fn starts_one(head: &[u8]) -> bool {
    const GLANCE_LEN: usize = 1024;
    let text = leading_text(&head[..head.len().min(GLANCE_LEN)]);
    memchr::memmem::find(&text, b"From ").is_some()
        && Text::whole(&text)
            .and_then(|text| envelopes::mailbox(&text))
            .is_ok_and(|it| it.is_some())
}

pub fn has_attachment(file: &Candidate<'_>) -> Result<bool> {
    let mut is_found = false;
    visit(file, |_, message| {
        is_found = !message.members.is_empty();
        !is_found
    })?;
    Ok(is_found)
}

pub fn list(file: &Candidate<'_>) -> Result<Archive> {
    let mut archive = Archive::default();
    visit(file, |number, message| {
        for problem in message.problems {
            archive.note(problem!("Message {number}: {problem}"));
        }
        for mut member in message.members {
            if archive.refuses_more() {
                return false;
            }
            member.folders.insert(0, number.to_string());
            archive.members.push(member);
        }
        true
    })?;
    // Each message has been accounted for, and between them are only envelopes.
    archive.frame(0..file.bytes.len());
    Ok(archive)
}

/// Shows `visitor` each message's number and contents, for as long as it gives true.
fn visit(file: &Candidate<'_>, mut visitor: impl FnMut(u64, Archive) -> bool) -> Result<()> {
    let Some(mailbox) = envelopes::mailbox(&Text::whole(file.bytes)?)? else { return Ok(()) };
    let (mut messages, mut count) = (Messages::of(&mailbox), 0);
    while let Some(message) = messages.next_message()? {
        count += 1;
        let (number, mut text) = (count, mailbox.part(message.stored.clone()));
        text.style.unquotes_from = message.has_quoted_from;
        let mut found = attachments::gather_from(file, &text, None)?;
        if let Some(end) = end_of_continued_file(&mailbox, &message, &found)? {
            while text.range.end < end
                && let Some(next) = messages.next_message()?
            {
                (text.range.end, count) = (next.stored.end, count + 1);
            }
            found = Gatherer::new(file.encoding);
            found.search_across_parts(&text)?;
        }
        if !visitor(number, found.archive) {
            break;
        }
    }
    Ok(())
}

/// Where a file ends that starts in `message`, and that later messages complete.
fn end_of_continued_file(
    mailbox: &Text<'_>,
    message: &Message,
    found: &Gatherer,
) -> Result<Option<u64>> {
    let own_end = message.stored.end;
    if let Some(begin) = message.open_uuencode
        && let Some(file) = Posted::first_before(&mailbox.starting_at(begin), own_end)?
    {
        let is_continued = file.data.stored.end > own_end;
        return Ok((is_continued && file.has_end).then_some(file.data.stored.end));
    }
    if !found.has_unfinished_binhex {
        return Ok(None);
    }
    let mut search = Search::starting_before(&mailbox.starting_at(message.stored.start), own_end);
    while let Some(find) = search.next_find()? {
        if let Find::BinHex(stream) = find
            && stream.condition == Condition::Sound
            && let Some(last) = stream.parts.last().filter(|part| part.end > own_end)
        {
            return Ok(Some(last.end));
        }
    }
    Ok(None)
}
