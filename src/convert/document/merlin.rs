//! Source for the Merlin assembler, in the columns in which its editor shows it.

use super::{ascii, input};
use crate::base::error::Result;
use crate::base::text::strip_suffix_any_case;
use crate::convert::conversion::{AppleFile, Conversion, Size};
use crate::convert::text::unpadded;

pub static SOURCE: Conversion = Conversion { suffix: ".txt", applies, convert };

/// Where the label, the opcode, the operand and the comment start.
const COLUMNS: [usize; 4] = [0, 9, 15, 26];
const OPERAND: usize = 2;
const COMMENT: usize = 3;

const RETURN: u8 = b'\r' | 0x80;
/// Ends a field. The spaces in comments and strings mostly have no high bit.
const SEPARATOR: u8 = b' ' | 0x80;

/// This reads the file, because any other `.S` is to be left for the plain text conversion.
fn applies(file: &AppleFile<'_>) -> Result<Option<Size>> {
    let is_named = strip_suffix_any_case(file.name, ".S").is_some();
    let Some(size) = input::offer(file, is_named && input::has_type(file, 0x04)) else {
        return Ok(None);
    };
    let source = input::read(file)?;
    Ok(unpadded(&source).iter().all(|&byte| byte >= 0x80 || byte == b' ').then_some(size))
}

fn convert(file: &AppleFile<'_>) -> Result<Vec<u8>> {
    let source = input::read(file)?;
    let mut text = String::with_capacity(2 * source.len());
    for line in unpadded(&source).split_inclusive(|&byte| byte == RETURN) {
        lay_out(line.strip_suffix(&[RETURN]).unwrap_or(line), &mut text);
        text.push('\n');
    }
    Ok(text.into_bytes())
}

fn lay_out(line: &[u8], text: &mut String) {
    let start = text.len();
    let (mut field, mut is_field_empty, mut quote) = (0, true, None);
    for (at, &byte) in line.iter().enumerate() {
        if byte == SEPARATOR && quote.is_none() && field < COMMENT {
            (field, is_field_empty) = (field + 1, true);
            continue;
        }
        let character = ascii::character(byte);
        if is_field_empty {
            field = if character == ';' { COMMENT } else { field };
            let gap = COLUMNS[field].saturating_sub(text.len() - start).max(usize::from(at > 0));
            text.extend(std::iter::repeat_n(' ', gap));
            is_field_empty = false;
        }
        match character {
            '*' if at == 0 => field = COMMENT,
            '"' | '\'' if field == OPERAND && quote.is_none() => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ => {}
        }
        text.push(character);
    }
}
