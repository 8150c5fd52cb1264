//! A header's value with parameters, which RFC 2047 or RFC 2231 may have coded.

use base64::Engine;
use mail_parser::decoders::charsets::map::charset_decoder;

use crate::base::encoding::Encoding;
use crate::codec::text::base64::LENIENT;
use crate::codec::text::quoted_printable::unescape;

pub struct Field {
    /// What comes before the parameters, in lower case.
    pub value: String,
    parameters: Vec<(String, String)>,
}

impl Field {
    pub fn parse(text: &str) -> Self {
        let mut items = items(text).into_iter();
        let value = items.next().unwrap_or_default().to_ascii_lowercase();
        let parameter = |item: String| {
            let (name, value) = item.split_once('=')?;
            Some((name.trim().to_ascii_lowercase(), value.to_owned()))
        };
        Self { value: value.replace(' ', ""), parameters: items.filter_map(parameter).collect() }
    }

    /// A parameter as it is written.
    pub fn literal(&self, name: &str) -> Option<&str> {
        let found = self.parameters.iter().find(|(own, value)| own == name && !value.is_empty());
        found.map(|(_, value)| value.as_str())
    }

    /// A parameter, joined and decoded. Bytes in no known character set go to `undeclared`.
    pub fn text(&self, name: &str, undeclared: &dyn Fn(&[u8]) -> String) -> Option<String> {
        let decode = |charset: &str, bytes: &[u8]| {
            decode_declared(charset, bytes).unwrap_or_else(|| undeclared(bytes))
        };
        let mut sections: Vec<_> = self
            .parameters
            .iter()
            .filter_map(|(own, value)| {
                let suffix = own.strip_prefix(name)?.strip_prefix('*')?;
                let number = suffix.trim_end_matches('*').parse().unwrap_or(0_u32);
                Some((number, own.ends_with('*'), value.as_str()))
            })
            .collect();
        if sections.is_empty() {
            return self.literal(name).map(|value| decode_words(value, &decode));
        }
        sections.sort_by_key(|&(number, ..)| number);
        let (mut charset, mut bytes) = ("", Vec::new());
        for (place, (_, is_escaped, value)) in sections.into_iter().enumerate() {
            match value.splitn(3, '\'').collect::<Vec<_>>()[..] {
                _ if !is_escaped => bytes.extend(value.bytes()),
                [declared, _language, rest] if place == 0 => {
                    charset = declared;
                    unescape(rest.as_bytes(), b'%', &mut bytes);
                }
                _ => unescape(value.as_bytes(), b'%', &mut bytes),
            }
        }
        Some(decode_words(&decode(charset, &bytes), &decode))
    }
}

/// What lies between semicolons, without quotes, comments and the spaces around them.
fn items(text: &str) -> Vec<String> {
    let (mut items, mut item, mut spaces) = (Vec::new(), String::new(), String::new());
    let mut characters = text.chars();
    let mut has_value = false;
    while let Some(character) = characters.next() {
        let is_at_edge = item.is_empty() || item.ends_with('=');
        match character {
            ';' | '\n' if character == ';' || (!item.is_empty() && !is_at_edge) => {
                items.push(std::mem::take(&mut item));
                has_value = false;
            }
            ' ' | '\t' | '\n' => {
                spaces.extend((!is_at_edge).then_some(' '));
                continue;
            }
            '"' => {
                while let Some(quoted) = characters.next().filter(|&quoted| quoted != '"') {
                    match quoted {
                        '\\' => item.extend(characters.next()),
                        '\n' => {}
                        _ => item.push(quoted),
                    }
                }
            }
            '(' if !has_value || (!spaces.is_empty() && is_last_comment(characters.as_str())) => {
                characters.find(|&inside| inside == ')');
            }
            _ => {
                has_value |= character == '=';
                item.push_str(&spaces);
                item.push(character);
            }
        }
        spaces.clear();
    }
    items.push(item);
    items
}

/// Tells `us-ascii (plain)` from `Notes (2).txt`, given what follows the parenthesis.
fn is_last_comment(rest: &str) -> bool {
    let end = rest.find(['(', ')']).filter(|&end| rest[end..].starts_with(')'));
    end.is_some_and(|end| rest[end + 1..].trim_start().chars().next().is_none_or(|c| c == ';'))
}

/// Whether `label` tells nothing of bytes that are neither ASCII nor UTF-8.
pub fn is_vague(label: &str) -> bool {
    ["us-ascii", "ascii", "utf-8", "utf8"].iter().any(|vague| label.eq_ignore_ascii_case(vague))
}

fn decode_declared(label: &str, bytes: &[u8]) -> Option<String> {
    match Encoding::for_label(label) {
        _ if label.is_empty() || is_vague(label) => None,
        Some(encoding) => Some(encoding.decode(bytes)),
        None => charset_decoder(label.as_bytes()).map(|decode| decode(bytes)),
    }
}

/// Decodes RFC 2047's words. Neighbours are joined first, since a character can span two.
fn decode_words(mut text: &str, decode: &dyn Fn(&str, &[u8]) -> String) -> String {
    let mut decoded = String::new();
    while let Some(start) = text.find("=?") {
        let Some((charset, mut bytes, mut rest)) = word(&text[start..]) else {
            decoded.push_str(&text[..start + 2]);
            text = &text[start + 2..];
            continue;
        };
        // ISO 2022 ends each word with an escape, and forbids two escapes in a row.
        while !bytes.ends_with(b"\x1B(B")
            && !bytes.ends_with(b"\x1B(J")
            && let Some((next, more, after)) = word(rest.trim_start())
            && next.eq_ignore_ascii_case(charset)
        {
            bytes.extend(more);
            rest = after;
        }
        decoded.push_str(&text[..start]);
        decoded.push_str(&decode(charset, &bytes));
        text = if word(rest.trim_start()).is_some() { rest.trim_start() } else { rest };
    }
    decoded + text
}

/// The character set and the bytes of the word that `text` starts with, and what follows it.
fn word(text: &str) -> Option<(&str, Vec<u8>, &str)> {
    let mut pieces = text.strip_prefix("=?")?.splitn(4, '?');
    let (charset, method, coded) = (pieces.next()?, pieces.next()?, pieces.next()?);
    let rest = pieces.next()?.strip_prefix('=')?;
    let mut bytes = Vec::new();
    match method {
        "B" | "b" => bytes = LENIENT.decode(coded.replace([' ', '='], "")).ok()?,
        "Q" | "q" => unescape(coded.replace('_', " ").as_bytes(), b'=', &mut bytes),
        _ => return None,
    }
    Some((charset.split('*').next()?, bytes, rest))
}
