//! A FUSE file system that shows a folder as sshfs would: each request waits, many are served at
//! once, the kernel trusts an answer for one second, and there are no xattrs.

mod line;
mod nodes;
mod quirks;
mod server;

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::sync::Arc;

use fuser::{BackgroundSession, Config, INodeNo, MountOption, Session, SessionACL};
use parking_lot::Mutex;

pub use line::Kind;
use line::Line;
use nodes::Nodes;
pub use quirks::Quirks;
use server::Server;

const THREADS: usize = 64;

/// A mount, which ends with this.
pub struct Passthrough {
    quirks: Quirks,
    line: Arc<Line>,
    nodes: Arc<Mutex<Nodes>>,
    session: BackgroundSession,
}

impl Passthrough {
    pub fn mount(folder: &Path, point: &Path, quirks: Quirks) -> io::Result<Self> {
        let (line, nodes) = (Arc::<Line>::default(), Arc::new(Mutex::new(Nodes::new(folder))));
        let mut config = Config::default();
        config.mount_options = vec![MountOption::FSName("passthrough".to_owned())];
        config.n_threads = Some(THREADS);
        if quirks.has_foreign_owner {
            config.acl = SessionACL::All;
        }
        let server = Server::new(quirks.clone(), line.clone(), nodes.clone());
        Ok(Self { quirks, line, nodes, session: Session::new(server, point, &config)?.spawn()? })
    }

    /// How many requests of each kind came since the last call.
    pub fn take_counts(&self) -> BTreeMap<Kind, usize> {
        self.line.take_counts()
    }

    /// Holds every request, or `only` one kind, until the result is dropped.
    pub fn stall(&self, only: Option<Kind>) -> impl Drop {
        self.line.stall(only)
    }

    /// How many requests a stall is holding.
    pub fn held(&self) -> usize {
        self.line.held()
    }

    /// Has the kernel forget all that is not in use, as it does when memory is short.
    pub fn evict(&self) {
        let names = self.nodes.lock().names_in_root();
        for name in names {
            // It may have forgotten the name already.
            let _ =
                self.session.notifier().inval_entry(INodeNo::ROOT, &self.quirks.shown_name(name));
        }
    }
}
