//! The names of views, and their places in a listing.
//!
//! A view's name depends on its file's and on which names are taken, and never on another view or
//! on what the layout calls the file. So it is found without listing its folder.

use std::ops::ControlFlow;

use super::extras::without_attributes;
use super::node::{Naming, Node, Role};
use super::opening::{Answer, Opening};
use super::readable::{Kind, Shown, message_in, views_of};
use crate::base::error::Result;
use crate::base::limits::NAME_MAX;
use crate::catalogue::Cookie;
use crate::catalogue::member_names::Pattern;
use crate::source::{Freshness, Purpose};

/// Each name in a listing has this many cookies: its own, and one for each kind of view.
const STRIDE: u64 = 1 + Kind::COUNT as u64;

const MESSAGE: &[u8] = b"message";

pub type Offer<'a> = dyn FnMut(Cookie, &[u8], Answer) -> ControlFlow<()> + 'a;

/// The cookie of a name, or of a view of it, in a listing that has views.
pub fn spread(name: Cookie, view: Option<Kind>) -> Cookie {
    Cookie(name.0 * STRIDE + view.map_or(0, |kind| 1 + u64::from(kind.place())))
}

/// Where to go on from among the names, so that the views after `cookie` are not missed.
pub fn resumed(cookie: Cookie) -> Cookie {
    Cookie((cookie.0 / STRIDE).saturating_sub(1))
}

/// The views in a folder of entries.
pub struct Views<'a> {
    pub parent: &'a Node,
    pub opening: &'a Opening<'a>,
    /// Whether something other than a view has a name.
    pub is_taken: &'a dyn Fn(&[u8]) -> Result<bool>,
}

impl Views<'_> {
    /// For a name that is not taken.
    pub fn lookup(&self, name: &[u8]) -> Result<Option<Node>> {
        match self.lookup_beside_file(name)? {
            None if name.starts_with(MESSAGE) => {
                Ok(self.message()?.filter(|(own, _)| own == name).map(|(_, view)| view))
            }
            found => Ok(found),
        }
    }

    /// `message.txt`, which yields to the views of files too.
    pub fn message(&self) -> Result<Option<(Vec<u8>, Node)>> {
        let folder = &self.opening.folder;
        let Some(content) = message_in(&folder.scope.opener.store, &*folder.catalogue)? else {
            return Ok(None);
        };
        let view = Node::bytes(&without_attributes(self.parent), content)?.into_view();
        let pattern =
            Pattern { prefix: b"", name: MESSAGE, suffix: Kind::TEXT.suffix().as_bytes() };
        for name in (0..).map(|number| pattern.numbered(number)) {
            if !(self.is_taken)(&name)? && self.lookup_beside_file(&name)?.is_none() {
                return Ok(Some((name, view)));
            }
        }
        Ok(None)
    }

    fn lookup_beside_file(&self, name: &[u8]) -> Result<Option<Node>> {
        let Some((stem, kind)) = Kind::split(name) else { return Ok(None) };
        for owner in [Some(stem), unnumbered(stem)].into_iter().flatten() {
            if let Some(file) = self.opening.node(owner, Purpose::Visit)?.0
                && let Some((_, view)) = self.of(&file).0.into_iter().find(|(own, _)| *own == kind)
                && let Some((own_name, naming)) = self.name(owner, kind)?
                && own_name == name
            {
                return Ok(Some(view.named(naming)));
            }
        }
        Ok(None)
    }

    /// Offers the views of `file`, which is listed with `cookie`.
    pub fn list(
        &self,
        cookie: Cookie,
        file: &Node,
        offer: &mut Offer<'_>,
    ) -> Result<ControlFlow<()>> {
        let (views, freshness) = self.of(file);
        let _ = offer(cookie, b"", (None, freshness));
        for (kind, view) in views {
            if let Some((name, naming)) = self.name(file.entry_name(), kind)?
                && offer(spread(cookie, Some(kind)), &name, (Some(view.named(naming)), freshness))
                    .is_break()
            {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// A file that cannot be read just now has none, and says why for itself.
    fn of(&self, file: &Node) -> (Vec<(Kind, Node)>, Freshness) {
        self.try_of(file)
            .map_or((Vec::new(), Freshness::brief()), |views| (views, file.freshness()))
    }

    fn try_of(&self, file: &Node) -> Result<Vec<(Kind, Node)>> {
        let is_archive = matches!(file.role, Role::Archive(_));
        let is_plain = matches!(file.role, Role::Itself) && !file.entry.is_lone_header();
        if !is_archive && !is_plain {
            return Ok(Vec::new());
        }
        let node = |(kind, shown)| {
            let view = match shown {
                Shown::File(content) => Node::bytes(&file.entry, content)?.into_view(),
                Shown::Folder(folder) => Node::resources(&file.entry, folder),
            };
            Ok((kind, view.resting_on(file.freshness())))
        };
        let opener = &self.opening.folder.scope.opener;
        views_of(opener, &file.entry, is_archive)?.into_iter().map(node).collect()
    }

    /// The first of `NAME.txt`, `NAME (1).txt` and so on that is free, if that is short enough. A
    /// number that would make the name of another entry's view is passed over.
    fn name(&self, owner: &[u8], kind: Kind) -> Result<Option<(Vec<u8>, Naming)>> {
        let mut stem = owner.to_vec();
        for number in 1.. {
            let name = [&stem, kind.suffix().as_bytes()].concat();
            if name.len() > NAME_MAX {
                break;
            }
            let is_numbered = stem != owner;
            let is_anothers = is_numbered && self.opening.has_entry(&stem)?;
            if !is_anothers && !(self.is_taken)(&name)? {
                let naming = if is_numbered { Naming::Planned } else { Naming::Derived };
                return Ok(Some((name, naming)));
            }
            stem = [owner, format!(" ({number})").as_bytes()].concat();
        }
        Ok(None)
    }
}

/// `NAME`, given `NAME (2)`.
fn unnumbered(stem: &[u8]) -> Option<&[u8]> {
    Some(&stem[..memchr::memmem::rfind(stem.strip_suffix(b")")?, b" (")?])
}
