//! Makes nodes of a folder's entries, and opens those that are archives.

use std::sync::Arc;

use super::node::{Node, Role};
use super::view::View;
use crate::base::error::{Error, Result, problem};
use crate::base::limits::{DEFAULT_DEPTH, KIB, NEIGHBOURS_AT_ONCE};
use crate::base::parallel;
use crate::catalogue::{Body, Cookie, Entry, Names, OpenArchive, Pairing, Single, Stat};
use crate::codec::Fork;
use crate::content::{self, Notes};
use crate::convention::{Folder, Scope, readers};
use crate::format::{APPLE_DOUBLE, Identity};
use crate::source::{Freshness, Purpose};

/// How often to look again at a file that is replaced while it is being examined.
const ATTEMPTS: usize = 4;
/// How many files of a remote folder are examined before any is listed.
pub const NEIGHBOURS_AHEAD: usize = 64;
/// A remote archive up to this size takes one more read, so it is listed while it is open.
const READ_WHOLE: u64 = 128 * KIB;

/// A node or its absence, and how long that answer holds.
pub type Answer = (Option<Node>, Freshness);

/// The entries of a folder node, ready to be asked for.
pub struct Opening<'a> {
    pub view: &'a View,
    pub folder: Arc<Folder>,
    /// The entry that the node stands for, whose resource fork is therefore the node's own.
    wrapped: Option<Arc<Entry>>,
}

impl<'a> Opening<'a> {
    pub fn of(view: &'a View, scope: &Arc<Scope>, parent: &Node) -> Result<Option<Self>> {
        let wrapped = parent.wrapped_file()?;
        let folder = match &parent.role {
            Role::Folder(folder) | Role::Sidecars(_, folder) => folder.awaited()?,
            Role::Archive(archive) if wrapped.is_some() => Folder::unpaired(scope, archive.top()),
            Role::Archive(archive) => Folder::top(scope, archive.top())?,
            Role::Forks(inner) => Folder::unpaired(scope, Arc::new(Single(inner.clone()))),
            Role::Itself
            | Role::Bytes(_)
            | Role::Wrapped(_)
            | Role::NamedFork
            | Role::Resources(_) => {
                return Ok(None);
            }
        };
        Ok(Some(Self { view, folder, wrapped }))
    }

    /// The names that entries may be shown by, for a listing that goes on from `cookie`.
    pub fn names(&self, cookie: Cookie) -> Result<(Names, Freshness)> {
        readers::names(&self.folder, cookie)
    }

    /// Whether anything is stored or shown as `name`.
    pub fn has_entry(&self, name: &[u8]) -> Result<bool> {
        readers::has_entry(&self.folder, name)
    }

    /// What the entry called `name` becomes, unless the view leaves it out.
    pub fn node(&self, name: &[u8], purpose: Purpose) -> Result<Answer> {
        retrying(|| {
            let paired = readers::find(&self.folder, name, purpose)?;
            let has_a_place = |entry: &Entry| {
                self.view.layout.has_fork_folders || !matches!(entry.pairing, Pairing::NamedFork)
            };
            let node = paired
                .entry
                .filter(|entry| !paired.is_hidden && has_a_place(entry))
                .map(|entry| self.present(entry))
                .transpose()?;
            let freshness = node.as_ref().map_or(paired.freshness, Node::freshness);
            let is_left_out = |node: &Node| {
                self.view.archives_only && self.folder.is_in_source() && passes_through(node)
            };
            Ok((node.filter(|node| !is_left_out(node)), freshness))
        })
    }

    pub fn node_even_hidden(&self, name: &[u8]) -> Result<Option<Node>> {
        retrying(|| {
            readers::find(&self.folder, name, Purpose::Visit)?
                .entry
                .map(|entry| self.present(entry))
                .transpose()
        })
    }

    /// What opens as `name` without being listed.
    pub fn unlisted(&self, name: &[u8]) -> Result<Option<Node>> {
        let catalogue = self.folder.catalogue.unlisted()?;
        let folder = catalogue.map(|catalogue| Folder::unpaired(&self.folder.scope, catalogue));
        folder.map_or(Ok(None), |folder| {
            Self { view: self.view, folder, wrapped: None }.node_even_hidden(name)
        })
    }

    /// For a name from a listing, where one file of SOURCE that fails must not fail the rest.
    pub fn listed_node(&self, name: &[u8]) -> Result<Answer> {
        match (self.node(name, Purpose::Glance), self.folder.catalogue.as_source()) {
            (Err(error), Some(dir)) => {
                let fork = Fork::unreadable(0, problem!("It cannot be examined: {error}."));
                let (nothing, label) =
                    (content::generated(name.to_vec(), None), String::from_utf8_lossy(name).into());
                let store = &self.folder.scope.opener.store;
                let data = content::part(
                    store,
                    &nothing,
                    fork,
                    Notes::new(1, Default::default()).of_fork(0),
                    label,
                );
                let stat = Stat::from(dir.status()).as_file(0);
                Ok((
                    Some(Node::file(Entry::new(name, Body::File(data), stat, dir.untraced()))?),
                    dir.untraced(),
                ))
            }
            (answer, _) => answer,
        }
    }

    pub fn is_remote(&self) -> bool {
        self.folder.is_remote()
    }

