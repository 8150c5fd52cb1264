//! What makes a file a message or a mailbox that opens.

use super::{attachments, mailbox};
use crate::format::{Format, junk};

pub const FORMAT: Format = Format {
    name: "mime",
    title: "MIME",
    extensions: &[".eml"],
    is_wrapper: false,
    suspects: |_, file| file.has_extension(".eml"),
    confirms: attachments::has_apple_part,
    parse: attachments::list,
};

pub const MAILBOX: Format = Format {
    name: "mbox",
    title: "mbox",
    extensions: &[".mbox", ".mbx"],
    is_wrapper: false,
    suspects: |head, file| {
        !file.has_extension(".eml") && mailbox::starts_one(head) && !has_binary_body(head)
    },
    confirms: mailbox::has_attachment,
    parse: mailbox::list,
};

/// A message with attachments of any kind.
pub const ANY_MESSAGE: Format = Format {
    name: MAILBOX.name,
    suspects: |head, file| file.has_extension(".eml") && !has_binary_body(head),
    confirms: |file| Ok(!attachments::list(file)?.members.is_empty()),
    ..FORMAT
};

/// Such a file is an archive that was saved with headers before it, and opens as that.
fn has_binary_body(head: &[u8]) -> bool {
    const HEADER_LEN: usize = 32;
    junk::headers_len(head)
        .is_some_and(|len| head[len..].iter().take(HEADER_LEN).any(|&it| it == 0))
}
