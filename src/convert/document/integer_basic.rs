//! Integer BASIC, as `LIST` shows it.

use std::fmt::Write;

use memchr::memchr;

use super::{ascii, input};
use crate::base::error::Result;
use crate::convert::conversion::{AppleFile, Conversion};
use crate::convert::text::unpadded;

pub static LISTING: Conversion = Conversion {
    suffix: ".txt",
    applies: |file| Ok(input::offer(file, input::has_type(file, 0xFA))),
    convert,
};

const END_OF_LINE: u8 = 0x01;
const OPEN_QUOTE: u8 = 0x28;
const CLOSE_QUOTE: u8 = 0x29;
const REM: u8 = 0x5D;

/// A keyword has a token for each place in the grammar that it can take.
#[rustfmt::skip]
const TOKENS: [&str; 128] = [
    "HIMEM:", "", "_ ", ":", "LOAD ", "SAVE ", "CON ", "RUN ",
    "RUN ", "DEL ", ",", "NEW ", "CLR ", "AUTO ", ",", "MAN ",
    "HIMEM:", "LOMEM:", "+", "-", "*", "/", "=", "#",
    ">=", ">", "<=", "<>", "<", "AND ", "OR ", "MOD ",
    "^ ", "+", "(", ",", "THEN ", "THEN ", ",", ",",
    "\"", "\"", "(", "!", "!", "(", "PEEK ", "RND ",
    "SGN ", "ABS ", "PDL ", "RNDX ", "(", "+", "-", "NOT ",
    "(", "=", "#", "LEN(", "ASC(", "SCRN(", ",", "(",
    "$", "$", "(", ",", ",", ";", ";", ";",
    ",", ",", ",", "TEXT ", "GR ", "CALL ", "DIM ", "DIM ",
    "TAB ", "END ", "INPUT ", "INPUT ", "INPUT ", "FOR ", "=", "TO ",
    "STEP ", "NEXT ", ",", "RETURN ", "GOSUB ", "REM ", "LET ", "GOTO ",
    "IF ", "PRINT ", "PRINT ", "PRINT ", "POKE ", ",", "COLOR=", "PLOT ",
    ",", "HLIN ", ",", "AT ", "VLIN ", ",", "AT ", "VTAB ",
    "=", "=", ")", ")", "LIST ", ",", "LIST ", "POP ",
    "NODSP ", "NODSP ", "NOTRACE ", "DSP ", "DSP ", "TRACE ", "PR#", "IN#",
];

fn convert(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let program = input::read(file)?;
    let listing = list(unpadded(&program));
    listing.map(String::into_bytes).ok_or_else(|| input::is_not("an Integer BASIC program"))
}

/// Assemblers and music programs use this type too, so the lines must fill the file.
fn list(mut rest: &[u8]) -> Option<String> {
    let mut listing = String::with_capacity(2 * rest.len());
    loop {
        let line = rest.split_off(..usize::from(*rest.first()?))?;
        let [_, low, high, ref tokens @ .., END_OF_LINE] = *line else { return None };
        let _ = write!(listing, "{:5} ", u16::from_le_bytes([low, high]));
        list_line(tokens, &mut listing)?;
        listing.push('\n');
        if rest.is_empty() {
            return Some(listing);
        }
    }
}

fn list_line(mut rest: &[u8], listing: &mut String) -> Option<()> {
    let mut is_in_name = false;
    while let Some(&byte) = rest.split_off_first() {
        let is_number = !is_in_name && matches!(byte, 0xB0..=0xB9);
        is_in_name = byte >= 0x80 && !is_number;
        if is_number {
            // The digit only announces the value.
            let value = rest.split_off(..2)?;
            let _ = write!(listing, "{}", u16::from_le_bytes([value[0], value[1]]));
        } else if is_in_name {
            listing.push(ascii::character(byte));
        } else {
            let token = TOKENS[usize::from(byte)];
            if token.starts_with(|first| first >= 'A') && !listing.ends_with(' ') {
                listing.push(' ');
            }
            listing.push_str(token);
            let literal_len = match byte {
                OPEN_QUOTE => memchr(CLOSE_QUOTE, rest).unwrap_or(rest.len()),
                REM => rest.len(),
                _ => 0,
            };
            listing.extend(ascii::characters(rest.split_off(..literal_len)?));
        }
    }
    Some(())
}
