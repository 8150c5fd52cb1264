//! Tells prose from coded data that belongs to no file.

use std::ops::Range;

use super::margin::unquoted;
use super::{base64, binhex, uuencode};

/// Encoders fill lines of this many characters or more.
const FULL_LINE_LEN: usize = 60;
/// The digits of the shortest BinHex stream.
const MIN_STREAM_LEN: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    /// BinHex whose header fails its CRC.
    DamagedBinHex,
    BinHex,
    Uuencode,
    Base64,
    /// Bytes that are no text.
    Binary,
}

#[derive(Clone, Debug)]
pub struct Stray {
    pub code: Code,
    pub stored: Range<u64>,
    /// Whether it is one line that does not close, as a quotation might be.
    pub is_slight: bool,
}

/// Is shown the lines that no file takes, and gathers those that are not prose.
#[derive(Default)]
pub struct Sieve {
    run: Option<Stray>,
    /// In a header or in a PGP signature, base64 is not a file.
    is_in_header: bool,
    is_in_signature: bool,
    /// Whether a header has said that the next body is base64.
    expects_base64: bool,
}

impl Sieve {
    /// Takes a line as it is, and without markup. Gives the stray that it puts an end to.
    pub fn push(&mut self, stored: Range<u64>, line: &[u8], plain: &[u8]) -> Option<Stray> {
        let content = unquoted(plain);
        if content.is_empty() {
            self.is_in_header = false;
            return None;
        }
        self.is_in_header = is_header(content)
            || (self.is_in_header && plain.first().is_some_and(|&byte| byte != content[0]));
        if let Some(armour) = content.strip_prefix(b"-----") {
            self.is_in_signature = [&b"BEGIN PGP SIGNATURE"[..], b"BEGIN PGP PUBLIC KEY"]
                .iter()
                .any(|title| armour.starts_with(title));
        }
        let code = self.code_of(unquoted(line), content);
        let is_slight = match code {
            Some(Code::DamagedBinHex) => !content.ends_with(b":"),
            Some(Code::Base64) => !self.expects_base64 && content.len() < 4 * FULL_LINE_LEN,
            _ => true,
        };
        self.expects_base64 = (self.expects_base64 && self.is_in_header)
            || content.eq_ignore_ascii_case(b"Content-Transfer-Encoding: base64")
            || content.starts_with(b"begin-base64 ");
        match (&mut self.run, code) {
            (Some(run), Some(code))
                if run.code == code || (run.code, code) == (Code::DamagedBinHex, Code::BinHex) =>
            {
                (run.stored.end, run.is_slight) = (stored.end, false);
                None
            }
            _ => {
                let ended = self.finish();
                self.run = code.map(|code| Stray { code, stored, is_slight });
                ended
            }
        }
    }

    /// Gives the stray that the last lines make.
    pub fn finish(&mut self) -> Option<Stray> {
        // One line of base64 is a key or a checksum.
        self.run.take().filter(|run| !(run.code == Code::Base64 && run.is_slight))
    }

    fn code_of(&self, line: &[u8], content: &[u8]) -> Option<Code> {
        if memchr::memchr(0, line).is_some() {
            let text_len = line.iter().rposition(|byte| !b"\0\x1A".contains(byte))?;
            return line[..text_len].contains(&0).then_some(Code::Binary);
        }
        if self.expects_base64 && !self.is_in_header && base64::is_coded(content) {
            return Some(Code::Base64);
        }
        if content.len() < MIN_STREAM_LEN {
            return None;
        }
        // After a margin that is not the usual one.
        let word = content.rsplit(|&byte| byte == b' ').next()?;
        let word = if content.len() - word.len() <= 8 { word } else { content };
        let digits = word.strip_prefix(b":").unwrap_or(word);
        let (is_first, is_last) = (digits.len() < word.len(), digits.ends_with(b":"));
        let digits = digits.strip_suffix(b":").unwrap_or(digits);
        let least_len = if is_first || is_last { MIN_STREAM_LEN } else { FULL_LINE_LEN };
        let strays = digits.iter().filter(|&&digit| !binhex::is_digit(digit)).count();
        let has = |class: fn(&u8) -> bool| digits.iter().any(class);
        let is_mixed = || has(u8::is_ascii_uppercase) && has(u8::is_ascii_lowercase);
        if digits.len() >= least_len
            && strays <= usize::from(is_first)
            && (is_mixed() || (is_first && has(u8::is_ascii_uppercase)))
        {
            Some(if is_first { Code::DamagedBinHex } else { Code::BinHex })
        } else if uuencode::is_full_row(line) && line.iter().filter(|&&b| b == b' ').count() < 6 {
            line.iter().any(|&digit| digit != b'M').then_some(Code::Uuencode)
        } else {
            let may_be_file = !self.is_in_header && !self.is_in_signature;
            (may_be_file && word.len() >= FULL_LINE_LEN && base64::is_coded(word) && is_mixed())
                .then_some(Code::Base64)
        }
    }
}

/// Whether `line` starts as a field of a message's header does.
pub fn is_header(line: &[u8]) -> bool {
    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_.".contains(byte);
    let name_len = line.iter().take_while(is_in_name).count();
    name_len > 0 && line[name_len..].trim_ascii_start().starts_with(b":")
}
