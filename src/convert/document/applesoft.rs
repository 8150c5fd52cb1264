//! Applesoft BASIC, as `LIST` shows it.

use std::fmt::Write;

use memchr::memchr;
use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, KnownLayout};

use super::{ascii, input};
use crate::base::error::Result;
use crate::convert::conversion::{AppleFile, Conversion};

pub static LISTING: Conversion = Conversion {
    suffix: ".txt",
    applies: |file| Ok(input::offer(file, input::has_type(file, 0xFC))),
    convert,
};

const USUAL_ADDRESS: u16 = 0x0801;
const LONGEST_TYPED_LINE: usize = 255;
const FIRST_TOKEN: u8 = 0x80;
const LAST_TOKEN: u8 = 0xEA;

#[rustfmt::skip]
const KEYWORDS: [&str; (LAST_TOKEN - FIRST_TOKEN) as usize + 1] = [
    "END", "FOR", "NEXT", "DATA", "INPUT", "DEL", "DIM", "READ",
    "GR", "TEXT", "PR#", "IN#", "CALL", "PLOT", "HLIN", "VLIN",
    "HGR2", "HGR", "HCOLOR=", "HPLOT", "DRAW", "XDRAW", "HTAB", "HOME",
    "ROT=", "SCALE=", "SHLOAD", "TRACE", "NOTRACE", "NORMAL", "INVERSE", "FLASH",
    "COLOR=", "POP", "VTAB", "HIMEM:", "LOMEM:", "ONERR", "RESUME", "RECALL",
    "STORE", "SPEED=", "LET", "GOTO", "RUN", "IF", "RESTORE", "&",
    "GOSUB", "RETURN", "REM", "STOP", "ON", "WAIT", "LOAD", "SAVE",
    "DEF", "POKE", "PRINT", "CONT", "LIST", "CLEAR", "GET", "NEW",
    "TAB(", "TO", "FN", "SPC(", "THEN", "AT", "NOT", "STEP",
    "+", "-", "*", "/", "^", "AND", "OR", ">",
    "=", "<", "SGN", "INT", "ABS", "USR", "FRE", "SCRN(",
    "PDL", "POS", "SQR", "RND", "LOG", "EXP", "COS", "SIN",
    "TAN", "ATN", "PEEK", "LEN", "STR$", "VAL", "ASC", "CHR$",
    "LEFT$", "RIGHT$", "MID$",
];

#[derive(FromBytes, Immutable, KnownLayout)]
#[repr(C)]
struct LineHeader {
    /// Where the next line was in memory. Loading recomputes it, so it is often stale.
    link: U16,
    number: U16,
}

struct Line<'a> {
    header: &'a LineHeader,
    tokens: &'a [u8],
    is_whole: bool,
}

fn convert(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let program = input::read(file)?;
    let is_empty = matches!(program[..], [0, 0] | [0, 0, _]);
    if !is_empty && !is_program(&program) {
        return Err(input::is_not("an Applesoft program"));
    }
    let mut listing = String::with_capacity(2 * program.len());
    for line in lines(&program) {
        let _ = write!(listing, " {} ", line.header.number.get());
        for &byte in line.tokens {
            match byte {
                ..FIRST_TOKEN => listing.push(ascii::character(byte)),
                FIRST_TOKEN..=LAST_TOKEN => {
                    listing.extend([" ", KEYWORDS[usize::from(byte - FIRST_TOKEN)], " "]);
                }
                _ => listing.push(char::REPLACEMENT_CHARACTER),
            }
        }
        listing.push('\n');
    }
    Ok(listing.into_bytes())
}

/// The lines before the end marker, which is a link into page zero, or before the file's end.
fn lines(mut rest: &[u8]) -> impl Iterator<Item = Line<'_>> {
    std::iter::from_fn(move || {
        let (header, body) = LineHeader::ref_from_prefix(rest).ok()?;
        let end = memchr(0, body);
        let tokens = &body[..end.unwrap_or(body.len())];
        rest = body.get(tokens.len() + 1..).unwrap_or_default();
        (header.link.get() > 0xFF).then_some(Line { header, tokens, is_whole: end.is_some() })
    })
}

/// Whether most lines either link to the next or could have been typed. Not all need to, since
/// programs hide machine code in their lines, and forge line numbers.
fn is_program(program: &[u8]) -> bool {
    let (mut address, mut last_number) = (USUAL_ADDRESS, None);
    let (mut likely_bytes, mut all_bytes) = (0, 0);
    for Line { header, tokens, is_whole } in lines(program) {
        let len = size_of::<LineHeader>() + tokens.len() + 1;
        let is_linked = usize::from(header.link.get()) == usize::from(address) + len;
        let is_typed = is_whole
            && last_number < Some(header.number.get())
            && (1..=LONGEST_TYPED_LINE).contains(&tokens.len())
            && tokens.iter().all(|&byte| byte <= LAST_TOKEN)
            && tokens.iter().any(|&byte| byte >= FIRST_TOKEN);
        likely_bytes += if is_linked || is_typed { len } else { 0 };
        all_bytes += len;
        (address, last_number) = (header.link.get(), Some(header.number.get()));
    }
    2 * likely_bytes > all_bytes
}
