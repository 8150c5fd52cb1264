//! Text in no code, which only has to be freed of its margin and of UTF-16.

use super::lines::{Splitter, Style};
use crate::base::error::Result;
use crate::codec::input::Input;
use crate::codec::method::{Decoder, Method};

#[derive(Debug, Default)]
pub struct Plain(pub Style);

impl Method for Plain {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Splitter::new(self.0.clone()))
    }
}

impl Decoder for Splitter {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        while output.len() < goal
            && let Some(line) = self.next(input)?
        {
            output.extend_from_slice(&line.text);
            output.extend_from_slice(line.end);
        }
        Ok(())
    }
}
