//! Names as a Mac spells them: with their control characters, and in its own character set.
//!
//! The rest of the tree knows a name only as it is shown. Other spellings are turned into that on
//! the way in, and made from it on the way out.

use super::browse::Browser;
use super::node::{Naming, Node};
use super::view::View;
use crate::base::encoding::Encoding;
use crate::base::error::Result;
use crate::base::limits::NAME_MAX;
use crate::base::text::from_pictures;
use crate::catalogue::member_names::legible;
use crate::source::Freshness;

/// What opens as `name`, however that is spelt.
pub fn lookup(browser: &Browser<'_>, view: &View, name: &[u8]) -> Result<Option<Node>> {
    let found = browser.lookup(name)?;
    if found.is_some() || !(view.mac_names || view.layout.opens_recorded_names) {
        return Ok(found);
    }
    let as_utf8 = str::from_utf8(name).ok().map(legible);
    let mut readings: Vec<_> =
        [legible(&encoding(view).decode(name))].into_iter().chain(as_utf8).collect();
    readings.dedup();
    for shown in readings.iter().map(String::as_bytes).filter(|&shown| shown != name) {
        if let Some(node) = browser.lookup(shown)?.and_then(under_another_name) {
            return Ok(Some(node));
        }
    }
    Ok(None)
}

/// A change in SOURCE is traced by the path that it has there. A file under another name is
/// therefore believed only briefly, and a folder, with all that is below it, cannot have one.
fn under_another_name(node: Node) -> Option<Node> {
    match node.entry.is_in_source() {
        false => Some(node),
        true if node.is_folder() => None,
        true => Some(node.named(Naming::Planned).resting_on(Freshness::brief())),
    }
}

/// The name that `--mac-names` lists `node` under, if that is not `shown`.
pub fn listed(browser: &Browser<'_>, view: &View, shown: &[u8], node: &Node) -> Option<Vec<u8>> {
    if !view.mac_names || shown.is_ascii() || node.entry.is_in_source() {
        return None;
    }
    let (shown, encoding) = (str::from_utf8(shown).ok()?, encoding(view));
    let name = encoding.encode(&from_pictures(shown))?;
    let is_legal = name.len() <= NAME_MAX && !name.contains(&0);
    let leads_back = legible(&encoding.decode(&name)) == shown;
    (is_legal && leads_back && matches!(browser.lookup(&name), Ok(None))).then_some(name)
}

fn encoding(view: &View) -> Encoding {
    view.encoding.unwrap_or(Encoding::MAC_ROMAN)
}
