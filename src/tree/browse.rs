//! Looking up a name in a folder node, and listing one.

use std::ops::ControlFlow;

use super::node::{Node, Role};
use super::opening::{Answer, Opening};
use super::views::{self, Offer, Views};
use super::{extras, plan, resources};
use crate::base::error::Result;
use crate::catalogue::Cookie;
use crate::source::{Freshness, Purpose};

pub struct Listed<'a> {
    pub cookie: Cookie,
    pub name: &'a [u8],
    pub node: Node,
}

/// A stretch of a listing that can be had without the rest.
pub enum Portion {
    /// What the entry with this name shows, and its views.
    Entry(Box<[u8]>),
    /// What applefs adds at the end.
    Extras,
}

/// A folder node, ready to be asked.
pub struct Browser<'a> {
    pub parent: &'a Node,
    /// Absent where it has no entries, and at most what applefs adds.
    pub opening: Option<Opening<'a>>,
    pub has_views: bool,
}

impl Browser<'_> {
    pub fn lookup(&self, name: &[u8]) -> Result<Option<Node>> {
        let found = match &self.parent.role {
            Role::Resources(folder) => resources::lookup(self.parent, folder, name)?,
            _ => match self.lookup_without_views(name)? {
                None => self.with_views(|views| views.lookup(name))?.flatten(),
                found => found,
            },
        };
        Ok(found.map(|node| self.inherit(node)))
    }

    fn lookup_without_views(&self, name: &[u8]) -> Result<Option<Node>> {
        let found = match &self.opening {
            Some(opening) if self.is_planned(opening) => plan::lookup(opening, self.parent, name)?,
            Some(opening) => self.child(opening.node(name, Purpose::Visit)?)?.0,
            None => None,
        };
        let extra = || extras::lookup(self.parent, self.opening.as_ref(), name);
        found.map_or_else(extra, |node| Ok(Some(node)))
    }

    /// Does `work` if this is a folder that has views.
    fn with_views<T>(&self, work: impl FnOnce(&Views<'_>) -> Result<T>) -> Result<Option<T>> {
        let is_taken = &|name: &[u8]| Ok(self.lookup_without_views(name)?.is_some());
        let opening =
            self.opening.as_ref().filter(|_| self.has_views && !self.parent.holds_sidecars());
        opening.map(|opening| work(&Views { parent: self.parent, opening, is_taken })).transpose()
    }

    /// The cookie that a name is listed with.
    fn spread(&self, name: Cookie) -> Cookie {
        if self.has_views { views::spread(name, None) } else { name }
    }

    /// Offers what a name shows, and then the views of `file`.
    fn offer_with_views(
        &self,
        (cookie, name, answer): (Cookie, &[u8], Answer),
        file: Option<Node>,
        offer: &mut Offer<'_>,
    ) -> Result<ControlFlow<()>> {
        let flow = offer(self.spread(cookie), name, answer);
        let Some(file) = file.filter(|_| flow.is_continue()) else { return Ok(flow) };
        Ok(self.with_views(|views| views.list(cookie, &file, offer))?.unwrap_or(flow))
    }

    /// Calls `visit` with what is listed past `after`, and tells how long all that holds.
    pub fn list(
        &self,
        after: Cookie,
        mut visit: impl FnMut(Listed<'_>) -> ControlFlow<()>,
    ) -> Result<Freshness> {
        let mut freshness = self.parent.freshness();
        let mut offer = |cookie, name: &[u8], (node, own_freshness): Answer| {
            freshness = freshness.min(own_freshness);
            node.filter(|_| cookie > after).map_or(ControlFlow::Continue(()), |node| {
                visit(Listed { cookie, name, node: self.inherit(node) })
            })
        };
        let cookie = if self.has_views { views::resumed(after) } else { after };
        if let Role::Resources(folder) = &self.parent.role {
            resources::list(self.parent, folder, cookie, &mut offer)?;
        }
        let flow = match self.opening.as_ref().filter(|_| cookie < Cookie::PAST_NAMES) {
            Some(opening) if self.is_planned(opening) => {
                self.list_planned(opening, cookie, &mut offer)?
            }
            Some(opening) => self.list_entries(opening, cookie, &mut offer)?,
            None => ControlFlow::Continue(()),
        };
        if flow.is_continue() {
            let mut extras = extras::listed(self.parent, self.opening.as_ref())?;
            extras.extend(self.with_views(|views| views.message())?.flatten());
            let cookies = (Cookie::PAST_NAMES.0..).map(|own| self.spread(Cookie(own)));
            let _ = cookies.zip(extras).try_for_each(|(own, (name, node))| {
                offer(own, &name, (Some(node), Freshness::UntilChanged))
            });
        }
        Ok(freshness)
    }

    /// The whole listing in order, if it is an archive's and no name depends on the others.
    pub fn portions(&self) -> Result<Option<Vec<Portion>>> {
        let is_divisible =
            |opening: &&Opening<'_>| !self.is_planned(opening) && !opening.folder.is_in_source();
        let Some(opening) = self.opening.as_ref().filter(is_divisible) else { return Ok(None) };
        let (names, _) = opening.folder.catalogue.names(Cookie::START)?;
        let entries = names.iter().map(|name| Portion::Entry(name.into()));
        Ok(Some(entries.chain([Portion::Extras]).collect()))
    }

    pub fn portion(&self, portion: &Portion) -> Result<Vec<(Vec<u8>, Node)>> {
        let mut listed = Vec::new();
        let mut add = |name: &[u8], node: Option<Node>| {
            listed.extend(node.map(|node| (name.to_vec(), self.inherit(node))));
            ControlFlow::Continue(())
        };
        if let (Portion::Entry(name), Some(opening)) = (portion, &self.opening) {
            let answer = self.child(opening.listed_node(name)?)?;
            let file = self.has_views.then(|| answer.0.clone()).flatten();
            let offer: &mut Offer<'_> = &mut |_, name, (node, _)| add(name, node);
            let _ = self.offer_with_views((Cookie::START, name, answer), file, offer)?;
        } else {
            let last_name = Cookie(self.spread(Cookie::PAST_NAMES).0 - 1);
            self.list(last_name, |extra| add(extra.name, Some(extra.node)))?;
        }
        Ok(listed)
    }

    fn list_entries(
        &self,
        opening: &Opening<'_>,
        cookie: Cookie,
        offer: &mut Offer<'_>,
    ) -> Result<ControlFlow<()>> {
        let (names, freshness) = opening.names(cookie)?;
        let _ = offer(cookie, b"", (None, freshness));
        let wanted = names.after(cookie).map(|(cookie, place)| ((cookie, place), names.get(place)));
        for ((cookie, place), answer) in opening.listed_nodes(wanted) {
            let answer = self.child(answer?)?;
            let file = self.has_views.then(|| answer.0.clone()).flatten();
            if self.offer_with_views((cookie, names.get(place), answer), file, offer)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn list_planned(
        &self,
        opening: &Opening<'_>,
        cookie: Cookie,
        offer: &mut Offer<'_>,
    ) -> Result<ControlFlow<()>> {
        let (plan, freshness) = plan::plan(opening, cookie)?;
        let _ = offer(cookie, b"", (None, freshness));
        let entry_name = |place: usize| plan.pieces[place].entry_name().unwrap_or_default();
        let wanted =
            plan.names.after(cookie).map(|(cookie, place)| ((cookie, place), entry_name(place)));
        for ((cookie, place), answer) in opening.listed_nodes(wanted) {
            let (name, answer) = (plan.names.get(place), answer?);
            // Views follow the first of their file's names, whatever that shows.
            let is_first = place == 0 || entry_name(place - 1) != entry_name(place);
            let file = (self.has_views && is_first).then(|| answer.0.clone()).flatten();
            let (node, own_freshness) =
                plan.pieces[place].show(opening, self.parent, name, answer)?;
            // An entry's own name rests on nothing else.
            let node =
                node.map(
                    |node| {
                        if node.entry_name() == name { node } else { node.resting_on(freshness) }
                    },
                );
            if self.offer_with_views((cookie, name, (node, own_freshness)), file, offer)?.is_break()
            {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn is_planned(&self, opening: &Opening<'_>) -> bool {
        !opening.view.layout.has_fork_folders && !self.parent.holds_sidecars()
    }

    /// What is shown for an entry's node: the node itself, except in a folder of sidecars.
    fn child(&self, (node, freshness): Answer) -> Result<Answer> {
        match (&self.parent.role, node) {
            (Role::Sidecars(sidecar, _), Some(node)) => Ok((node.sidecar(sidecar)?, freshness)),
            (_, node) => Ok((node, freshness)),
        }
    }

    /// What is in a folder of SOURCE has a freshness of its own. All else goes with its parent.
    fn inherit(&self, node: Node) -> Node {
        match self.parent.source_folder() {
            Some(_) => node,
            None => node.resting_on(self.parent.freshness()),
        }
    }
}
