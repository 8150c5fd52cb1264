//! The records of a word processor document: one for each line on the screen.

use zerocopy::{FromBytes, Immutable, KnownLayout};

#[derive(FromBytes, Immutable, KnownLayout)]
#[repr(C)]
struct Header {
    _unused: [u8; 4],
    /// The length of the ruler, which serves as a signature.
    ruler_len: u8,
    _settings: [u8; 178],
    /// If it is not zero, two bytes of no meaning follow the header.
    minimum_version: u8,
    _reserved: [u8; 116],
}

const RULER_LEN: u8 = 79;
const TEXT: u8 = 0x00;
const RETURN: u8 = 0xD0;
const END_OF_FILE: u8 = 0xFF;
/// In place of a text record's screen column.
const RULER: u8 = 0xFF;
const ENDS_PARAGRAPH: u8 = 0x80;

pub enum Line<'a> {
    /// Bytes below the space are codes.
    Text { bytes: &'a [u8], ends_paragraph: bool },
    /// A printer option.
    Command { code: u8, value: u8 },
}

/// `None` if the document is damaged or cut short.
pub fn parse(stored: &[u8]) -> Option<Vec<Line<'_>>> {
    let (header, rest) = Header::ref_from_prefix(stored).ok()?;
    if header.ruler_len != RULER_LEN {
        return None;
    }
    let mut rest = rest.get(if header.minimum_version == 0 { 0 } else { 2 }..)?;
    let mut lines = Vec::new();
    loop {
        let (value, code) = (*rest.split_off_first()?, *rest.split_off_first()?);
        lines.push(match code {
            TEXT => match rest.split_off(..usize::from(value))? {
                [RULER, ..] => continue,
                [_, flags, bytes @ ..] => {
                    Line::Text { bytes, ends_paragraph: flags & ENDS_PARAGRAPH != 0 }
                }
                _ => return None,
            },
            1..RETURN => return None,
            RETURN => Line::Text { bytes: &[], ends_paragraph: true },
            END_OF_FILE => return Some(lines),
            _ => Line::Command { code, value },
        });
    }
}
