//! The names that a layout gives the entries of one folder.
//!
//! A name that is taken gets a number, so in general each depends on all the others. Nearly always
//! it does not, and a lookup then needs no plan.

use std::sync::Arc;

use super::node::{Naming, Node, Role};
use super::opening::{Answer, Opening};
use crate::base::cache::Cached;
use crate::base::error::Result;
use crate::base::limits::NAME_MAX;
use crate::catalogue::member_names::Namer;
use crate::catalogue::{Cookie, NameList, Names, Order};
use crate::convention::{Claim, Showing, Sidecar};
use crate::source::{Freshness, Memo, Purpose, Watch};

/// A name this long may have been cut, between characters and to make room for a twin's suffix.
const MAYBE_CUT: usize = NAME_MAX - 8;

/// What a name stands for.
#[derive(Clone)]
pub enum Piece {
    /// Something of the entry with this name.
    Of(Arc<[u8]>, Showing),
    Folder(&'static Sidecar),
}

/// Every name in one folder.
pub struct Plan {
    pub names: Names,
    /// In the order of `names`.
    pub pieces: Vec<Piece>,
    /// Those of the subfolders, since a header inside one can add a name here.
    watches: Vec<Arc<Watch>>,
}

/// The entry that last showed a folder of sidecars to be needed.
struct Example(Vec<u8>);

impl Cached for Example {
    fn weight(&self) -> usize {
        self.0.len()
    }
}

pub fn lookup(opening: &Opening<'_>, parent: &Node, name: &[u8]) -> Result<Option<Node>> {
    let layout = opening.view.layout;
    if let Some(own) = under_own_name(opening, name)? {
        return Ok(Some(own));
    }
    let may_be_altered = name.len() > MAYBE_CUT || memchr::memmem::find(name, b" (").is_some();
    let owner = (layout.owner)(name).filter(|_| name.len() <= MAYBE_CUT);
    if let Some(owner) = &owner
        && let Some(node) = derived(opening, owner, name)?
    {
        return Ok(Some(node));
    }
    if let Some((_, sidecar)) = layout.sidecar_folders.iter().find(|(own, _)| *own == name) {
        return sidecar_folder(opening, parent, name, sidecar);
    }
    let is_settled = !(layout.may_generate)(name) || (owner.is_some() && !may_be_altered);
    if is_settled && opening.folder.is_in_source() {
        return Ok(None);
    }
    let (plan, freshness) = plan(opening, Cookie::START)?;
    let Some(piece) = plan.names.place_of(name).map(|place| &plan.pieces[place]) else {
        return Ok(None);
    };
    let entry =
        piece.entry_name().map_or(Ok((None, freshness)), |name| opening.listed_node(name))?;
    Ok(piece.show(opening, parent, name, entry)?.0.map(|node| node.resting_on(freshness)))
}

/// The entry called `name`, if the layout lets it keep that.
fn under_own_name(opening: &Opening<'_>, name: &[u8]) -> Result<Option<Node>> {
    let keeps_it = |node: &Node| {
        (opening.view.layout.claims)(&node.subject()).iter().any(|claim| claim.is_own_name)
    };
    Ok(opening.node(name, Purpose::Visit)?.0.filter(keeps_it))
}

/// What the entry called `owner` shows as `name`, if it claims that and nothing contests it.
fn derived(opening: &Opening<'_>, owner: &[u8], name: &[u8]) -> Result<Option<Node>> {
    let Some(node) = opening.node(owner, Purpose::Visit)?.0 else {
        return Ok(None);
    };
    for claim in (opening.view.layout.claims)(&node.subject()) {
        let names: Vec<_> = claim.patterns().iter().map(|pattern| pattern.numbered(0)).collect();
        let Some(place) = names.iter().position(|own| own == name) else {
            continue;
        };
        for twin in names.iter().filter(|&twin| twin != name) {
            if under_own_name(opening, twin)?.is_some() {
                return Ok(None);
            }
        }
        return Ok(
            show(opening, node, claim.parts[place].2)?.map(|node| node.named(Naming::Derived))
        );
    }
    Ok(None)
}

fn sidecar_folder(
    opening: &Opening<'_>,
    parent: &Node,
    name: &[u8],
    sidecar: &'static Sidecar,
) -> Result<Option<Node>> {
    let (catalogue, cache) = (&opening.folder.catalogue, &opening.folder.scope.opener.store.cache);
    let key = catalogue.key().with("example").with(name);
    let shows_need = |(node, freshness): Answer| {
        node.filter(|node| (sidecar.is_needed)(&node.subject())).map(|_| freshness)
    };
    let mut freshness = match cache.get::<Example>(key) {
        Some(example) => shows_need(opening.listed_node(&example.0)?),
        None => None,
    };
    if freshness.is_none() {
        let (names, _) = opening.names(Cookie::START)?;
        for (name, answer) in opening.listed_nodes(names.iter().map(|name| (name, name))) {
            freshness = shows_need(answer?);
            if freshness.is_some() {
                cache.refresh(key, Arc::new(Example(name.to_vec())));
                break;
            }
        }
    }
    Ok(freshness.map(|freshness| folder_of(opening, parent, sidecar).resting_on(freshness)))
}

fn folder_of(opening: &Opening<'_>, parent: &Node, sidecar: &'static Sidecar) -> Node {
    let role = Role::Sidecars(sidecar, opening.folder.clone());
    Node::new(parent.entry.clone(), role, parent.stat().as_folder()).named(Naming::Sidecars)
}

fn show(opening: &Opening<'_>, node: Node, showing: Showing) -> Result<Option<Node>> {
    match showing {
        Showing::Itself => Ok(Some(node)),
        Showing::Sidecar(sidecar) => node.sidecar(sidecar),
        Showing::Wrapped(wrapper) => {
            node.wrapped((wrapper.content)(&node.subject(), opening.view.encoding)?).map(Some)
        }
    }
}

impl Piece {
    pub fn entry_name(&self) -> Option<&[u8]> {
        match self {
            Self::Of(name, _) => Some(name),
            Self::Folder(_) => None,
        }
    }

