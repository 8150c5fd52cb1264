//! Buffers for reads. The last one used is used next, so that it is still in the CPU's cache and
//! idle threads hold none.

use parking_lot::Mutex;

/// The kernel copies a page at a time, and does so faster from a buffer that starts at one.
const PAGE_LEN: usize = 4096;

#[derive(Default)]
pub struct Buffers(Mutex<Vec<Vec<u8>>>);

impl Buffers {
    /// Lends `work` a buffer of `len` bytes, with anything in it.
    pub fn with<T>(&self, len: usize, work: impl FnOnce(&mut [u8]) -> T) -> T {
        let mut buffer = self.0.lock().pop().unwrap_or_default();
        if buffer.len() < len + PAGE_LEN {
            buffer = vec![0; len + PAGE_LEN];
        }
        let start = buffer.as_ptr().addr().wrapping_neg() % PAGE_LEN;
        let value = work(&mut buffer[start..][..len]);
        self.0.lock().push(buffer);
        value
    }

    pub fn release(&self) {
        self.0.lock().clear();
    }
}
