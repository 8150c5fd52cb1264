//! Decides whether a data fork is an archive, and opens it if so.

use std::io::ErrorKind;
use std::sync::Arc;

use super::dir::Opened;
use super::entry::{Body, Entry, Pairing};
use super::folder::Folder;
use super::node::{Contents, Node};
use super::{Lifetime, Tree};
use crate::base::bytes::ReadAt;
use crate::base::cache::Cached;
use crate::base::error::{Error, Result, problem, split_damage};
use crate::base::fingerprint::Fingerprint;
use crate::base::limits::{DEFAULT_DEPTH, GIB, MAX_COMPRESSED_ARCHIVE};
use crate::content::Content;
use crate::format::{self, Candidate, HEAD_LEN, Identity};

impl Cached for Identity {
    fn weight(&self) -> usize {
        48 + if let Self::Unopenable(problem) = self { problem.as_str().len() } else { 0 }
    }
}

impl Tree {
    pub(super) fn candidate<'a>(&self, bytes: &'a dyn ReadAt, name: &'a [u8]) -> Candidate<'a> {
        Candidate { bytes, name, encoding: self.view.encoding }
    }

    /// What `content`, the data fork of `entry`, is, and how long that answer holds.
    pub(super) fn identify(
        &self,
        entry: &Entry,
        content: &Content,
    ) -> Result<(Identity, Lifetime)> {
        let examine = || self.examine(content, &entry.name);
        let name = Fingerprint::of(&entry.name);
        let identity = match content.identity_memo().map(|memo| (memo, memo.get())) {
            Some((_, Some((known_name, known)))) if *known_name == name => Ok(known.clone()),
            Some((memo, None)) => examine().inspect(|found| drop(memo.set((name, found.clone())))),
            _ => {
                let key = content.key().with("identity").with_number(name.0);
                self.store.cache.get_or_load(key, examine).map(Arc::unwrap_or_clone)
            }
        };
        match identity {
            Ok(identity) => Ok((identity, entry.lifetime)),
            Err(Error::Io(error)) if error.kind() == ErrorKind::PermissionDenied => {
                Ok((Identity::Plain, entry.lifetime))
            }
            Err(error @ Error::Io(_)) => {
                Ok((Identity::Unopenable(problem!("It cannot be read: {error}.")), Lifetime::Brief))
            }
            Err(error) => Err(error),
        }
    }

    fn examine(&self, content: &Content, name: &[u8]) -> Result<Identity> {
        let store = &self.store;
        // A damaged fork stays a file, which says so for itself.
        if !store.salvage && content.listing_problem(store)?.is_some() {
            return Ok(Identity::Plain);
        }
        let Ok(head) = split_damage(content.peek(store, HEAD_LEN))? else {
            return Ok(Identity::Plain);
        };
        let reader = content.reader(store)?;
        let candidate = self.candidate(&reader, name);
        let identity = if reader.len() > MAX_COMPRESSED_ARCHIVE && content.is_encoded() {
            let limit = MAX_COMPRESSED_ARCHIVE / GIB;
            match self.view.formats().suspect(&head, &candidate) {
                true => Identity::Unopenable(problem!(
                    "It is not opened, being compressed and over the limit of {limit} GiB."
                )),
                false => Identity::Plain,
            }
        } else {
            self.view.formats().identify(&head, &candidate)?
        };
        if !store.salvage && identity != Identity::Plain && content.problem(store, 0)?.is_some() {
            return Ok(Identity::Plain);
        }
        if let Identity::Unopenable(problem) = &identity {
            content.report(store, problem);
        }
        Ok(identity)
    }

    /// The node for an entry's data fork alone: a folder if it is an archive, or else a file.
    pub(super) fn open(&self, mut entry: Entry) -> Result<Node> {
        let Some(content) = entry.data().cloned() else {
            return Ok(Node::simple(entry));
        };
        let (identity, lifetime) = self.identify(&entry, &content)?;
        entry.shorten_life(lifetime);
        let may_open = entry.level < self.view.depth;
        match identity {
            Identity::Plain => {}
            Identity::Unopenable(problem) => entry.problems.extend(may_open.then_some(problem)),
            Identity::Archive(format)
                if format.is_wrapper && (may_open || format == &format::APPLE_DOUBLE) =>
            {
                return self.open_wrapper(Opened::new(&entry, &content, format), entry);
            }
            Identity::Archive(format) if may_open => {
                let opened = Opened::new(&entry, &content, format);
                return Ok(Node::archive(entry, opened.clone(), Contents::Archive(opened)));
            }
            Identity::Archive(_) => self.note_depth_limit(&mut entry, &content),
        }
        Node::file(&self.store, entry)
    }

    /// Someone who asks for less than the default depth wants the archives below it as files.
    fn note_depth_limit(&self, entry: &mut Entry, content: &Content) {
        if self.view.depth >= DEFAULT_DEPTH {
            let problem = problem!(
                "It is an archive nested past the limit of {} levels; --depth raises that.",
                self.view.depth
            );
            content.report(&self.store, &problem);
            entry.problems.push(problem);
        }
    }

    fn open_wrapper(&self, opened: Arc<Opened>, mut entry: Entry) -> Result<Node> {
        let (inner, index) = opened.only_member(self)?;
        let Some(mut inner) = inner else {
            entry.problems.extend_from_slice(index.own_problems());
            return Node::file(&self.store, entry);
        };
        let is_bare_header = opened.format == &format::APPLE_DOUBLE
            && inner.resource.is_none()
            && entry.linked_data.is_none();
        if is_bare_header || entry.level >= self.view.depth {
            if !is_bare_header {
                self.note_depth_limit(&mut entry, &opened.content);
            }
            // The header's lock is not its own, but one that an archive gave it is.
            if entry.attributes.as_ref().is_some_and(|own| own.is_locked()) {
                entry.stat.access = entry.stat.access.locked();
            }
            entry.attributes = inner.attributes;
            entry.pairing = Pairing::LoneHeader;
            entry.problems.extend_from_slice(index.own_problems());
            return Node::file(&self.store, entry);
        }
        if let Some(linked) = entry.linked_data.take() {
            inner.body = linked.body.clone();
            inner.stat.access = inner.stat.access.and(linked.stat.access);
            entry.stat.access = inner.stat.access;
        }
        Ok(Node::archive(entry, opened, Contents::One(Arc::new(inner))))
    }

    /// The node for a folder's entry, in `parent`.
    pub(super) fn open_in(&self, parent: &Arc<Folder>, entry: Entry) -> Result<Node> {
        match &entry.body {
            Body::Folder(dir) => {
                let folder = parent.enter(self, &entry.name, dir.clone())?;
                Ok(Node::folder(entry, folder))
            }
            _ => self.open(entry),
        }
    }
}