    /// The node that is called `name`, given what the piece's entry has become.
    pub fn show(
        &self,
        opening: &Opening<'_>,
        parent: &Node,
        name: &[u8],
        (node, freshness): Answer,
    ) -> Result<Answer> {
        let layout = opening.view.layout;
        Ok(match self {
            Self::Of(entry, showing) => {
                let naming = match &**entry {
                    own if own == name => Naming::Own,
                    own if (layout.owner)(name).is_some_and(|owner| owner == own) => {
                        Naming::Derived
                    }
                    _ => Naming::Planned,
                };
                let node = node.map_or(Ok(None), |node| show(opening, node, *showing))?;
                (node.map(|node| node.named(naming)), freshness)
            }
            Self::Folder(sidecar) => {
                let is_numbered = layout.sidecar_folders.iter().all(|(own, _)| *own != name);
                let node = folder_of(opening, parent, sidecar);
                (
                    Some(if is_numbered { node.named(Naming::Planned) } else { node }),
                    parent.freshness(),
                )
            }
        })
    }
}

/// The plan, for a listing that goes on from `cookie`.
pub fn plan(opening: &Opening<'_>, cookie: Cookie) -> Result<(Arc<Plan>, Freshness)> {
    let (folder, cache) = (&opening.folder, &opening.folder.scope.opener.store.cache);
    let (key, stamp) = (folder.catalogue.key().with("plan"), folder.stamp());
    let known = cache.get::<Memo<Plan>>(key);
    if let Some(known) = known.and_then(|memo| memo.for_page(stamp, cookie == Cookie::START)) {
        return Ok(known);
    }
    let (plan, freshness) = make(opening)?;
    // An archive's plan is filed under its version, and so cannot go out of date.
    let freshness = if folder.is_in_source() { freshness } else { Freshness::UntilChanged };
    let weight = 2 * plan.names.weight() + 64 * plan.pieces.len() + 128 * plan.watches.len();
    let memo = Memo::new(plan, weight, stamp, freshness);
    cache.insert(key, memo.clone());
    Ok(memo.as_made())
}

fn make(opening: &Opening<'_>) -> Result<(Plan, Freshness)> {
    let layout = opening.view.layout;
    let (entries, mut freshness) = opening.names(Cookie::START)?;
    let (mut claims, mut pieces, mut watches) = (Vec::new(), Vec::new(), Vec::new());
    let mut unneeded_folders = layout.sidecar_folders.to_vec();
    for ((), answer) in opening.listed_nodes(entries.iter().map(|name| ((), name))) {
        let (node, own_freshness) = answer?;
        freshness = freshness.min(own_freshness);
        let Some(node) = node else { continue };
        let (subject, name) = (node.subject(), Arc::<[u8]>::from(node.entry_name()));
        watches.extend(node.watches());
        for claim in (layout.claims)(&subject) {
            pieces
                .extend(claim.parts.iter().map(|&(.., showing)| Piece::Of(name.clone(), showing)));
            claims.push(claim);
        }
        for (name, sidecar) in
            unneeded_folders.extract_if(.., |(_, sidecar)| (sidecar.is_needed)(&subject))
        {
            pieces.push(Piece::Folder(sidecar));
            claims.push(Claim::new(b"", name, b"", Showing::Itself));
        }
    }
    let order = if opening.folder.is_in_source() { Order::Stable } else { Order::AsGiven };
    Ok((Plan { names: settle(&claims).seal(order), pieces, watches }, freshness))
}

/// The name for each part of each claim, in order.
fn settle(claims: &[Claim]) -> NameList {
    let mut namer = Namer::default();
    let mut given = vec![Vec::new(); claims.len()];
    for (claim, names) in claims.iter().zip(&mut given).filter(|(claim, _)| claim.is_own_name) {
        namer.reserve(&claim.stem);
        names.push(claim.stem.clone());
    }
    // A numbered name must not take the name that something else has a right to.
    for may_number in [false, true] {
        for (claim, names) in claims.iter().zip(&mut given).filter(|(_, names)| names.is_empty()) {
            if may_number || namer.is_free(&claim.patterns()) {
                *names = namer.claim_together(&claim.patterns());
            }
        }
    }
    let mut names = NameList::default();
    given.iter().flatten().for_each(|name| names.push(name));
    names
}
