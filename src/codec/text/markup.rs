//! What a web page does to text.

use std::borrow::Cow;

const MAX_TAG_LEN: usize = 512;
const MAX_ENTITY_LEN: usize = 10;
const BREAKING_TAGS: [&[u8]; 7] = [b"br", b"p", b"div", b"pre", b"tr", b"li", b"blockquote"];

/// The name and the length of the tag that `text` starts with.
fn tag(text: &[u8]) -> Option<(&[u8], usize)> {
    let name = text.strip_prefix(b"</").or(text.strip_prefix(b"<"))?;
    let name = &name[..name.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count()];
    let rest = &text[1..text.len().min(MAX_TAG_LEN)];
    let end = memchr::memchr2(b'<', b'>', rest).filter(|&end| rest[end] == b'>')?;
    Some((name, end + 2))
}

/// Where the first tag that ends a line stops.
pub fn first_break(text: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'<', text).find_map(|start| {
        let (name, len) = tag(&text[start..])?;
        BREAKING_TAGS.iter().any(|known| name.eq_ignore_ascii_case(known)).then_some(start + len)
    })
}

/// The ASCII character of the entity that `text` starts with, and the entity's length.
fn entity(text: &[u8]) -> Option<(u8, usize)> {
    let len = text.iter().take(MAX_ENTITY_LEN).position(|&byte| byte == b';')?;
    let name = str::from_utf8(&text[1..len]).ok()?.to_ascii_lowercase();
    let character = match name.as_str() {
        "amp" => b'&',
        "lt" => b'<',
        "gt" => b'>',
        "quot" => b'"',
        "apos" => b'\'',
        "nbsp" => b' ',
        "excl" => b'!',
        "num" => b'#',
        "dollar" => b'$',
        "percnt" => b'%',
        "lpar" => b'(',
        "rpar" => b')',
        "ast" => b'*',
        "plus" => b'+',
        "comma" => b',',
        "colon" => b':',
        "commat" => b'@',
        "lbrack" | "lsqb" => b'[',
        "grave" => b'`',
        _ => match name.strip_prefix("#x") {
            Some(hex) => u8::from_str_radix(hex, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        },
    };
    Some((if character == 0xA0 { b' ' } else { character }, len + 1))
}

/// `line` without tags and byte order marks, and with entities and no-break spaces made plain.
///
/// This is harmless to BinHex that never was on a page, since it has neither `<` nor `;`.
pub fn plain(line: &[u8]) -> Cow<'_, [u8]> {
    if line.is_ascii() && memchr::memchr2(b'<', b';', line).is_none() {
        return Cow::Borrowed(line);
    }
    let (mut plain, mut rest) = (Vec::with_capacity(line.len()), line);
    while let Some(&first) = rest.first() {
        let (character, len) = match rest {
            [b'<', ..] => tag(rest).map_or((Some(first), 1), |(_, len)| (None, len)),
            [b'&', ..] => entity(rest).map_or((Some(first), 1), |(byte, len)| (Some(byte), len)),
            [0xEF, 0xBB, 0xBF, ..] => (None, 3),
            [0xC2, 0xA0, ..] => (Some(b' '), 2),
            [0xA0, ..] => (Some(b' '), 1),
            _ => (Some(first), 1),
        };
        plain.extend(character);
        rest = &rest[len..];
    }
    Cow::Owned(plain)
}
