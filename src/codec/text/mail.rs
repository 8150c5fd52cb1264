//! MIME's transfer encodings, fed to their crates a piece at a time.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use quoted_printable::ParseMode;

use crate::base::error::Result;
use crate::codec::input::{Input, corrupt};
use crate::codec::method::{Decoder, Method};

const PIECE: usize = 4096;

const LENIENT_BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);

#[derive(Clone, Debug, Default)]
pub struct Base64 {
    /// Digits that do not make a group of four yet.
    digits: Vec<u8>,
}

impl Method for Base64 {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(self.clone())
    }
}

impl Decoder for Base64 {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        while output.len() < goal {
            let text = input.peek(1)?;
            let len = text.len().min(PIECE);
            self.digits.extend(text[..len].iter().filter(|byte| !byte.is_ascii_whitespace()));
            input.consume(len);

            let ended = len == 0;
            let usable = if ended { self.digits.len() } else { self.digits.len() / 4 * 4 };
            let bytes = LENIENT_BASE64.decode(&self.digits[..usable]);
            output.extend(bytes.map_err(|_| corrupt("base64"))?);
            self.digits.drain(..usable);
            if ended {
                break;
            }
        }
        Ok(())
    }
}

#[derive(Clone, Debug)]
pub struct QuotedPrintable;

impl Method for QuotedPrintable {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(self.clone())
    }
}

impl Decoder for QuotedPrintable {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        while output.len() < goal {
            let text = input.peek(PIECE)?;
            let line_len = match memchr::memchr2(b'\r', b'\n', text) {
                Some(at) if at < PIECE - 1 => at,
                None if text.is_empty() => break,
                None if text.len() < PIECE => text.len(),
                _ => return Err(corrupt("quoted-printable").into()),
            };
            let (line, rest) = text.split_at(line_len);
            let line_end_len = if rest.starts_with(b"\r\n") { 2 } else { rest.len().min(1) };
            let line = line.trim_ascii_end();
            // The crate would drop a byte that should have been quoted, which is to guess.
            if line.iter().any(|byte| !matches!(byte, b'\t' | b' '..=b'~')) {
                return Err(corrupt("quoted-printable").into());
            }
            let bytes = quoted_printable::decode(line, ParseMode::Robust);
            output.extend(bytes.map_err(|_| corrupt("quoted-printable"))?);
            if !line.ends_with(b"=") {
                output.extend_from_slice(&rest[..line_end_len]);
            }
            input.consume(line_len + line_end_len);
        }
        Ok(())
    }
}
