//! What makes a file a message that opens.

use super::attachments;
use crate::format::Format;

pub const FORMAT: Format = Format {
    name: "mime",
    title: "MIME",
    extensions: &[".eml"],
    is_wrapper: false,
    suspects: |_, file| file.has_extension(".eml"),
    confirms: attachments::has_apple_part,
    parse: attachments::list,
};
