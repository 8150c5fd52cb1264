//! Base64, fed to its crate a line at a time.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::lines::{Splitter, Style, Text};
use crate::base::error::Result;
use crate::codec::input::{Input, corrupt};
use crate::codec::method::{Decoder, Method};

/// Encoders fill lines of this many characters or more.
const FULL_LINE_LEN: usize = 60;
/// What DOS and XMODEM leave at the end of a file.
const FILLERS: [u8; 2] = [0, 0x1A];

pub const LENIENT: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);

#[derive(Debug, Default)]
pub struct Base64(pub Style);

impl Method for Base64 {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Groups { lines: Splitter::new(self.0.clone()), digits: Vec::new() })
    }
}

#[derive(Clone)]
struct Groups {
    lines: Splitter,
    /// Digits that do not make a group of four yet.
    digits: Vec<u8>,
}

impl Decoder for Groups {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        while output.len() < goal {
            let Some(line) = self.lines.next(input)? else {
                return give(&mut self.digits, 1, output);
            };
            // Some mailers pad each piece that they encode, and not only the last.
            for (place, piece) in trimmed(&line.text).split(|&byte| byte == b'=').enumerate() {
                if place > 0 {
                    give(&mut self.digits, 1, output)?;
                }
                self.digits.extend(piece.iter().filter(|byte| !byte.is_ascii_whitespace()));
            }
            give(&mut self.digits, 4, output)?;
        }
        Ok(())
    }
}

/// Decodes and removes as many `digits` as make a `multiple`.
fn give(digits: &mut Vec<u8>, multiple: usize, output: &mut Vec<u8>) -> Result<()> {
    let (usable, good_len) = (digits.len() / multiple * multiple, output.len());
    if LENIENT.decode_vec(&digits[..usable], output).is_err() {
        output.truncate(good_len);
        return Err(corrupt("base64").into());
    }
    digits.drain(..usable);
    Ok(())
}

fn trimmed(line: &[u8]) -> &[u8] {
    let filler_len = line.iter().rev().take_while(|byte| FILLERS.contains(byte)).count();
    line[..line.len() - filler_len].trim_ascii()
}

/// Whether `line` has only digits and padding.
pub fn is_coded(line: &[u8]) -> bool {
    line.iter().fold(true, |all, byte| {
        all & (byte.is_ascii_alphanumeric() | matches!(byte, b'+' | b'/' | b'='))
    })
}

/// Where the code in `text` gives way to prose, such as a mailing list's footer.
///
/// What may be damage rather than prose counts as code, so that decoding it fails.
pub fn end_of_code(text: &Text<'_>) -> Result<u64> {
    let mut lines = text.lines();
    let (mut width, mut prose) = (0, None);
    let (mut is_padded, mut is_short, mut follows_blank) = (false, false, false);
    while let Some(line) = lines.next_line()? {
        let content = trimmed(&line.text);
        if content.is_empty() {
            follows_blank = width > 0;
            continue;
        }
        let is_digits = is_coded(content);
        let is_full = is_digits && content.len() >= width.clamp(16, FULL_LINE_LEN);
        if prose.is_some() {
            if is_full && !is_padded && !is_short {
                return Ok(text.range.end);
            }
            continue;
        }
        let is_whole_groups = is_digits && content.len().is_multiple_of(4);
        let is_prose = if is_full || (is_digits && content.ends_with(b"=")) {
            false
        } else if is_padded {
            follows_blank || !is_whole_groups
        } else if is_digits {
            follows_blank && (is_short || !is_whole_groups)
        } else {
            let is_rule = content.starts_with(b"--") || content.starts_with(b"__");
            is_rule || ((is_short || follows_blank) && !is_spoilt_code(content))
        };
        if is_prose && width > 0 {
            prose = Some(line.stored.start);
            continue;
        }
        is_padded = content.ends_with(b"=");
        is_short = content.len() < if width == 0 { FULL_LINE_LEN } else { width };
        (width, follows_blank) = (width.max(content.len()), false);
    }
    Ok(prose.unwrap_or(text.range.end))
}

fn is_spoilt_code(line: &[u8]) -> bool {
    let strays = line.iter().filter(|&&byte| !is_coded(&[byte])).count();
    strays * 16 <= line.len() && !line.contains(&b' ')
}