    /// [`Self::listed_node`] for each of `names`, lazily. Where each costs round trips, several
    /// are under way at once.
    pub fn listed_nodes<'n, T>(
        &self,
        mut names: impl Iterator<Item = (T, &'n [u8])>,
    ) -> impl Iterator<Item = (T, Result<Answer>)> {
        let mut ready = Vec::new().into_iter();
        std::iter::from_fn(move || {
            if !self.is_remote() {
                return names.next().map(|(tag, name)| (tag, self.listed_node(name)));
            }
            if ready.len() == 0 {
                let (tags, batch): (Vec<_>, Vec<_>) = names.by_ref().take(NEIGHBOURS_AHEAD).unzip();
                let answers = parallel::map(&batch, NEIGHBOURS_AT_ONCE, |name| {
                    self.listed_node(name)
                        .inspect(|(node, _)| node.iter().for_each(|node| self.read_ahead(node)))
                });
                ready = tags.into_iter().zip(answers).collect::<Vec<_>>().into_iter();
            }
            ready.next()
        })
    }

    /// Has the cache learn what is in a small archive. Any failure will come up again when it counts.
    fn read_ahead(&self, node: &Node) {
        let is_due = matches!(&node.role, Role::Archive(archive) if node.entry.stat.size <= READ_WHOLE && !archive.is_indexed());
        if is_due
            && let Ok(Some(inside)) = Opening::of(self.view, &self.folder.scope, node)
            && let Ok((names, _)) = inside.names(Cookie::START)
        {
            names.iter().for_each(|name| drop(inside.listed_node(name)));
        }
    }

    fn present(&self, entry: Entry) -> Result<Node> {
        let is_wrapped = entry.is_beside_its_fork()
            || self.wrapped.as_ref().is_some_and(|wrapped| wrapped.name == entry.name);
        match &entry.body {
            _ if matches!(entry.pairing, Pairing::NamedFork) => {
                Ok(Node::named_fork(Arc::new(entry)))
            }
            Body::File(_)
                if self.view.layout.has_fork_folders && entry.resource.is_some() && !is_wrapped =>
            {
                Ok(Node::forks(entry))
            }
            Body::Folder(inside) => {
                let folder = self.folder.enter(&entry.recorded().name, inside.clone())?;
                Ok(Node::folder(entry, folder))
            }
            _ => open(self.view, &self.folder, entry),
        }
    }
}

/// The node for an entry's data fork alone: a folder if it is an archive, or else a file.
pub fn open(view: &View, folder: &Folder, mut entry: Entry) -> Result<Node> {
    let scope = &folder.scope;
    let Some(content) = entry.data().cloned() else {
        return Ok(Node::simple(entry));
    };
    let (identity, freshness) = scope.opener.identify(&entry)?;
    entry.rests_on(freshness);
    let may_open = entry.level < view.depth;
    let format = match identity {
        Identity::Archive(format) => format,
        Identity::Plain => return Node::file(entry),
        Identity::Unopenable(problem) => {
            // An empty data fork beside a resource fork is no failed download, and nor is a sidecar
            // that borrows an archive's name.
            let is_all_resource = entry.resource.is_some() && content.len()? == 0;
            if may_open && !is_all_resource && !readers::holds_sidecars(folder) {
                content.report(&scope.opener.store, &problem);
                entry.problems.push(problem);
            }
            return Node::file(entry);
        }
    };

    let archive = OpenArchive::new(&scope.opener, &entry, &content, format);
    let lent = match &entry.pairing {
        Pairing::LoneHeader { data } => data.as_ref().map(|data| data.stat.access),
        _ => None,
    };
    let described = if *format == APPLE_DOUBLE { archive.wrapped_file()? } else { None };
    let is_bare_header =
        lent.is_none() && described.as_ref().is_some_and(|file| file.resource.is_none());
    if may_open && !is_bare_header {
        entry.stat.access =
            lent.map_or(entry.stat.access, |lent| entry.stat.access.for_member().and(lent));
        return Ok(Node::archive(entry, archive));
    }

    // Someone who asks for less than the default depth wants the archives below it as files.
    if !is_bare_header && view.depth >= DEFAULT_DEPTH {
        let problem = problem!(
            "It is an archive nested past the limit of {} levels; --depth raises that.",
            view.depth
        );
        content.report(&scope.opener.store, &problem);
        entry.problems.push(problem);
    }
    if let Some(described) = described {
        // The header's lock is not its own, but one that an archive gave it is.
        if entry.attributes.as_ref().is_some_and(|own| own.is_locked()) {
            entry.stat.access = entry.stat.access.locked();
        }
        entry.attributes = described.attributes;
        entry.pairing = Pairing::LoneHeader { data: None };
        entry.problems.extend_from_slice(&archive.index()?.problems);
    }
    Node::file(entry)
}

/// Whether applefs has nothing to say about it.
fn passes_through(node: &Node) -> bool {
    !node.is_folder()
        && matches!(node.entry.pairing, Pairing::None)
        && node.entry.problems.is_empty()
}

fn retrying<T>(attempt: impl Fn() -> Result<T>) -> Result<T> {
    (1..ATTEMPTS).fold(attempt(), |outcome, _| match outcome {
        Err(Error::Changed) => attempt(),
        settled => settled,
    })
}
