//! The run-length code under bzip2's and Arsenic's block sort: four equal bytes are followed by a
//! count of more.

use std::sync::Arc;

const RUN_START: usize = 4;

/// A place in a block whose runs are still packed, since they can make it 50 times as large.
/// Its clones share the block.
#[derive(Clone, Default)]
pub struct Runs {
    packed: Arc<[u8]>,
    /// Never within a run.
    position: usize,
}

impl Runs {
    pub fn new(packed: Vec<u8>) -> Self {
        Self { packed: packed.into(), position: 0 }
    }

    pub fn packed_len(&self) -> usize {
        self.packed.len()
    }

    pub fn is_spent(&self) -> bool {
        self.position == self.packed.len()
    }

    /// Appends until `output` holds `goal` bytes or a run more, or the block is spent.
    pub fn expand(&mut self, output: &mut Vec<u8>, goal: usize) {
        let mut rest = &self.packed[self.position..];
        while output.len() < goal && !rest.is_empty() {
            let wanted = rest.len().min(goal - output.len());
            let run = rest.windows(RUN_START + 1).take(wanted).position(starts_run);
            let (plain, after) = rest.split_at(run.map_or(wanted, |start| start + RUN_START));
            output.extend_from_slice(plain);
            rest = after;
            if run.is_some() {
                append_run(output, plain[plain.len() - 1], after[0].into());
                rest = &after[1..];
            }
        }
        self.position = self.packed.len() - rest.len();
    }
}

#[inline]
fn starts_run(bytes: &[u8]) -> bool {
    let word = u32::from_ne_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
    word == word.rotate_left(8)
}

/// Appends `len` times `byte`.
#[inline(always)]
pub fn append_run(output: &mut Vec<u8>, byte: u8, len: usize) {
    // Most runs are short, and a fixed length is one store where any other is a call.
    const SHORT: usize = 16;
    let end = output.len() + len;
    if len <= SHORT {
        output.extend_from_slice(&[byte; SHORT]);
        output.truncate(end);
    } else {
        output.resize(end, byte);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_expands_alike_in_steps_of_any_size() {
        for step in 1..20 {
            let (mut runs, mut output) =
                (Runs::new(b"abbbb\x02bbbb\0cccdddd".to_vec()), Vec::new());
            while !runs.is_spent() {
                let goal = output.len() + step;
                runs.expand(&mut output, goal);
            }
            assert_eq!(output, b"abbbbbbbbbbcccdddd");
        }
    }
}
