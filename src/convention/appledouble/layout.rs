//! Writes `._NAME`.

use super::header_names::DOT_UNDERSCORE;
use crate::apple::FinderInfo;
use crate::content::{self, Joined};
use crate::convention::layout::{Claim, Layout, Sidecar, too_large};

pub static LAYOUT: Layout = Layout {
    name: "appledouble",
    help: "NAME and ._NAME, for macOS, Netatalk and Samba",
    opens_recorded_names: true,
    claims: |subject| Claim::with_sidecar(subject, DOT_UNDERSCORE, b"", &HEADER),
    may_generate: |name| name.starts_with(DOT_UNDERSCORE),
    owner: |name| name.strip_prefix(DOT_UNDERSCORE).map(<[u8]>::to_vec),
    ..Layout::PLAIN
};

static HEADER: Sidecar = Sidecar {
    is_needed: |subject| subject.entry.resource.is_some() || subject.finder_info().is_some(),
    content: |subject| {
        let resource = subject.entry.resource.clone();
        let resource_len = resource.as_ref().map_or(Ok(0), |fork| fork.len())?;
        let header = header(subject.finder_info().unwrap_or_default(), resource_len as u32);
        let whole = content::generated(header, resource);
        let Some(problem) = too_large("AppleDouble", &[resource_len]) else {
            return Ok(Some(whole));
        };
        let mut refused = Joined::default();
        refused.push(&whole)?;
        refused.refuse(Some(problem));
        Ok(Some(refused.finish()))
    },
};

/// The one form that macOS, Netatalk and Samba all take as it is: Finder information, then the
/// resource fork at offset 82.
fn header(finder: FinderInfo, resource_len: u32) -> Vec<u8> {
    let mut header = [0x0005_1607_u32, 0x0002_0000].map(u32::to_be_bytes).concat();
    header.extend(b"Netatalk        ");
    header.extend(2_u16.to_be_bytes());
    header.extend(
        [[9, 50, 32], [2, 82, resource_len]]
            .as_flattened()
            .iter()
            .flat_map(|field| field.to_be_bytes()),
    );
    header.extend(finder.0);
    header
}
