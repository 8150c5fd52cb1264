//! AppleWorks' characters: ASCII, and since version 5 inverse text and MouseText above it.

use crate::base::encoding::Encoding;
use crate::base::text::printable;
use crate::convert::document::ascii;

/// The nearest characters that ordinary fonts have.
#[rustfmt::skip]
const MOUSE_TEXT: [char; 32] = [
    '◉', '◎', '◄', '⌛', '✓', '✅', '⏎', '☰', '←', '…', '↓', '↑', '▔', '↲', '▉', '⇤',
    '⇥', '⤓', '⤒', '─', '⌞', '→', '░', '▒', '▙', '▟', '▕', '◆', '‾', '╬', '⊡', '▏',
];

pub fn is_inverse(byte: u8, encoding: Option<Encoding>) -> bool {
    encoding.is_none() && matches!(byte, 0x80..=0xBF | 0xE0..)
}

/// Adds `bytes` to `text`, with no control character. An `encoding` takes over the upper half.
pub fn decode(bytes: &[u8], encoding: Option<Encoding>, text: &mut String) {
    match encoding {
        Some(encoding) => text.push_str(&printable(&encoding.decode(bytes))),
        None => text.extend(bytes.iter().map(|&byte| match byte {
            b'\t' => '␉',
            b'\x0C' => '␌',
            0x80..=0x9F => char::from(byte - 0x40),
            0xC0..=0xDF => MOUSE_TEXT[usize::from(byte - 0xC0)],
            _ => ascii::character(byte),
        })),
    }
}
