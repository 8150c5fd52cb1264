//! Text that is harmless to print, and small tools for names.

use std::borrow::Cow;
use std::path::Path;

/// Replaces each control character by its Unicode picture.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return Cow::Borrowed(text);
    }
    let picture = |c: char| match c {
        '\0'..='\x1F' => char::from_u32(0x2400 + u32::from(c)),
        '\x7F' => Some('␡'),
        // The C1 controls have no pictures.
        _ if c.is_control() => None,
        _ => Some(c),
    };
    text.chars().map(|c| picture(c).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Puts back the control characters that [`printable`] replaces.
pub fn from_pictures(text: &str) -> String {
    let control = |c: char| match c {
        '␀'..='␟' => char::from((u32::from(c) - u32::from('␀')) as u8),
        '␡' => '\x7F',
        _ => c,
    };
    text.chars().map(control).collect()
}

pub fn printable_bytes(bytes: &[u8]) -> String {
    printable(&String::from_utf8_lossy(bytes)).into_owned()
}

pub fn printable_path(path: &Path) -> String {
    printable_bytes(path.as_os_str().as_encoded_bytes())
}

/// A comment with LF line ends, unless it is blank.
pub fn comment(text: &str) -> Option<Box<str>> {
    (!text.is_empty()).then(|| text.replace("\r\n", "\n").replace('\r', "\n").into())
}

pub fn before_nul(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())]
}

/// `name` less `suffix`, which matches in any case.
pub fn strip_suffix_any_case<'a>(name: &'a [u8], suffix: &str) -> Option<&'a [u8]> {
    let (stem, end) = name.split_at_checked(name.len().checked_sub(suffix.len())?)?;
    end.eq_ignore_ascii_case(suffix.as_bytes()).then_some(stem)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_control_character_is_printable() {
        assert_eq!(printable("a\r\x1B[0m\x7F\u{9B}é"), "a␍␛[0m␡\u{FFFD}é");
    }
}
