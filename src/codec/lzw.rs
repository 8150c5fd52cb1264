//! The string table that ShrinkIt's LZW and Unix `compress` share.

const LITERALS: usize = 256;
/// Most strings are no longer than this, and so take one copy and no walk through the table.
const STRIDE: usize = 8;

/// A string: an earlier one of whole strides, and then one to [`STRIDE`] bytes.
#[derive(Clone, Copy)]
struct Phrase {
    tail: [u8; STRIDE],
    prefix: u16,
    len: u16,
}

impl Phrase {
    /// This string, whose code is `code`, and then `byte`.
    #[inline]
    fn extended(self, code: u16, byte: u8) -> Self {
        let used = usize::from(self.len) % STRIDE;
        let (kept, prefix) =
            if used == 0 { (0, code) } else { (u64::from_le_bytes(self.tail), self.prefix) };
        let tail = (kept | u64::from(byte) << (8 * used)).to_le_bytes();
        Self { tail, prefix, len: self.len + 1 }
    }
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
        let literal =
            |code: usize| Phrase { tail: u64::from(code as u8).to_le_bytes(), prefix: 0, len: 1 };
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
    #[inline(always)]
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
        if let Some(previous) = self.previous
            && self.next_free() < self.capacity
        {
            let phrase = self.phrases[usize::from(previous)];
            self.phrases.push(phrase.extended(previous, output[start]));
        }
        self.previous = Some(code as u16);
        Some(())
    }

    #[inline(always)]
    fn append(&self, code: usize, output: &mut Vec<u8>) {
        let mut phrase = self.phrases[code];
        let (start, len) = (output.len(), usize::from(phrase.len));
        if len <= STRIDE {
            output.extend_from_slice(&phrase.tail);
        } else {
            output.resize(start + len.next_multiple_of(STRIDE), 0);
            for stride in output[start..].as_chunks_mut().0.iter_mut().rev() {
                *stride = phrase.tail;
                phrase = self.phrases[usize::from(phrase.prefix)];
            }
        }
        output.truncate(start + len);
    }
}
