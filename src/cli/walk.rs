//! Goes through a folder and all below it on every core, and still in the order of its listing.
//!
//! A command does the slow part of its work in [`Visitor::prepare`], on any thread and ahead of
//! time. All that anyone can see, it does as [`Children::for_each`] hands it each [`Visit`].

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;

use rustix::process::{Resource, getrlimit};

use super::locate::child_path;
use crate::base::ahead::{self, Followers, Ticket};
use crate::base::failure::{At, Failure};
use crate::tree::{Node, Portion, Tree};

/// More would push each other's archives out of the cache.
const MAX_THREADS: usize = 8;
/// Work that is done ahead keeps files open.
const MIN_OPEN_FILES: u64 = 768;

pub trait Visitor: Sync {
    /// What a folder passes on to its children.
    type Setting: Send + Sync;
    type Prepared: Send;

    /// Whether a folder of SOURCE is gone through by name, and not as it is listed.
    const SORTS_SOURCE: bool;

    /// Gives a setting too if the node's children are to be visited.
    fn prepare(
        &self,
        child: &Child,
        setting: &Self::Setting,
    ) -> (Self::Prepared, Option<Self::Setting>);
}

pub struct Child {
    pub name: Vec<u8>,
    pub node: Node,
    pub path: PathBuf,
}

impl Child {
    /// What is listed in the folder at `path`.
    pub fn all(path: &Path, listed: Vec<(Vec<u8>, Node)>) -> Vec<Self> {
        let child = |(name, node): (Vec<u8>, _)| Self { path: child_path(path, &name), name, node };
        listed.into_iter().map(child).collect()
    }
}

pub struct Visit<P> {
    pub child: Child,
    pub prepared: P,
    pub children: Children<P>,
}

/// The visits for one portion of a listing.
type Visits<P> = Result<Vec<Visit<P>>, Failure>;

/// Waits for the visits that a ticket stands for.
pub type Turnstile<'a, P> = dyn FnMut(Ticket) -> Visits<P> + 'a;

pub enum Children<P> {
    Prepared(Visits<P>),
    Queued(Vec<Ticket>),
}

impl<P> Children<P> {
    /// Stops at the first failure of `visit`. The inner result is that of listing the folder.
    pub fn for_each<E>(
        self,
        turnstile: &mut Turnstile<'_, P>,
        mut visit: impl FnMut(Visit<P>, &mut Turnstile<'_, P>) -> Result<(), E>,
    ) -> Result<Result<(), Failure>, E> {
        let (mut prepared, mut tickets) = match self {
            Self::Prepared(visits) => (Some(visits), Vec::new().into_iter()),
            Self::Queued(tickets) => (None, tickets.into_iter()),
        };
        let mut listed = Ok(());
        while let Some(visits) = prepared.take().or_else(|| tickets.next().map(&mut *turnstile)) {
            match visits {
                Ok(visits) => visits.into_iter().try_for_each(|each| visit(each, turnstile))?,
                Err(failure) => listed = listed.and(Err(failure)),
            }
        }
        Ok(listed)
    }
}

/// How many threads a walk should have.
pub fn width() -> usize {
    let has_room = getrlimit(Resource::Nofile).current.is_none_or(|files| files >= MIN_OPEN_FILES);
    // The log is written as things are found, and should read in order too.
    let may_overlap = has_room && !log::log_enabled!(log::Level::Warn);
    let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
    if may_overlap { cores().min(MAX_THREADS) } else { 1 }
}

pub struct Walk<'a, V> {
    pub tree: &'a Tree,
    pub visitor: &'a V,
    pub width: usize,
}

enum Job<S> {
    Child(Child, Arc<S>),
    /// Listing tells what each member is, which for some methods is most of expanding it.
    Portion(Portion, Arc<(Node, PathBuf, S)>),
}

type Jobs<V> = Followers<Job<<V as Visitor>::Setting>>;

impl<V: Visitor> Walk<'_, V> {
    /// Hands `take` the children of `folder`, which is at `path`.
    pub fn inside<T>(
        &self,
        (folder, path): (&Node, &Path),
        setting: V::Setting,
        take: impl FnOnce(Children<V::Prepared>, &mut Turnstile<'_, V::Prepared>) -> T,
    ) -> T {
        let start = |jobs: &mut Jobs<V>| self.children_of(folder, path, setting, jobs);
        ahead::run(self.width, start, |job, jobs| self.work(job, jobs), take)
    }

    /// Hands `take` just these children.
    pub fn over<T>(
        &self,
        children: Vec<Child>,
        setting: V::Setting,
        take: impl FnOnce(Children<V::Prepared>, &mut Turnstile<'_, V::Prepared>) -> T,
    ) -> T {
        let start = |jobs: &mut Jobs<V>| Self::queue(children, setting, jobs);
        ahead::run(self.width, start, |job, jobs| self.work(job, jobs), take)
    }

    fn work(&self, job: Job<V::Setting>, jobs: &mut Jobs<V>) -> Visits<V::Prepared> {
        match job {
            Job::Child(child, setting) => Ok(vec![self.visit(child, &setting, jobs)]),
            Job::Portion(portion, folder) => {
                let (node, path, setting) = &*folder;
                let listed = self.tree.portion(node, &portion).at(path)?;
                Ok(self.visit_all(Child::all(path, listed), setting, jobs))
            }
        }
    }

    fn visit(&self, child: Child, setting: &V::Setting, jobs: &mut Jobs<V>) -> Visit<V::Prepared> {
        let (prepared, inner) = self.visitor.prepare(&child, setting);
        let children = match inner {
            Some(inner) => self.children_of(&child.node, &child.path, inner, jobs),
            None => Children::Queued(Vec::new()),
        };
        Visit { child, prepared, children }
    }

    fn visit_all(
        &self,
        children: Vec<Child>,
        setting: &V::Setting,
        jobs: &mut Jobs<V>,
    ) -> Vec<Visit<V::Prepared>> {
        children.into_iter().map(|child| self.visit(child, setting, jobs)).collect()
    }

    fn children_of(
        &self,
        folder: &Node,
        path: &Path,
        setting: V::Setting,
        jobs: &mut Jobs<V>,
    ) -> Children<V::Prepared> {
        let list = || {
            // A file's two forks may share a checksum, and then two threads would each expand both.
            if folder.is_forked_file() || folder.is_named_fork() {
                let forks = Child::all(path, self.tree.children(folder).at(path)?);
                return Ok(Children::Prepared(Ok(self.visit_all(forks, &setting, jobs))));
            }
            if let Some(portions) = self.tree.portions(folder).at(path)? {
                let shared = Arc::new((folder.clone(), path.to_owned(), setting));
                let add = |portion| jobs.add(Job::Portion(portion, shared.clone()));
                return Ok(Children::Queued(portions.into_iter().map(add).collect()));
            }
            let mut children = Child::all(path, self.tree.children(folder).at(path)?);
            if V::SORTS_SOURCE && folder.source_folder().is_some() {
                children.sort_by(|first, second| first.name.cmp(&second.name));
            }
            Ok(Self::queue(children, setting, jobs))
        };
        list().unwrap_or_else(|failure| Children::Prepared(Err(failure)))
    }

    fn queue(
        children: Vec<Child>,
        setting: V::Setting,
        jobs: &mut Jobs<V>,
    ) -> Children<V::Prepared> {
        let shared = Arc::new(setting);
        let add = |child| jobs.add(Job::Child(child, shared.clone()));
        Children::Queued(children.into_iter().map(add).collect())
    }
}
