//! How tar is recognised.

use super::header::Header;
use super::walk;
use crate::base::bytes::prefix;
use crate::format::{Candidate, Format};

pub const FORMAT: Format = Format {
    name: "tar",
    title: "tar",
    extensions: &[".tar"],
    is_wrapper: false,
    suspects,
    confirms: |_| Ok(true),
    parse: walk::list,
};

/// With the right name, a damaged first header need not hide the members after it.
fn suspects(head: &[u8], file: &Candidate<'_>) -> bool {
    prefix::<Header>(head)
        .is_some_and(|first| first.is_sound() || first.has_magic() && file.has_extension(".tar"))
}
