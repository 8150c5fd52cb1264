//! Lookup and listing below `NAME.resources`, where nothing is paired, opened or renamed.

use super::node::Node;
use super::readable::{Inside, Kind, ResourceFolder};
use super::views::{Offer, spread};
use crate::base::error::Result;
use crate::catalogue::Cookie;
use crate::source::Freshness;

pub fn lookup(parent: &Node, folder: &ResourceFolder, name: &[u8]) -> Result<Option<Node>> {
    let names = folder.names()?;
    if let Some(place) = names.place_of(name) {
        return inside_node(parent, &folder.at(place)?).map(Some);
    }
    let owner = Kind::split(name).and_then(|(stem, kind)| Some((names.place_of(stem)?, kind)));
    let Some((place, kind)) = owner else { return Ok(None) };
    let views = views_of_inside(parent, &folder.at(place)?)?;
    Ok(views.into_iter().find(|(own, _)| *own == kind).map(|(_, view)| view))
}

pub fn list(
    parent: &Node,
    folder: &ResourceFolder,
    cookie: Cookie,
    offer: &mut Offer<'_>,
) -> Result<()> {
    let names = folder.names()?;
    let mut is_refused = |cookie, name: &[u8], node| {
        offer(cookie, name, (Some(node), Freshness::UntilChanged)).is_break()
    };
    for (cookie, place) in names.after(cookie) {
        let (name, inside) = (names.get(place), folder.at(place)?);
        if is_refused(spread(cookie, None), name, inside_node(parent, &inside)?) {
            break;
        }
        for (kind, view) in views_of_inside(parent, &inside)? {
            let name = [name, kind.suffix().as_bytes()].concat();
            // Only a resource with the same ID can have that name.
            if names.place_of(&name).is_none()
                && is_refused(spread(cookie, Some(kind)), &name, view)
            {
                return Ok(());
            }
        }
    }
    Ok(())
}

fn inside_node(parent: &Node, inside: &Inside) -> Result<Node> {
    match inside {
        Inside::Type(folder) => Ok(Node::resources(&parent.entry, folder.clone())),
        Inside::Resource(resource) => {
            Node::bytes(&parent.entry, resource.content()).map(Node::into_view)
        }
    }
}

fn views_of_inside(parent: &Node, inside: &Inside) -> Result<Vec<(Kind, Node)>> {
    let Inside::Resource(resource) = inside else { return Ok(Vec::new()) };
    let node = |(kind, content)| Ok((kind, Node::bytes(&parent.entry, content)?.into_view()));
    resource.views()?.into_iter().map(node).collect()
}
