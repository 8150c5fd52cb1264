//! One part of a message, and what its headers say of it.

use std::ops::Range;

use super::field::{self, Field};
use crate::apple::FinderInfo;
use crate::base::encoding::Encoding;

pub const APPLEDOUBLE: &str = "multipart/appledouble";
pub const APPLEFILE: &str = "application/applefile";
const BINHEX: &str = "application/mac-binhex40";
pub const MESSAGE: &str = "message/rfc822";

/// The values that matter here, with a line feed at each fold.
#[derive(Default)]
pub struct Headers {
    pub content_type: Vec<u8>,
    pub disposition: Vec<u8>,
    pub transfer_encoding: Vec<u8>,
    pub date: Vec<u8>,
}

impl Headers {
    pub fn value_mut(&mut self, name: &[u8]) -> Option<&mut Vec<u8>> {
        let values = [
            ("content-type", &mut self.content_type),
            ("content-disposition", &mut self.disposition),
            ("content-transfer-encoding", &mut self.transfer_encoding),
            ("date", &mut self.date),
        ];
        let is_it = |known: &str| name.eq_ignore_ascii_case(known.as_bytes());
        values.into_iter().find(|(known, _)| is_it(known)).map(|(_, value)| value)
    }
}

#[derive(Default)]
pub struct Part {
    pub headers: Headers,
    /// In lower case, and empty if none is given.
    pub media_type: String,
    /// For a multipart, only what comes before its first part.
    pub body: Range<u64>,
    /// What follows a multipart's closing boundary.
    pub epilogue: Range<u64>,
    /// Places in the message's list of parts.
    pub children: Vec<usize>,
    /// Whether the text ends where a boundary should follow it.
    pub is_cut_short: bool,
}

pub fn ascii_field(value: &[u8]) -> Field {
    Field::parse(&String::from_utf8_lossy(value))
}

impl Part {
    pub fn is_apple(&self) -> bool {
        [APPLEDOUBLE, APPLEFILE, BINHEX].contains(&self.media_type.as_str())
    }

    pub fn is_multipart(&self) -> bool {
        self.media_type.starts_with("multipart/")
    }

    /// Whether it is the message's own text, provided that it has no name.
    pub fn is_inline_text(&self) -> bool {
        let types = ["", "text", "text/plain", "text/html", "text/enriched", "text/richtext"];
        types.contains(&self.media_type.as_str())
            && ascii_field(&self.headers.disposition).value != "attachment"
    }

    pub fn transfer_encoding(&self) -> String {
        ascii_field(&self.headers.transfer_encoding).value
    }

    /// The character set that it declares, if that could be the one of a name.
    pub fn charset(&self) -> Option<Encoding> {
        let field = ascii_field(&self.headers.content_type);
        let label = field.literal("charset").filter(|label| !field::is_vague(label))?;
        label.parse().ok()
    }

    /// Old mailers wrote a name's bytes as they were, and those are in `encoding`.
    pub fn name(&self, encoding: Encoding) -> Option<String> {
        let decode = |bytes: &[u8]| match Encoding::for_label("iso-2022-jp") {
            Some(jis) if bytes.windows(2).any(|pair| pair == b"\x1B$") => jis.decode(bytes),
            _ => encoding.decode_unless_utf8(bytes),
        };
        let parameter = |value: &[u8], name| Field::parse(&decode(value)).text(name, &decode);
        let Headers { disposition, content_type, .. } = &self.headers;
        parameter(disposition, "filename").or_else(|| parameter(content_type, "name"))
    }

    pub fn finder_info(&self) -> Option<FinderInfo> {
        let fields =
            [&self.headers.content_type, &self.headers.disposition].map(|v| ascii_field(v));
        let code = |name| {
            let text = fields.iter().find_map(|field| field.literal(name))?;
            let hex = u32::from_str_radix(text, 16).ok().filter(|_| text.len() > 4 || text == "0");
            hex.map(u32::to_be_bytes).or(text.as_bytes().try_into().ok())
        };
        let codes = ["x-mac-type", "x-mac-creator"].map(|name| code(name).unwrap_or_default());
        FinderInfo::parse(codes.as_flattened())
    }
}
