//! Apple Pascal's text files: the editor's settings, then pages of whole lines.

use super::input;
use crate::base::encoding::Encoding;
use crate::base::error::{Result, problem};
use crate::base::limits::MAX_DOCUMENT;
use crate::convert::conversion::{AppleFile, Conversion};
use crate::convert::text::{safe, unpadded};

pub static TEXT: Conversion = Conversion {
    suffix: ".txt",
    applies: |file| {
        Ok(input::offer(file, input::has_type(file, 0x03) && file.data.len() > PAGE as u64))
    },
    convert,
};

const PAGE: usize = 1024;
/// The next byte is a number of spaces, plus 32.
const INDENT: u8 = 0x10;

fn convert(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let stored = input::read(file)?;
    let mut text = Vec::with_capacity(stored.len());
    for page in stored.chunks(PAGE).skip(1) {
        let mut bytes = unpadded(page).iter().copied();
        while let Some(byte) = bytes.next() {
            match byte {
                INDENT => {
                    let spaces = bytes.next().map_or(0, |count| count.saturating_sub(32));
                    text.resize(text.len() + usize::from(spaces), b' ');
                }
                // Padding comes only between lines.
                0 if text.last().is_none_or(|&last| last == b'\r') => {}
                0 => return Err(input::is_not("Pascal text")),
                _ => text.push(byte),
            }
        }
        if text.len() as u64 > MAX_DOCUMENT {
            return Err(problem!("Its text is too long to convert.").into());
        }
    }
    let encoding = file.encoding.unwrap_or(Encoding::MAC_ROMAN);
    Ok(safe(&encoding.decode(&text)).into_bytes())
}
