//! Decodes one section of a stream: the data fork or the resource fork.

use std::ops::Range;
use std::sync::Arc;

use super::digits::{Placement, Unpacker};
use crate::base::error::{Problem, Result};
use crate::codec::checksum::{Checksum, crc16};
use crate::codec::input::{Input, cut_short};
use crate::codec::method::{Decoder, Method};
use crate::codec::text::lines::{Splitter, Style};
use crate::codec::text::markup;

/// The section of a stream that follows `skip` decoded bytes and precedes its CRC.
///
/// By default the stream's digits start at once, and nothing interrupts them.
#[derive(Clone, Debug, Default)]
pub struct BinHex {
    pub(super) skip: u64,
    pub(super) style: Style,
    pub(super) placement: Placement,
    /// The lines between its parts.
    pub(super) gaps: Arc<[Range<u64>]>,
}

impl BinHex {
    #[must_use]
    pub fn skipping(self, skip: u64) -> Self {
        Self { skip, ..self }
    }
}

impl Method for BinHex {
    fn decoder(&self, len: Option<u64>) -> Box<dyn Decoder> {
        Box::new(Section {
            stream: self.clone(),
            lines: Splitter::new(self.style.clone()),
            gaps_passed: 0,
            unpacker: Unpacker::default(),
            to_skip: self.skip,
            to_give: len.unwrap_or(0),
            crc: 0,
            ready: Vec::new(),
            obstacle: None,
        })
    }

    fn has_own_checksum(&self) -> bool {
        true
    }
}

#[derive(Clone)]
struct Section {
    stream: BinHex,
    lines: Splitter,
    gaps_passed: usize,
    unpacker: Unpacker,
    to_skip: u64,
    to_give: u64,
    crc: u16,
    /// Bytes that are decoded but not yet given, since a line can span two sections.
    ready: Vec<u8>,
    /// Why no more will be.
    obstacle: Option<Problem>,
}

impl Section {
    /// Decodes until `len` bytes are ready.
    fn prepare(&mut self, input: &mut Input<'_>, len: usize) -> Result<()> {
        while self.ready.len() < len {
            if let Some(obstacle) = &self.obstacle {
                return Err(obstacle.clone().into());
            }
            if let Some(gap) = self.stream.gaps.get(self.gaps_passed)
                && input.position() >= gap.start
            {
                self.lines.skip_to(input, gap.end)?;
                self.gaps_passed += 1;
            }
            let line = self.lines.next(input)?.ok_or_else(cut_short)?;
            let plain = markup::plain(&line.text);
            let (digits, is_last) = self.stream.placement.digits(line, &plain);
            let stray = self.unpacker.push(digits, &mut self.ready).err();
            self.obstacle = stray.or_else(|| is_last.then(cut_short));
        }
        Ok(())
    }

    fn skip_earlier_sections(&mut self, input: &mut Input<'_>) -> Result<()> {
        while self.to_skip > 0 {
            let len = self.to_skip.min(32 << 10) as usize;
            self.prepare(input, len)?;
            self.ready.drain(..len);
            self.to_skip -= len as u64;
        }
        Ok(())
    }
}

impl Decoder for Section {
    fn decode(&mut self, input: &mut Input<'_>, output: &mut Vec<u8>, goal: usize) -> Result<()> {
        self.skip_earlier_sections(input)?;
        let wanted = self.to_give.min((goal - output.len()) as u64) as usize;
        let outcome = self.prepare(input, wanted);
        let (given, rest) = self.ready.split_at(wanted.min(self.ready.len()));
        self.crc = crc16(self.crc, given);
        self.to_give -= given.len() as u64;
        output.extend_from_slice(given);
        self.ready = rest.to_vec();
        outcome
    }

    fn finish(&mut self, input: &mut Input<'_>) -> Result<()> {
        self.skip_earlier_sections(input)?;
        self.prepare(input, 2)?;
        let recorded = u16::from_be_bytes([self.ready[0], self.ready[1]]);
        Ok(Checksum::Crc16(self.crc).must_equal(Checksum::Crc16(recorded))?)
    }
}
