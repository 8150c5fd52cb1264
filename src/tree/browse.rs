//! Looking up a name in a folder node, and listing one.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::dir::Snapshot;
use super::entry::{Entry, Pairing};
use super::folder::Folder;
use super::layout::{Piece, Plan, Planner};
use super::names::{Names, Order};
use super::node::{Contents, Node, Role};
use super::{Layout, Lifetime, Tree, pairing};
use crate::base::error::{Error, Result};
use crate::base::fingerprint::Fingerprint;

/// How often to look again at a file that is replaced while it is being examined.
const ATTEMPTS: usize = 4;

/// A place in a listing, to go on from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cookie(pub u64);

impl Cookie {
    pub const START: Self = Self(0);
    /// Above every name's, and still far from overflowing an `off_t`.
    const EXTRAS: Self = Self(1 << 62);

    pub(super) fn counted(index: usize) -> Self {
        Self(index as u64 + 1)
    }

    /// How many names come up to and including this one, where they are counted.
    pub(super) fn count(self) -> usize {
        usize::try_from(self.0).unwrap_or(usize::MAX)
    }

    pub(super) fn hashed(hash: Fingerprint) -> Self {
        Self((hash.0 >> 2).max(1))
    }
}

pub struct Listed<'a> {
    pub cookie: Cookie,
    pub name: &'a [u8],
    pub node: Node,
}

/// A node or its absence, and how long that answer holds.
type Answer = (Option<Node>, Lifetime);

/// [`Contents`], ready to be asked.
enum Entries {
    Many(Arc<Folder>),
    One(Arc<Entry>),
}

impl Tree {
    pub fn lookup(&self, parent: &Node, name: &[u8]) -> Result<Option<Node>> {
        let found = match self.entries(parent)? {
            Some(entries) if self.is_planned(parent) => {
                self.lookup_planned(parent, &entries, name)?
            }
            Some(entries) => self.child(parent, self.entry_node(&entries, name)?)?.0,
            None => None,
        };
        let found = found.map_or_else(|| self.lookup_extra(parent, name), |node| Ok(Some(node)))?;
        Ok(found.map(|node| inherit(parent, node)))
    }

    /// What the entry called `name` becomes, even if the view leaves it out or renames it.
    pub fn lookup_even_hidden(&self, parent: &Node, name: &[u8]) -> Result<Option<Node>> {
        match self.entries(parent)? {
            Some(Entries::Many(folder)) => retrying(|| {
                pairing::find(self, &folder, name)?
                    .entry
                    .map(|entry| self.present(&folder, entry))
                    .transpose()
            }),
            Some(one) => Ok(self.entry_node(&one, name)?.0),
            None => Ok(None),
        }
    }

    /// Calls `visit` with what is listed after `cookie`, and tells how long all that holds.
    pub fn list(
        &self,
        parent: &Node,
        cookie: Cookie,
        mut visit: impl FnMut(Listed<'_>) -> ControlFlow<()>,
    ) -> Result<Lifetime> {
        let mut lifetime = parent.lifetime;
        let mut offer = |cookie, name: &[u8], (node, own_lifetime): Answer| {
            lifetime = lifetime.min(own_lifetime);
            node.is_some_and(|node| {
                visit(Listed { cookie, name, node: inherit(parent, node) }).is_break()
            })
        };
        'listing: {
            match self.entries(parent)?.filter(|_| cookie < Cookie::EXTRAS) {
                Some(entries) if self.is_planned(parent) => {
                    let (plan, plan_lifetime) = self.plan(&entries, cookie)?;
                    offer(cookie, b"", (None, plan_lifetime));
                    for (cookie, place) in plan.names.after(cookie) {
                        let (node, own_lifetime) =
                            self.piece(parent, &entries, &plan.pieces[place])?;
                        let node = node.map(|node| node.living_at_most(plan_lifetime));
                        if offer(cookie, plan.names.get(place), (node, own_lifetime)) {
                            break 'listing;
                        }
                    }
                }
                Some(entries) => {
                    let (names, names_lifetime) = self.names(&entries, cookie)?;
                    offer(cookie, b"", (None, names_lifetime));
                    for (cookie, place) in names.after(cookie) {
                        if offer(
                            cookie,
                            names.get(place),
                            self.child(parent, self.listed_node(&entries, names.get(place))?)?,
                        ) {
                            break 'listing;
                        }
                    }
                }
                None => {}
            }
            for (index, (name, node)) in self.listed_extras(parent)?.into_iter().enumerate() {
                let own = Cookie(Cookie::EXTRAS.0 + index as u64);
                if own > cookie && offer(own, &name, (Some(node), Lifetime::UntilChanged)) {
                    break;
                }
            }
        }
        Ok(lifetime)
    }

