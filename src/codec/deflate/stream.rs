//! Deflate, bare in ZIP and inside a zlib wrapper in NuFX.

use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZError, MZFlush, MZStatus};

use crate::base::error::Result;
use crate::codec::input::{Input, corrupt, must_end};
use crate::codec::method::{Decoder, Method};

#[derive(Debug)]
pub enum Deflate {
    Raw,
    Zlib,
}

impl Method for Deflate {
    fn decoder(&self, _: Option<u64>) -> Box<dyn Decoder> {
        let is_raw = matches!(self, Self::Raw);
        let format = if is_raw { DataFormat::Raw } else { DataFormat::Zlib };
        Box::new(Inflate { state: InflateState::new_boxed(format), is_raw })
    }
}

#[derive(Clone)]
struct Inflate {
    state: Box<InflateState>,
    /// ZIP's sizes can wrap, so its streams are checked for more than was recorded.
    is_raw: bool,
}

impl Decoder for Inflate {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        let mut filled = output.len();
        output.resize(goal, 0);
        let outcome = loop {
            let coded = match input.peek(1) {
                Ok(coded) => coded,
                Err(error) => break Err(error),
            };
            let step = inflate(&mut self.state, coded, &mut output[filled..], MZFlush::None);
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

    fn finish(&mut self, input: &mut Input<'_>) -> Result<()> {
        if self.is_raw { must_end(|more| self.decode(input, more, 1)) } else { Ok(()) }
    }
}
