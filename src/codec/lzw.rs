//! The string table that ShrinkIt's LZW and Unix `compress` share.

const LITERALS: usize = 256;

/// A string: an earlier one, plus a byte.
#[derive(Clone, Copy)]
struct Phrase {
    prefix: u16,
    len: u16,
    last: u8,
}

#[derive(Clone)]
pub struct Dictionary {
    /// Indexed by code.
    phrases: Vec<Phrase>,
    first_free: usize,
    capacity: usize,
    previous: Option<u16>,
}

impl Dictionary {
    /// Codes from 256 up to `first_free` are the caller's to interpret.
    pub fn new(first_free: usize, max_width: u32) -> Self {
        let literal = |code: usize| Phrase { prefix: 0, len: 1, last: code as u8 };
        let phrases = (0..first_free).map(literal).collect();
        Self { phrases, first_free, capacity: 1 << max_width, previous: None }
    }

    pub fn clear(&mut self) {
        self.phrases.truncate(self.first_free);
        self.previous = None;
    }

    /// The code that the next new string will get.
    pub fn next_free(&self) -> usize {
        self.phrases.len()
    }

    /// Appends the string for `code` and learns from it, or gives `None` if it has none.
    #[inline]
    pub fn expand(&mut self, code: u32, output: &mut Vec<u8>) -> Option<()> {
        let (code, start) = (code as usize, output.len());
        if (LITERALS..self.first_free).contains(&code) || code > self.next_free() {
            return None;
        }
        if code == self.next_free() {
            // The encoder used this string as soon as it made it: the last one, plus its first byte.
            self.append(usize::from(self.previous?), output);
            output.push(output[start]);
        } else {
            self.append(code, output);
        }
        if let Some(prefix) = self.previous
            && self.next_free() < self.capacity
        {
            let len = self.phrases[usize::from(prefix)].len + 1;
            self.phrases.push(Phrase { prefix, len, last: output[start] });
        }
        self.previous = Some(code as u16);
        Some(())
    }

    #[inline]
    fn append(&self, code: usize, output: &mut Vec<u8>) {
        let mut phrase = self.phrases[code];
        if phrase.len == 1 {
            return output.push(phrase.last);
        }
        let start = output.len();
        output.resize(start + usize::from(phrase.len), 0);
        for byte in output[start..].iter_mut().rev() {
            *byte = phrase.last;
            phrase = self.phrases[usize::from(phrase.prefix)];
        }
    }
}