    /// Everything that a folder lists.
    pub fn children(&self, parent: &Node) -> Result<Vec<(Vec<u8>, Node)>> {
        let mut children = Vec::new();
        self.list(parent, Cookie::START, |listed| {
            children.push((listed.name.to_vec(), listed.node));
            ControlFlow::Continue(())
        })?;
        Ok(children)
    }

    fn entries(&self, parent: &Node) -> Result<Option<Entries>> {
        let contents = match &parent.role {
            Role::Folder(folder) => return Ok(Some(Entries::Many(folder.clone()))),
            Role::Forks(inner) => return Ok(Some(Entries::One(inner.clone()))),
            Role::Archive(_, contents) | Role::Sidecars(_, contents) => contents,
            Role::Itself | Role::Bytes(_) | Role::NamedFork => return Ok(None),
        };
        Ok(Some(match contents {
            Contents::Folder(folder) => Entries::Many(folder.clone()),
            Contents::Archive(opened) => Entries::Many(Folder::top(self, opened.top())?),
            Contents::One(entry) => Entries::One(entry.clone()),
        }))
    }

    fn names(&self, entries: &Entries, cookie: Cookie) -> Result<(Arc<Names>, Lifetime)> {
        match entries {
            Entries::Many(folder) => folder.dir.names(self, cookie),
            Entries::One(entry) => {
                let mut names = Names::default();
                names.push(&entry.name);
                Ok((Arc::new(names.sealed(Order::AsGiven)), entry.lifetime))
            }
        }
    }

    /// What `parent` shows for an entry's node: the node itself, unless it holds sidecars.
    fn child(&self, parent: &Node, (node, lifetime): Answer) -> Result<Answer> {
        match (&parent.role, node) {
            (Role::Sidecars(sidecar, _), Some(node)) => {
                Ok((node.sidecar(&self.store, *sidecar)?, lifetime))
            }
            (_, node) => Ok((node, lifetime)),
        }
    }

    fn entry_node(&self, entries: &Entries, name: &[u8]) -> Result<Answer> {
        let folder = match entries {
            Entries::Many(folder) => folder,
            Entries::One(entry) => {
                let node =
                    (entry.name == name).then(|| self.open(Entry::clone(entry))).transpose()?;
                return Ok((node, entry.lifetime));
            }
        };
        retrying(|| {
            let paired = pairing::find(self, folder, name)?;
            let node = paired
                .entry
                .filter(|_| !paired.is_hidden)
                .map(|entry| self.present(folder, entry))
                .transpose()?;
            let lifetime = node.as_ref().map_or(paired.lifetime, Node::lifetime);
            Ok((node.filter(|node| !self.view.archives_only || !passes_through(node)), lifetime))
        })
    }

    /// For a name from a listing, where one file of SOURCE that fails must not fail the rest.
    fn listed_node(&self, entries: &Entries, name: &[u8]) -> Result<Answer> {
        match (self.entry_node(entries, name), entries) {
            (Err(error), Entries::Many(folder)) if folder.dir.as_source().is_some() => {
                let stand_in =
                    Node::file(&self.store, Entry::unexaminable(name, &folder.dir, &error))?;
                Ok((Some(stand_in), Lifetime::Brief))
            }
            (answer, _) => answer,
        }
    }

    fn present(&self, folder: &Arc<Folder>, entry: Entry) -> Result<Node> {
        if self.view.layout == Layout::NamedFork
            && entry.resource.is_some()
            && entry.data().is_some()
        {
            return Ok(Node::forks(entry));
        }
        self.open_in(folder, entry)
    }

    fn is_planned(&self, parent: &Node) -> bool {
        self.view.layout != Layout::NamedFork && !matches!(parent.role, Role::Sidecars(..))
    }

