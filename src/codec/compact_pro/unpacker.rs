//! Expands one fork: its LZH if it has that, and then its runs.

use memchr::memmem::Finder;

use super::lzh::{self, Lzh};
use crate::base::error::{Problem, Result, split_damage};
use crate::codec::input::{Input, cut_short};
use crate::codec::runs::append_run;

/// The next byte is a run's length, or zero for these two bytes themselves.
const ESCAPE: &[u8] = &[0x81, 0x82];
/// How many packed bytes are fetched at a time.
const MIN_STAGE_LEN: usize = 256;
const MAX_STAGE_LEN: usize = 48 << 10;
pub const STATE_SIZE: usize = MAX_STAGE_LEN + lzh::STATE_SIZE;

#[derive(Clone)]
pub struct Unpacker {
    lzh: Option<Lzh>,
    /// Bytes whose runs are still packed.
    staged: Vec<u8>,
    /// Why no more can be staged. That matters only if the fork needs more.
    fault: Option<Problem>,
    last: u8,
    left: u64,
}

impl Unpacker {
    pub fn new(len: u64, has_lzh: bool) -> Self {
        Self { lzh: has_lzh.then(Lzh::new), staged: Vec::new(), fault: None, last: 0, left: len }
    }

    pub fn is_finished(&self) -> bool {
        self.left == 0
    }

    /// Appends until `output` holds `goal` bytes or a run more, but never passes the fork's end.
    pub fn decode(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Vec<u8>,
        goal: usize,
    ) -> Result<()> {
        let end = output.len() as u64 + self.left;
        let outcome = self.fill(input, output, end.min(goal as u64) as usize, end);
        output.truncate(end.min(output.len() as u64) as usize);
        self.left = end - output.len() as u64;
        outcome
    }

    fn fill(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Vec<u8>,
        goal: usize,
        end: u64,
    ) -> Result<()> {
        loop {
            self.expand_runs(output, goal);
            match &self.fault {
                _ if output.len() >= goal => return Ok(()),
                None => self.stage(input, goal - output.len())?,
                // What looks like the start of an escape is only the fork's last bytes.
                Some(_) if (output.len() + self.staged.len()) as u64 == end => {
                    output.append(&mut self.staged);
                }
                Some(fault) => return Err(fault.clone().into()),
            }
        }
    }

    fn stage(&mut self, input: &mut Input<'_>, wanted: usize) -> Result<()> {
        let (start, len) = (self.staged.len(), wanted.clamp(MIN_STAGE_LEN, MAX_STAGE_LEN));
        self.staged.reserve_exact(len + MIN_STAGE_LEN);
        let outcome = match &mut self.lzh {
            Some(lzh) => lzh.decode(input, &mut self.staged, start + len),
            None => input.append_to(&mut self.staged, len),
        };
        let is_spent = self.staged.len() == start;
        self.fault = split_damage(outcome)?.err().or_else(|| is_spent.then(cut_short));
        Ok(())
    }

    /// Stops at the goal, or where all that is staged may be the start of an escape.
    fn expand_runs(&mut self, output: &mut Vec<u8>, goal: usize) {
        let (finder, mut rest) = (Finder::new(ESCAPE), &self.staged[..]);
        while output.len() < goal {
            let sure_len = rest.len() - usize::from(rest.last() == ESCAPE.first());
            let plain;
            (plain, rest) =
                rest.split_at(finder.find(rest).unwrap_or(sure_len).min(goal - output.len()));
            output.extend_from_slice(plain);
            self.last = plain.last().copied().unwrap_or(self.last);
            let Some(&[count, ref after @ ..]) = rest.strip_prefix(ESCAPE) else {
                break;
            };
            match count.checked_sub(1) {
                Some(more) => append_run(output, self.last, more.into()),
                None => {
                    output.extend_from_slice(ESCAPE);
                    self.last = ESCAPE[1];
                }
            }
            rest = after;
        }
        self.staged.drain(..self.staged.len() - rest.len());
    }
}
