//! The resource fork as an ordinary file: `NAME.rsrc`.

use super::layout::{Claim, Layout, RESOURCE_FORK};

const SUFFIX: &[u8] = b".rsrc";

pub static LAYOUT: Layout = Layout {
    name: "files",
    help: "NAME and NAME.rsrc, for file managers",
    claims: |subject| Claim::with_sidecar(subject, b"", SUFFIX, &RESOURCE_FORK),
    may_generate: |name| name.ends_with(SUFFIX),
    owner: |name| name.strip_suffix(SUFFIX).map(<[u8]>::to_vec),
    ..Layout::PLAIN
};
