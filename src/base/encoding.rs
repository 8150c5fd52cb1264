//! The character sets of names and comments inside archives.

use std::str::FromStr;

/// A character set for the names and comments inside archives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Standard(&'static encoding_rs::Encoding),
    /// Shift JIS, with the characters that Apple gave to bytes that it leaves unused.
    Japanese,
    /// The IBM PC's, which the WHATWG list lacks.
    Cp437,
}

impl Encoding {
    pub const MAC_ROMAN: Self = Self::Standard(encoding_rs::MACINTOSH);

    /// The character set that a label in a message, or on the command line, stands for.
    pub fn for_label(name: &str) -> Option<Self> {
        let bare = name.to_ascii_lowercase().replace(['-', '_', ' '], "");
        let label = match bare.as_str() {
            "cp437" | "ibm437" => return Some(Self::Cp437),
            "macroman" | "macosroman" => "macintosh",
            "macjapanese" | "xmacjapanese" | "shiftjis" | "cp932" => "shift_jis",
            "maccyrillic" => "x-mac-cyrillic",
            _ => name,
        };
        let found = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
        Some(if found == encoding_rs::SHIFT_JIS { Self::Japanese } else { Self::Standard(found) })
    }

    /// The character set of a Mac script code other than Roman, where one here is close to it.
    pub fn for_mac_script(script: u8) -> Option<Self> {
        match script {
            1 => Some(Self::Japanese),
            2 => Some(Self::Standard(encoding_rs::BIG5)),
            3 => Some(Self::Standard(encoding_rs::EUC_KR)),
            7 => Some(Self::Standard(encoding_rs::X_MAC_CYRILLIC)),
            25 => Some(Self::Standard(encoding_rs::GBK)),
            _ => None,
        }
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Standard(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            Self::Japanese => decode_japanese(bytes),
            Self::Cp437 => oem_cp::decode_string_complete_table(
                bytes,
                &oem_cp::code_table::DECODING_TABLE_CP437,
            ),
        }
    }

    /// The bytes that decode to `text`, if this character set has all of it.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let standard = match self {
            Self::Standard(encoding) => Some(encoding),
            Self::Japanese => Some(encoding_rs::SHIFT_JIS),
            Self::Cp437 => None,
        };
        let spells = |bytes: &[u8], text: &str| self.decode(bytes) == text;
        let by_standard = |text: &str| {
            Some(standard?.encode(text).0.into_owned()).filter(|bytes| spells(bytes, text))
        };
        let by_character = |character: &str| {
            let single = || (0..=u8::MAX).find(|&byte| spells(&[byte], character));
            by_standard(character).or_else(|| single().map(|byte| vec![byte]))
        };
        by_standard(text).or_else(|| match self {
            Self::Standard(_) => None,
            _ => text.split_inclusive(|_| true).map(by_character).try_fold(
                Vec::new(),
                |mut bytes, coded| {
                    bytes.extend(coded?);
                    Some(bytes)
                },
            ),
        })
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
        Self::for_label(name)
            .filter(|found| !matches!(found, Self::Standard(set) if !set.is_ascii_compatible()))
            .ok_or_else(|| "unknown encoding; try mac-roman, shift_jis, cp437 or utf-8".to_owned())
    }
}

fn decode_japanese(mut bytes: &[u8]) -> String {
    let mut text = String::new();
    while let Some(&first) = bytes.first() {
        let is_lead = matches!(first, 0x81..=0x9F | 0xE0..=0xFC);
        let has_trail = matches!(bytes.get(1), Some(0x40..=0x7E | 0x80..=0xFC));
        let (character, rest) = bytes.split_at(1 + usize::from(is_lead && has_trail));
        match first {
            0x80 => text.push('\\'),
            0xA0 => text.push('\u{A0}'),
            0xFD => text.push('©'),
            0xFE => text.push('™'),
            0xFF => text.push('…'),
            _ => text.push_str(&encoding_rs::SHIFT_JIS.decode_without_bom_handling(character).0),
        }
        bytes = rest;
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn apples_additions_to_shift_jis_are_single_bytes_only() {
        assert_eq!(Encoding::Japanese.decode(b"\x80\xA0\xFD\xFE\xFF"), "\\\u{A0}©™…");
        assert_eq!(Encoding::Japanese.decode(b"\x83\x80\x82\xA0\x93\xFA"), "ムあ日");
    }

    #[test]
    fn text_is_encoded_exactly_or_not_at_all() {
        assert_eq!(Encoding::Japanese.encode("あ™"), Some(b"\x82\xA0\xFE".to_vec()));
        assert_eq!(Encoding::Cp437.encode("aé"), Some(b"a\x82".to_vec()));
        assert_eq!(
            [Encoding::MAC_ROMAN.encode("あ"), Encoding::Japanese.encode("é")],
            [None, None]
        );
    }

    #[test]
    fn encodings_go_by_their_usual_names() {
        assert_eq!("MacRoman".parse(), Ok(Encoding::MAC_ROMAN));
        assert_eq!("Shift-JIS".parse::<Encoding>(), "sjis".parse());
        assert!("utf-16".parse::<Encoding>().is_err());
    }
}
