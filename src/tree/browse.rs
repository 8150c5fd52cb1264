//! Looking up a name in a folder node, and listing one.

use std::ops::ControlFlow;

use super::node::{Node, Role};
use super::opening::{Answer, Opening};
use super::{extras, plan};
use crate::base::error::Result;
use crate::catalogue::Cookie;
use crate::source::{Freshness, Purpose};

pub struct Listed<'a> {
    pub cookie: Cookie,
    pub name: &'a [u8],
    pub node: Node,
}

/// A folder node, ready to be asked.
pub struct Browser<'a> {
    pub parent: &'a Node,
    /// Absent where it has no entries, and at most what applefs adds.
    pub opening: Option<Opening<'a>>,
}

impl Browser<'_> {
    pub fn lookup(&self, name: &[u8]) -> Result<Option<Node>> {
        let found = match &self.opening {
            Some(opening) if self.is_planned(opening) => plan::lookup(opening, self.parent, name)?,
            Some(opening) => self.child(opening.node(name, Purpose::Visit)?)?.0,
            None => None,
        };
        let extra = || extras::lookup(self.parent, self.opening.as_ref(), name);
        Ok(found.map_or_else(extra, |node| Ok(Some(node)))?.map(|node| self.inherit(node)))
    }

    /// Calls `visit` with what is listed after `cookie`, and tells how long all that holds.
    pub fn list(
        &self,
        cookie: Cookie,
        mut visit: impl FnMut(Listed<'_>) -> ControlFlow<()>,
    ) -> Result<Freshness> {
        let mut freshness = self.parent.freshness();
        let mut offer = |cookie, name: &[u8], (node, own_freshness): Answer| {
            freshness = freshness.min(own_freshness);
            node.map_or(ControlFlow::Continue(()), |node| {
                visit(Listed { cookie, name, node: self.inherit(node) })
            })
        };
        let flow = match self.opening.as_ref().filter(|_| cookie < Cookie::PAST_NAMES) {
            Some(opening) if self.is_planned(opening) => {
                self.list_planned(opening, cookie, &mut offer)?
            }
            Some(opening) => self.list_entries(opening, cookie, &mut offer)?,
            None => ControlFlow::Continue(()),
        };
        if flow.is_continue() {
            let extras = extras::listed(self.parent, self.opening.as_ref())?;
            let numbered = (Cookie::PAST_NAMES.0..).map(Cookie).zip(extras);
            let _ =
                numbered.filter(|(own, _)| *own > cookie).try_for_each(|(own, (name, node))| {
                    offer(own, &name, (Some(node), Freshness::UntilChanged))
                });
        }
        Ok(freshness)
    }

    fn list_entries(
        &self,
        opening: &Opening<'_>,
        cookie: Cookie,
        offer: &mut Offer<'_>,
    ) -> Result<ControlFlow<()>> {
        let (names, freshness) = opening.folder.catalogue.names(cookie)?;
        let _ = offer(cookie, b"", (None, freshness));
        let wanted = names.after(cookie).map(|(cookie, place)| ((cookie, place), names.get(place)));
        for ((cookie, place), answer) in opening.listed_nodes(wanted) {
            if offer(cookie, names.get(place), self.child(answer?)?).is_break() {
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
            let name = plan.names.get(place);
            let (node, own_freshness) =
                plan.pieces[place].show(opening, self.parent, name, answer?)?;
            // An entry's own name rests on nothing else.
            let node =
                node.map(
                    |node| {
                        if node.entry_name() == name { node } else { node.resting_on(freshness) }
                    },
                );
            if offer(cookie, name, (node, own_freshness)).is_break() {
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

type Offer<'a> = dyn FnMut(Cookie, &[u8], Answer) -> ControlFlow<()> + 'a;
