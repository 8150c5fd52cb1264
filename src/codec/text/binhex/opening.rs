//! The start of a stream: a colon, and a header with a good CRC. The banner is only a custom.

use zerocopy::FromBytes;
use zerocopy::big_endian::{U16, U32};

use super::digits::{Placement, Unpacker, is_digit};
use crate::base::bytes::{pascal_string, prefix};
use crate::base::error::Result;
use crate::codec::checksum::crc16;
use crate::codec::text::lines::{Line, Text};
use crate::codec::text::margin::Margin;
use crate::codec::text::markup;

pub const CRC_LEN: u64 = 2;
/// More digits than a header with the longest name has.
const MAX_HEADER_DIGITS: usize = 1024;

/// What follows the name.
#[derive(FromBytes)]
#[repr(C)]
struct Fields {
    version: u8,
    type_creator_and_flags: [u8; 10],
    data_len: U32,
    resource_len: U32,
    crc: U16,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Header {
    pub name: Vec<u8>,
    pub type_creator_and_flags: [u8; 10],
    pub data_len: u64,
    pub resource_len: u64,
}

impl Header {
    /// The lengths of the header and of both forks, each with its CRC.
    pub(super) fn section_lens(&self) -> [u64; 3] {
        [header_len(self.name.len()) as u64, self.data_len + CRC_LEN, self.resource_len + CRC_LEN]
    }

    fn parse(bytes: &[u8], has_banner: bool) -> Option<Self> {
        let name = pascal_string(bytes)?;
        let fields: Fields = prefix(&bytes[1 + name.len()..])?;
        let covered = &bytes[..header_len(name.len()) - CRC_LEN as usize];
        // Sixteen bits are too few to go by alone, and a row of zeros has a good CRC.
        let is_plausible = has_banner || (fields.version == 0 && covered.iter().any(|&b| b != 0));
        (is_plausible && crc16(0, covered) == fields.crc.get()).then(|| Self {
            name: name.to_vec(),
            type_creator_and_flags: fields.type_creator_and_flags,
            data_len: fields.data_len.get().into(),
            resource_len: fields.resource_len.get().into(),
        })
    }
}

fn header_len(name_len: usize) -> usize {
    1 + name_len + size_of::<Fields>()
}

/// Whether a colon in `text` is followed by what might be a header, perhaps with entities.
pub fn may_open(text: &[u8]) -> bool {
    memchr::memchr_iter(b':', text).any(|colon| {
        // The first digit has the top six bits of the name's length, which is at most 63.
        let mut next = text[colon + 1..].iter().take(16);
        next.next().is_some_and(|&first| is_digit(first) && first <= b'2')
            && next.all(u8::is_ascii_graphic)
    })
}

pub struct Opening {
    pub header: Header,
    pub(super) placement: Placement,
}

impl Opening {
    /// The streams that open in `plain`, which is `line` of `text` without markup.
    pub fn all_in(
        line: &Line,
        plain: &[u8],
        text: &Text<'_>,
        has_banner: bool,
    ) -> Result<Vec<Self>> {
        let mut openings = Vec::new();
        for colon in memchr::memchr_iter(b':', plain) {
            let after = &plain[colon + 1..];
            let digit_count = after.iter().take(8).take_while(|&&byte| is_digit(byte)).count();
            if digit_count < 8 && !has_banner {
                continue;
            }
            let margin = Margin::new(&plain[..colon]);
            let placement = Placement { start: line.stored.start, column: colon + 1, margin };
            if let Some(bytes) = first_bytes(line, plain, text, &placement)? {
                let header = Header::parse(&bytes, has_banner);
                openings.extend(header.map(|header| Self { header, placement }));
            }
        }
        Ok(openings)
    }

    /// The offset of its line.
    pub fn start(&self) -> u64 {
        self.placement.start
    }
}

/// Enough of a stream's first bytes to make a header, if it has that many.
fn first_bytes(
    line: &Line,
    plain: &[u8],
    text: &Text<'_>,
    placement: &Placement,
) -> Result<Option<Vec<u8>>> {
    let (mut unpacker, mut bytes) = (Unpacker::default(), Vec::new());
    let has_header =
        |bytes: &[u8]| bytes.first().is_some_and(|&len| bytes.len() >= header_len(len.into()));
    let mut needs_more = |line: &Line, plain: &[u8]| {
        let (digits, is_last) = placement.digits(line, plain);
        let digits = &digits[..digits.len().min(MAX_HEADER_DIGITS)];
        unpacker.push(digits, &mut bytes).is_ok() && !is_last && !has_header(&bytes)
    };
    if needs_more(line, plain) {
        let reach = text.range.end.min(line.stored.end + 8 * MAX_HEADER_DIGITS as u64);
        let mut lines = text.part(line.stored.end..reach).lines_read_by(512);
        while let Some(line) = lines.next_line()?
            && needs_more(line, &markup::plain(&line.text))
        {}
    }
    Ok(has_header(&bytes).then_some(bytes))
}
