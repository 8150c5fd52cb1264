//! Goes through a folder and all below it on every core, and still in the order of its listing.
//!
//! A command does the slow part of its work in [`Visitor::prepare`], on any thread and ahead of
//! time. All that anyone can see, it does as [`Children::for_each`] hands it each [`Visit`].

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustix::process::{Resource, getrlimit};

use super::locate::child_path;
use crate::base::ahead::{self, Followers, Ticket};
use crate::base::failure::{At, Failure};
use crate::base::limits::KIB;
use crate::base::parallel::cores;
use crate::content::Content;
use crate::tree::{Node, Portion, Tree};

/// More would push each other's archives out of the cache.
const MAX_THREADS: usize = 8;
/// Work that is done ahead keeps files open.
const MIN_OPEN_FILES: u64 = 768;
/// A batch with more to expand than this is shared out.
const MAX_BATCH_SIZE: u64 = 128 * KIB;

pub trait Visitor: Sync {
    /// What a folder passes on to its children.
    type Setting: Send + Sync;
    type Prepared: Send;

    /// Whether a folder of SOURCE is gone through by name, and not as it is listed.
    const SORTS_SOURCE: bool;
    /// How many small members one job may take.
    const BATCH_LEN: usize;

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

/// Waits for what a ticket stands for.
pub type Turnstile<'a, P> = dyn FnMut(Ticket) -> Children<P> + 'a;

/// What is in a folder, or a stretch of that.
pub struct Children<P>(Vec<Step<P>>);

enum Step<P> {
    Visit(Box<Visit<P>>),
    Queued(Ticket),
    Unlisted(Failure),
}

impl<P> Children<P> {
    /// Stops at the first failure of `visit`. The inner result is that of listing the folder.
    pub fn for_each<E>(
        self,
        turnstile: &mut Turnstile<'_, P>,
        mut visit: impl FnMut(Visit<P>, &mut Turnstile<'_, P>) -> Result<(), E>,
    ) -> Result<Result<(), Failure>, E> {
        let (mut steps, mut listed) = (self.0, Ok(()));
        steps.reverse();
        while let Some(step) = steps.pop() {
            match step {
                Step::Visit(each) => visit(*each, turnstile)?,
                Step::Queued(ticket) => steps.extend(turnstile(ticket).0.into_iter().rev()),
                Step::Unlisted(failure) => listed = listed.and(Err(failure)),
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
    if may_overlap { cores().min(MAX_THREADS) } else { 1 }
}

pub struct Walk<'a, V> {
    pub tree: &'a Tree,
    pub visitor: &'a V,
    pub width: usize,
}

enum Job<S> {
    Child(Box<Child>, Arc<S>),
    /// Listing tells what each member is, which for some methods is most of expanding it.
    Batch(Arc<Listing<S>>, Range<usize>),
}

struct Listing<S> {
    folder: Node,
    path: PathBuf,
    portions: Vec<Portion>,
    setting: Arc<S>,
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

    fn work(&self, job: Job<V::Setting>, jobs: &mut Jobs<V>) -> Children<V::Prepared> {
        match job {
            Job::Child(child, setting) => Children(vec![self.visit(*child, &setting, jobs)]),
            Job::Batch(listing, places) => self.work_through(&listing, places, jobs),
        }
    }

    fn work_through(
        &self,
        listing: &Arc<Listing<V::Setting>>,
        mut places: Range<usize>,
        jobs: &mut Jobs<V>,
    ) -> Children<V::Prepared> {
        let Listing { folder, path, portions, setting } = &**listing;
        let (mut steps, mut size) = (Vec::new(), 0_u64);
        while size <= MAX_BATCH_SIZE
            && let Some(place) = places.next()
        {
            let listed = self.tree.portion(folder, &portions[place]).at(path);
            let listed = listed.map_err(|failure| steps.push(Step::Unlisted(failure)));
            for child in Child::all(path, listed.unwrap_or_default()) {
                // The rest would have to wait for it.
                let is_in_the_way = !places.is_empty() && {
                    size = size.saturating_add(size_of_forks(&child.node));
                    size > MAX_BATCH_SIZE
                };
                steps.push(if is_in_the_way {
                    Step::Queued(jobs.add(Job::Child(Box::new(child), setting.clone())))
                } else {
                    self.visit(child, setting, jobs)
                });
            }
        }
        let alone = |place| Step::Queued(jobs.add(Job::Batch(listing.clone(), place..place + 1)));
        steps.extend(places.map(alone));
        Children(steps)
    }

    fn visit(&self, child: Child, setting: &V::Setting, jobs: &mut Jobs<V>) -> Step<V::Prepared> {
        let (prepared, inner) = self.visitor.prepare(&child, setting);
        let children = match inner {
            Some(inner) => self.children_of(&child.node, &child.path, inner, jobs),
            None => Children(Vec::new()),
        };
        Step::Visit(Box::new(Visit { child, prepared, children }))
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
                let forks = Child::all(path, self.tree.children(folder).at(path)?).into_iter();
                return Ok(Children(forks.map(|fork| self.visit(fork, &setting, jobs)).collect()));
            }
            if let Some(portions) = self.tree.portions(folder).at(path)? {
                let (folder, path, setting) = (folder.clone(), path.to_owned(), Arc::new(setting));
                return Ok(Self::queue_batches(Listing { folder, path, portions, setting }, jobs));
            }
            let mut children = Child::all(path, self.tree.children(folder).at(path)?);
            if V::SORTS_SOURCE && folder.source_folder().is_some() {
                children.sort_by(|first, second| first.name.cmp(&second.name));
            }
            Ok(Self::queue(children, setting, jobs))
        };
        list().unwrap_or_else(|failure| Children(vec![Step::Unlisted(failure)]))
    }

    fn queue(
        children: Vec<Child>,
        setting: V::Setting,
        jobs: &mut Jobs<V>,
    ) -> Children<V::Prepared> {
        let shared = Arc::new(setting);
        let add = |child| Step::Queued(jobs.add(Job::Child(Box::new(child), shared.clone())));
        Children(children.into_iter().map(add).collect())
    }

    fn queue_batches(listing: Listing<V::Setting>, jobs: &mut Jobs<V>) -> Children<V::Prepared> {
        let (len, shared) = (listing.portions.len(), Arc::new(listing));
        let batches =
            (0..len).step_by(V::BATCH_LEN).map(|start| start..len.min(start + V::BATCH_LEN));
        Children(
            batches
                .map(|places| Step::Queued(jobs.add(Job::Batch(shared.clone(), places))))
                .collect(),
        )
    }
}

/// As far as that is known without expanding them. An archive counts as large, since it is verified
/// as a whole.
fn size_of_forks(node: &Node) -> u64 {
    if node.format().is_some() {
        return u64::MAX;
    }
    let forks = node.forks_of_file().unwrap_or_default().into_iter().flatten();
    let len = |fork: Content| if fork.is_unmeasured() { u64::MAX } else { fork.len().unwrap_or(0) };
    forks.map(len).fold(0, u64::saturating_add)
}
