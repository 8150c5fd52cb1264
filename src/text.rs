//! Old character sets in, harmless UTF-8 out.

use std::borrow::Cow;
use std::path::Path;
use std::str::FromStr;

/// A character set for the names and comments inside archives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Standard(&'static encoding_rs::Encoding),
    /// The IBM PC's, which the WHATWG list lacks.
    Cp437,
}

impl Encoding {
    pub const MAC_ROMAN: Self = Self::Standard(encoding_rs::MACINTOSH);

    pub fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Standard(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            Self::Cp437 => oem_cp::decode_string_complete_table(
                bytes,
                &oem_cp::code_table::DECODING_TABLE_CP437,
            ),
        }
    }

    /// For formats that outlived the old character sets.
    pub fn decode_unless_utf8(self, bytes: &[u8]) -> String {
        str::from_utf8(bytes).map_or_else(|_| self.decode(bytes), str::to_owned)
    }

    /// For Apple II formats, where DOS 3.3 left ASCII with every high bit set.
    pub fn decode_unless_high_ascii(self, bytes: &[u8]) -> String {
        if bytes.iter().all(|byte| byte & 0x80 != 0) {
            bytes.iter().map(|byte| char::from(byte & 0x7F)).collect()
        } else {
            self.decode(bytes)
        }
    }
}

impl FromStr for Encoding {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let bare = name.to_ascii_lowercase().replace(['-', '_', ' '], "");
        let label = match bare.as_str() {
            "cp437" | "ibm437" => return Ok(Self::Cp437),
            "macroman" | "macosroman" => "macintosh",
            "macjapanese" | "shiftjis" | "cp932" => "shift_jis",
            "maccyrillic" => "x-mac-cyrillic",
            _ => name,
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
            .filter(|encoding| encoding.is_ascii_compatible())
            .map(Self::Standard)
            .ok_or_else(|| "unknown encoding; try mac-roman, shift_jis, cp437 or utf-8".to_owned())
    }
}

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

    #[test]
    fn encodings_go_by_their_usual_names() {
        assert_eq!("MacRoman".parse(), Ok(Encoding::MAC_ROMAN));
        assert_eq!("Shift-JIS".parse::<Encoding>(), "sjis".parse());
        assert!("utf-16".parse::<Encoding>().is_err());
    }
}
