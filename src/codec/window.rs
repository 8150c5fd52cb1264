//! The recent output that an LZ77 decoder copies from.

/// The last bytes of earlier calls to a decoder. Those of the current call are in its output.
#[derive(Clone)]
pub struct Window {
    history: Vec<u8>,
    capacity: usize,
}

impl Window {
    pub fn new(capacity: usize) -> Self {
        Self { history: Vec::new(), capacity }
    }

    /// Lets `work` append to `output`, and remembers what it appended.
    #[inline(always)]
    pub fn write<T>(&mut self, output: &mut Vec<u8>, work: impl FnOnce(&mut Writer<'_>) -> T) -> T {
        let start = output.len();
        let outcome = work(&mut Writer { history: &self.history, output, start });
        let fresh = &output[start.max(output.len().saturating_sub(self.capacity))..];
        self.history.drain(..(self.history.len() + fresh.len()).saturating_sub(self.capacity));
        self.history.reserve_exact(fresh.len());
        self.history.extend_from_slice(fresh);
        outcome
    }
}

pub struct Writer<'a> {
    history: &'a [u8],
    output: &'a mut Vec<u8>,
    /// Where in the output the history ends.
    start: usize,
}

impl Writer<'_> {
    /// How many bytes the output lacks of `goal`.
    #[inline]
    pub fn short_of(&self, goal: usize) -> usize {
        goal.saturating_sub(self.output.len())
    }

    /// How far back there are bytes to copy.
    #[inline]
    pub fn reach(&self) -> usize {
        self.history.len() + self.output.len() - self.start
    }

    #[inline]
    pub fn push(&mut self, byte: u8) {
        self.output.push(byte);
    }

    /// Repeats `len` bytes from `distance` back, which is from 1 to the window's capacity.
    /// Before the start of the stream there are zeros.
    #[inline(always)]
    pub fn copy(&mut self, distance: usize, len: usize) {
        // Most copies are short, and a fixed length is one move where any other is a call.
        const SHORT: usize = 16;
        let at = self.output.len();
        if len <= SHORT && distance >= SHORT && distance <= at - self.start {
            self.output.extend_from_within(at - distance..at - distance + SHORT);
            self.output.truncate(at + len);
        } else {
            self.copy_any(distance, len);
        }
    }

    fn copy_any(&mut self, distance: usize, len: usize) {
        assert!(distance > 0, "a copy starts behind the output");
        let end = self.output.len() + len;
        if distance > self.output.len() - self.start {
            let zeros = distance.saturating_sub(self.reach()).min(len);
            self.output.resize(self.output.len() + zeros, 0);
            let back = distance.saturating_sub(self.output.len() - self.start);
            let old = &self.history[self.history.len().saturating_sub(back)..];
            self.output.extend_from_slice(&old[..old.len().min(len - zeros)]);
        }
        // A copy that overlaps itself doubles with each round.
        let from = self.output.len().saturating_sub(distance);
        while self.output.len() < end {
            let count = (self.output.len() - from).min(end - self.output.len());
            self.output.extend_from_within(from..from + count);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_runs_from_zeros_through_the_history_into_itself() {
        let (mut window, mut output) = (Window::new(4), b"?".to_vec());
        window.write(&mut Vec::new(), |writer| b"ab".iter().for_each(|&byte| writer.push(byte)));
        window.write(&mut output, |writer| writer.copy(3, 8));
        assert_eq!(output, b"?\0ab\0ab\0a");
        assert_eq!(window.history, b"ab\0a");
    }
}
