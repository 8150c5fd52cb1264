//! Pushes a member's small neighbours into the page cache, since whoever reads one file of an
//! archive usually reads the rest, and a push costs a fraction of a request.

use parking_lot::Mutex;

use super::inode::{Ino, Kind, MAX_PUSHED_LEN};
use super::kernel::Kernel;
use super::resolver::Resolver;
use crate::base::error::Result;
use crate::content::Content;

const MAX_BATCH_LEN: u64 = 512 << 10;
const MAX_SIBLINGS: usize = 64;

/// A push waits for any read of the same page, so only one thread pushes at a time.
#[derive(Default)]
pub struct Prefetcher(Mutex<()>);

impl Prefetcher {
    /// Called while the read of `ino` is still unanswered. Its reader is then waiting, and so does
    /// not race this for the same pages.
    pub fn push_beside(&self, resolver: &Resolver, kernel: &Kernel, ino: Ino) {
        let was_unread = resolver.inodes.lock().mark_read(ino);
        if was_unread
            && let Some(_only_pusher) = self.0.try_lock()
            && let Err(error) = push_siblings(resolver, kernel, ino)
        {
            log::debug!("prefetching stopped: {error}");
        }
    }
}

fn push_siblings(resolver: &Resolver, kernel: &Kernel, ino: Ino) -> Result<()> {
    let inodes = resolver.inodes.lock();
    let siblings = inodes.siblings(ino).take(MAX_SIBLINGS);
    let unread: Vec<_> = siblings.filter(|inode| inode.traits.kind == Kind::Unread).collect();
    drop(inodes);
    let Some(first) = unread.first() else {
        return Ok(());
    };

    let folder = resolver.with(first.parent, |folder| Ok(folder.clone()))?;
    let (mut batch, mut batch_len) = (Vec::new(), 0);
    for inode in unread {
        let child = resolver.child(&folder, &inode)?;
        let Some(child) = child.filter(|child| child.unchecked.is_empty()) else { continue };
        let len = child.node.stat().size;
        if let Some(content) = child.node.content().filter(|_| len <= MAX_PUSHED_LEN) {
            batch.push((inode.ino, content.clone()));
            batch_len += len;
        }
        if batch_len >= MAX_BATCH_LEN {
            break;
        }
    }

    let contents: Vec<_> = batch.iter().map(|(_, content)| content).collect();
    for (&(ino, _), outcome) in batch.iter().zip(Content::read_together(&contents)) {
        let was_unread = resolver.inodes.lock().mark_read(ino);
        // A damaged neighbour is left to fail when it is read.
        if let (true, Ok(bytes)) = (was_unread, outcome)
            && !kernel.store(ino, &bytes)
        {
            break;
        }
    }
    Ok(())
}
