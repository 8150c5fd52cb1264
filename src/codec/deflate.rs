//! Deflate, bare in ZIP and inside a zlib wrapper in NuFX.

use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZError, MZFlush, MZStatus};

use super::input::{Input, corrupt};
use super::method::{Decoder, Method};
use crate::base::error::Result;

#[derive(Debug)]
pub enum Deflate {
    Raw,
    Zlib,
}

impl Method for Deflate {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Inflate(InflateState::new_boxed(match self {
            Self::Raw => DataFormat::Raw,
            Self::Zlib => DataFormat::Zlib,
        })))
    }
}

#[derive(Clone)]
struct Inflate(Box<InflateState>);

impl Decoder for Inflate {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let mut filled = output.len();
        output.resize(goal, 0);
        let outcome = loop {
            let coded = match input.peek(1) {
                Ok(coded) => coded,
                Err(error) => break Err(error),
            };
            let step = inflate(&mut self.0, coded, &mut output[filled..], MZFlush::None);
            input.consume(step.bytes_consumed);
            filled += step.bytes_written;
            let progressed = step.bytes_consumed + step.bytes_written > 0;
            match step.status {
                Ok(MZStatus::Ok) | Err(MZError::Buf) if progressed && filled < goal => {}
                // Running out of input shows as a fork that is too short.
                Ok(_) | Err(MZError::Buf) => break Ok(()),
                Err(_) => break Err(corrupt("deflate").into()),
            }
        };
        output.truncate(filled);
        outcome
    }
}
