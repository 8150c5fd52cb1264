//! Quoted-printable: text in which `=` and two hexadecimal digits stand for a byte.

use super::lines::{Splitter, Style};
use crate::base::error::Result;
use crate::codec::input::Input;
use crate::codec::method::{Decoder, Method};

#[derive(Debug, Default)]
pub struct QuotedPrintable(pub Style);

impl Method for QuotedPrintable {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Unquoter(Splitter::new(self.0.clone())))
    }
}

#[derive(Clone)]
struct Unquoter(Splitter);

impl Decoder for Unquoter {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        while output.len() < goal
            && let Some(line) = self.0.next(input)?
        {
            let text = if line.goes_on { &line.text } else { line.text.trim_ascii_end() };
            match text.strip_suffix(b"=") {
                Some(unbroken) if !line.goes_on => unescape(unbroken, b'=', output),
                _ => {
                    unescape(text, b'=', output);
                    output.extend_from_slice(line.end);
                }
            }
        }
        Ok(())
    }
}

/// Appends `text` with each `mark` and two hexadecimal digits made a byte. All else stays, even a
/// byte that should have been escaped.
pub fn unescape(mut text: &[u8], mark: u8, output: &mut Vec<u8>) {
    while let Some((&first, rest)) = text.split_first() {
        let digit = |place: usize| char::from(*rest.get(place)?).to_digit(16);
        let escaped = (first == mark).then(|| Some(digit(0)? << 4 | digit(1)?)).flatten();
        output.push(escaped.map_or(first, |byte| byte as u8));
        text = &rest[if escaped.is_some() { 2 } else { 0 }..];
    }
}
