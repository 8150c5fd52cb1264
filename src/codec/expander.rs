//! Runs a decoder over a fork, and holds it to the recorded length and checksum.

use std::mem;
use std::ops::Range;

use super::checksum::Checksum;
use super::fork::Fork;
use super::input::Input;
use super::method::{Codec, Decoder};
use crate::base::bytes::ReadAt;
use crate::base::error::{Result, problem};

/// A position in the expanded bytes of a fork.
#[derive(Clone)]
pub struct Expander {
    decoder: Box<dyn Decoder>,
    unread: Range<u64>,
    /// Bytes that the decoder gave beyond what was asked of it.
    surplus: Vec<u8>,
    position: u64,
    len: Option<u64>,
    /// The running checksum, and the recorded one.
    checksums: Option<(Checksum, Checksum)>,
    finished: bool,
}

impl Expander {
    pub fn new(fork: &Fork) -> Self {
        Self {
            decoder: fork.codec.decoder(fork.len),
            unread: fork.stored.clone(),
            surplus: Vec::new(),
            position: 0,
            len: fork.len,
            checksums: fork.checksum.map(|recorded| (recorded.of_nothing(), recorded)),
            finished: false,
        }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// How many stored bytes the decoder has yet to take.
    pub fn stored_left(&self) -> u64 {
        self.unread.end.saturating_sub(self.unread.start)
    }

    /// Whether the end has been reached, and everything checked.
    pub fn is_finished(&self) -> bool {
        self.finished
    }

    /// The size of the block that it has decoded as a whole, if its method has blocks.
    pub fn block_len(&self) -> usize {
        self.decoder.block_len()
    }

    /// Takes back all that it has given without an error, to give that again.
    #[must_use]
    pub fn rewound(mut self, given: &[u8]) -> Self {
        debug_assert_eq!(self.position, given.len() as u64);
        if mem::take(&mut self.finished) {
            // The decoder has made its checks, and has nothing more to give.
            self.decoder = Codec::Stored.decoder(None);
            self.unread.end = self.unread.start;
            self.surplus.clear();
        }
        self.surplus = [given, &self.surplus].concat();
        self.position = 0;
        self.checksums = self.checksums.map(|(_, recorded)| (recorded.of_nothing(), recorded));
        self
    }

    /// Expands the next `count` bytes, or all that are left.
    ///
    /// The step that reaches the end also checks the whole. With an error come the bytes that
    /// were decoded before it, and the expander is spent.
    pub fn next(&mut self, source: &dyn ReadAt, count: usize) -> (Vec<u8>, Result<()>) {
        let left = self.len.map_or(u64::MAX, |len| len - self.position);
        let goal = left.min(count as u64) as usize;
        // A decoder overshoots by at most a block, and a reallocation would double the chunk.
        let mut output = Vec::with_capacity(goal + 4400);
        output.append(&mut mem::take(&mut self.surplus));

        let mut input = Input::new(source, self.unread.clone(), count.clamp(1 << 10, 32 << 10));
        let mut outcome = Ok(());
        if output.len() < goal {
            outcome = self.decoder.decode(&mut input, &mut output, goal);
        }
        self.surplus = output.split_off(goal.min(output.len()));
        self.position += output.len() as u64;
        if let Some((running, _)) = &mut self.checksums {
            running.update(&output);
        }
        let at_end = output.len() < goal || self.len == Some(self.position);
        if outcome.is_ok() && at_end && !self.finished {
            outcome = self.finish(&mut input);
        }
        self.unread.start = input.position();
        (output, outcome)
    }

    fn finish(&mut self, input: &mut Input<'_>) -> Result<()> {
        if let Some(len) = self.len.filter(|&len| len != self.position) {
            return Err(
                problem!("The data ends after {} of its {len} bytes.", self.position).into()
            );
        }
        self.decoder.finish(input)?;
        if let Some((running, recorded)) = self.checksums {
            running.must_equal(recorded)?;
        }
        self.finished = true;
        Ok(())
    }
}
