//! Expanders that have been run to see what a fork is, kept for the read that often follows.

use std::collections::VecDeque;
use std::sync::Arc;

use parking_lot::Mutex;

use crate::base::cache::{Cache, Cached, Key};
use crate::codec::{Expander, Fork};

const MAX_RECENT: usize = 12;
const MAX_RECENT_STATE_SIZE: usize = 128 << 10;
/// The head of the fork, and a decoder's state beside its block.
const BLOCK_OVERHEAD: usize = 10 << 10;

/// Most decoders have done little for a head, so only the last few are kept. One that had to
/// decode a whole block is worth a place in the cache.
#[derive(Default)]
pub struct Begun {
    recent: Mutex<VecDeque<(Key, Expander)>>,
}

struct WithBlock {
    expander: Mutex<Option<Expander>>,
    block_len: usize,
}

impl Cached for WithBlock {
    fn weight(&self) -> usize {
        self.block_len + BLOCK_OVERHEAD
    }
}

impl Begun {
    /// Keeps an expander of `fork` that has given `head` and no more.
    pub fn keep(&self, cache: &Cache, (key, fork): (Key, &Fork), used: Expander, head: &[u8]) {
        let is_small = used.is_finished() || fork.codec.state_size() <= MAX_RECENT_STATE_SIZE;
        let expander = used.rewound(head);
        match expander.block_len() {
            0 if is_small => {
                let mut recent = self.recent.lock();
                let _oldest = (recent.len() == MAX_RECENT).then(|| recent.pop_front());
                recent.push_back((key, expander));
                drop(recent);
            }
            0 => {}
            block_len => {
                let expander = Mutex::new(Some(expander));
                cache.refresh(key.with("begun"), Arc::new(WithBlock { expander, block_len }));
            }
        }
    }

    /// An expander at the start of `fork`.
    pub fn take(&self, cache: &Cache, (key, fork): (Key, &Fork)) -> Expander {
        let recent = || {
            let mut recent = self.recent.lock();
            let place = recent.iter().rposition(|(own, _)| *own == key)?;
            recent.remove(place).map(|(_, expander)| expander)
        };
        let with_block = || {
            let cached = cache.get::<WithBlock>(key.with("begun"))?;
            cache.remove(key.with("begun"));
            cached.expander.lock().take()
        };
        recent().or_else(with_block).unwrap_or_else(|| Expander::new(fork))
    }
}
