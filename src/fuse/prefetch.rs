//! Pushes a member's small neighbours into the page cache, since whoever reads one file of an
//! archive usually reads the rest, and a push costs a fraction of a request.

use fuser::INodeNo;

use super::Core;
use super::inode::{Ino, Kind};
use crate::base::error::Result;
use crate::tree::Node;

const MAX_FILE_LEN: u64 = 64 << 10;
const MAX_BATCH_LEN: usize = 512 << 10;
const MAX_SIBLINGS: usize = 64;

pub fn is_worthwhile(node: &Node) -> bool {
    node.is_member() && (1..=MAX_FILE_LEN).contains(&node.stat().size)
}

impl Core {
    /// Called while the read of `ino` is still unanswered. Its reader is then waiting, and so does
    /// not race this for the same pages.
    pub(super) fn prefetch_beside(&self, ino: Ino) {
        if !self.inodes.lock().mark_read(ino) {
            return;
        }
        // A push waits for any read of the same page, so the other threads must stay free for that.
        if let Some(_only_pusher) = self.prefetching.try_lock()
            && let Err(error) = self.push_siblings(ino)
        {
            log::debug!("prefetching stopped: {error}");
        }
    }

    fn push_siblings(&self, ino: Ino) -> Result<()> {
        let inodes = self.inodes.lock();
        let Some(parent) = inodes.get(ino).map(|inode| inode.parent) else {
            return Ok(());
        };
        let unread =
            inodes.siblings(ino).take(MAX_SIBLINGS).filter(|(_, inode)| inode.kind == Kind::Unread);
        let unread: Vec<_> = unread.collect();
        drop(inodes);
        let notifier = self.notifier.read();
        let Some(notifier) = notifier.as_ref().filter(|_| !unread.is_empty()) else {
            return Ok(());
        };

        let folder = self.resolve(parent, self.recent.epoch())?.node;
        let (mut buffer, mut pushed) = (Vec::new(), 0);
        for (ino, inode) in unread {
            let node = self.child(&folder, ino, &inode)?;
            buffer.resize(node.stat().size.min(MAX_FILE_LEN) as usize, 0);
            let outcome = node.read(self.tree.store(), 0, &mut buffer);
            // A damaged neighbour is left to fail when it is read.
            if self.inodes.lock().mark_read(ino)
                && let Ok(len) = outcome
            {
                notifier.store(INodeNo(ino.0), 0, &buffer[..len])?;
                pushed += len;
            }
            if pushed >= MAX_BATCH_LEN {
                break;
            }
        }
        Ok(())
    }
}
