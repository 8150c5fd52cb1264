//! Apple II and Mac text files.

use super::safe::safe;
use super::zeros::{odd_controls, text_in};
use crate::apple::OsType;
use crate::base::encoding::Encoding;
use crate::base::error::{Result, problem};
use crate::convert::conversion::{AppleFile, Conversion, Size};

pub static CONVERSION: Conversion = Conversion { suffix: ".txt", applies, convert };

const PRODOS_TEXT: u16 = 0x04;
const PRODOS_SOURCE: u16 = 0xB0;
const HIGH_RETURN: u8 = b'\r' | 0x80;
const HIGH_SPACE: u8 = b' ' | 0x80;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Machine {
    Apple2,
    Mac,
}

fn machine(file: &AppleFile<'_>) -> Option<Machine> {
    let is_text = |file_type| matches!(file_type, PRODOS_TEXT | PRODOS_SOURCE);
    let attributes = file.attributes;
    let finder = attributes.finder.unwrap_or_default();
    let is_mac =
        matches!(&finder.file_type().0, b"TEXT" | b"ttro") && finder.creator() != OsType::PRODOS;
    match attributes.effective_prodos_type() {
        _ if is_mac => Some(Machine::Mac),
        Some(prodos) if is_text(prodos.file_type) => Some(Machine::Apple2),
        _ => None,
    }
}

fn applies(file: &AppleFile<'_>) -> Result<Option<Size>> {
    Ok(machine(file).map(|_| Size::Unknown))
}

fn convert(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let mut bytes = file.data.read_up_to(0, u64::MAX)?;
    bytes.truncate(text_in(&bytes)?.len());
    let is_guessed = machine(file) == Some(Machine::Apple2) && file.encoding.is_none();
    if is_wholly_high_ascii(&bytes) || (is_guessed && is_partly_high_ascii(&bytes)) {
        bytes.iter_mut().for_each(|byte| *byte &= 0x7F);
    }
    if is_binary(&bytes) {
        return Err(problem!("It is mostly not text.").into());
    }
    let text = match file.encoding {
        Some(encoding) => encoding.decode(&bytes),
        None => Encoding::MAC_ROMAN.decode_unless_utf8(&bytes),
    };
    Ok(safe(&text).into_bytes())
}

/// As DOS 3.3 writes it. Merlin leaves some spaces plain.
fn is_wholly_high_ascii(bytes: &[u8]) -> bool {
    bytes.last() == Some(&HIGH_RETURN) && bytes.iter().all(|&byte| byte >= 0x80 || byte == b' ')
}

/// Mac Roman's accents and quotes stand alone or in pairs, while high ASCII comes in whole words.
fn is_partly_high_ascii(bytes: &[u8]) -> bool {
    let is_separator = |byte: &u8| matches!(*byte, HIGH_RETURN | HIGH_SPACE);
    let (mut high, mut in_words) = (0, 0);
    for run in bytes.split(u8::is_ascii) {
        high += run.len();
        in_words += if run.len() > 2 && run.iter().any(is_separator) { run.len() } else { 0 };
    }
    let has_plain_ends = memchr::memchr2(b'\r', b'\n', bytes).is_some();
    let seems_so = 2 * in_words > high
        || 10 * high > 9 * bytes.len()
        || (!has_plain_ends && bytes.last() == Some(&HIGH_RETURN));
    seems_so && str::from_utf8(bytes).is_err()
}

/// A few control characters are for a printer or a terminal.
fn is_binary(bytes: &[u8]) -> bool {
    const ALWAYS_ALLOWED: usize = 16;
    odd_controls(bytes) > ALWAYS_ALLOWED.max(bytes.len() / 4)
}