    fn lookup_planned(
        &self,
        parent: &Node,
        entries: &Entries,
        name: &[u8],
    ) -> Result<Option<Node>> {
        // Only a generated name needs a plan, and so a look at the rest of a folder in SOURCE.
        if matches!(entries, Entries::Many(folder) if folder.dir.as_source().is_some()) {
            let layout = self.view.layout;
            let own = self.entry_node(entries, name)?.0.filter(|node| node.keeps_name_in(layout));
            if own.is_some() || !layout.may_generate(name) {
                return Ok(own);
            }
        }
        let (plan, lifetime) = self.plan(entries, Cookie::START)?;
        let Some(place) = plan.names.place_of(name) else {
            return Ok(None);
        };
        Ok(self
            .piece(parent, entries, &plan.pieces[place])?
            .0
            .map(|node| node.living_at_most(lifetime)))
    }

    fn plan(&self, entries: &Entries, cookie: Cookie) -> Result<(Arc<Plan>, Lifetime)> {
        let Entries::Many(folder) = entries else {
            return Ok((
                Arc::new(self.make_plan(entries, Order::AsGiven)?),
                Lifetime::UntilChanged,
            ));
        };
        let (key, stamp) = (folder.dir.key().with("plan"), folder.stamp());
        if let Some(snapshot) = self.store.cache.get::<Snapshot<Plan>>(key)
            && let Some(lifetime) = snapshot.lifetime_for(stamp, cookie)
        {
            return Ok((snapshot.value.clone(), lifetime.min(snapshot.value.lifetime)));
        }
        let is_in_source = folder.dir.as_source().is_some();
        let mut plan =
            self.make_plan(entries, if is_in_source { Order::Stable } else { Order::AsGiven })?;
        // An archive's plan is filed under its version, and so cannot go out of date.
        if !is_in_source || !self.source.is_live() {
            plan.lifetime = Lifetime::UntilChanged;
        }
        let (weight, lifetime) = (plan.weight(), plan.lifetime);
        let snapshot = Snapshot::new(plan, weight, stamp, lifetime);
        self.store.cache.insert(key, snapshot.clone());
        Ok((snapshot.value.clone(), lifetime))
    }

    fn make_plan(&self, entries: &Entries, order: Order) -> Result<Plan> {
        let (names, mut lifetime) = self.names(entries, Cookie::START)?;
        let mut planner = Planner::new(self.view.layout);
        for name in names.iter() {
            let (node, own_lifetime) = self.listed_node(entries, name)?;
            lifetime = lifetime.min(own_lifetime);
            node.inspect(|node| planner.add(node));
        }
        Ok(planner.finish(order, lifetime))
    }

    fn piece(&self, parent: &Node, entries: &Entries, piece: &Piece) -> Result<Answer> {
        match piece {
            Piece::Main(name) => self.listed_node(entries, name),
            Piece::Beside(name, sidecar) => {
                let (node, lifetime) = self.listed_node(entries, name)?;
                Ok((node.map_or(Ok(None), |node| node.sidecar(&self.store, *sidecar))?, lifetime))
            }
            Piece::Folder(sidecar) => {
                let contents = match entries {
                    Entries::Many(folder) => Contents::Folder(folder.clone()),
                    Entries::One(entry) => Contents::One(entry.clone()),
                };
                let node = Node::new(
                    parent.entry.clone(),
                    Role::Sidecars(*sidecar, contents),
                    parent.stat().as_folder(),
                );
                Ok((Some(node), parent.lifetime))
            }
        }
    }
}

/// What is in a folder of SOURCE has a lifetime of its own. All else goes with its parent.
fn inherit(parent: &Node, node: Node) -> Node {
    match &parent.role {
        Role::Folder(folder) if folder.dir.as_source().is_some() => node,
        _ => node.living_at_most(parent.lifetime),
    }
}

/// Whether it is a file of SOURCE that applefs has nothing to say about.
fn passes_through(node: &Node) -> bool {
    let entry = &node.entry;
    entry.is_in_source()
        && !node.is_folder()
        && entry.pairing == Pairing::None
        && entry.problems.is_empty()
}

fn retrying<T>(attempt: impl Fn() -> Result<T>) -> Result<T> {
    (1..ATTEMPTS).fold(attempt(), |outcome, _| match outcome {
        Err(Error::Changed) => attempt(),
        settled => settled,
    })
}
